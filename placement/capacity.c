#include "placement/capacity.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <string.h>

void vod_stored_bytes(const vod_view *view, const vod_placement *placement, double *bytes) {
    const uint32_t caches = vod_topology_caches(view->topology);
    double everywhere = 0;
    memset(bytes, 0, caches * sizeof *bytes);
    for (vod_video video = 0; vod_placement_seek(placement, &video); video++) {
        const vod_holders holders = vod_placement_holders(placement, video);
        const double size = view->catalog->size_bytes[video];
        everywhere += holders.everywhere * size;
        for (uint32_t i = 0; holders.everywhere == 0 && i < holders.count; i++)
            bytes[holders.shares[i].cache] += holders.shares[i].fraction * size;
    }
    for (vod_cache cache = 0; cache < caches; cache++)
        bytes[cache] += everywhere;
}

void vod_sum_by_pool(const vod_view *view, double *bytes) {
    const uint32_t caches = vod_topology_caches(view->topology);
    for (vod_cache cache = 1; view->pooled && cache < caches; cache++)
        bytes[0] += bytes[cache];
}

static bool check_pool(const vod_view *view, uint32_t pool, double bytes, vod_error *error) {
    const double limit =
        view->pooled ? vod_view_pool_bytes(view, 0) : vod_view_cache_bytes(view, pool);
    if (bytes <= limit * (1 + 1e-9)) /* the slack covers rounding in the sum */
        return true;
    return vod_fail(error,
                    "the placement puts %s in %s%s, which is %s over the capacity of %s; "
                    "store less or raise --capacity",
                    vod_format_bytes(bytes).text, view->pooled ? "the pooled caches" : "cache ",
                    view->pooled ? "" : vod_topology_cache_name(view->topology, pool),
                    vod_format_bytes(bytes - limit).text, vod_format_bytes(limit).text);
}

bool vod_check_capacity(const vod_view *view, const vod_placement *placement, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    if (!vod_placement_intact(placement, error))
        return false;
    double *bytes = vod_alloc(caches, sizeof *bytes, error);
    if (!bytes)
        return false;
    vod_stored_bytes(view, placement, bytes);
    vod_sum_by_pool(view, bytes);
    bool ok = true;
    for (uint32_t pool = 0; ok && pool < vod_view_pools(view); pool++)
        ok = check_pool(view, pool, bytes[pool], error);
    free(bytes);
    return ok;
}
