#include "placement/policy.h"

#include "placement/future.h"

uint32_t vod_view_pools(const vod_view *view) {
    return view->pooled ? 1 : vod_topology_caches(view->topology);
}

double vod_view_pool_bytes(const vod_view *view, uint32_t pool) {
    if (!view->pooled)
        return view->cache_up[pool] ? vod_view_cache_bytes(view, pool) : 0;
    const uint32_t caches = vod_topology_caches(view->topology);
    double up = 0, bytes = 0;
    for (vod_cache cache = 0; cache < caches; cache++) {
        up += view->cache_up[cache];
        bytes += view->cache_up[cache] ? vod_view_cache_bytes(view, cache) : 0;
    }
    /* A product rounds once, and a sum many times. */
    return view->cache_capacity_bytes ? bytes : up * view->capacity_bytes;
}

bool vod_view_cancelled(const vod_view *view) {
    return view->services && view->services->cancel &&
           atomic_load_explicit(view->services->cancel, memory_order_relaxed);
}

bool vod_view_future(const vod_view *view, vod_future *future, vod_error *error) {
    if (!view->services || !view->services->open_future)
        return vod_fail(error, "to read the future, set needs->future in create and read it later");
    *future = (vod_future){vod_future_requests(view->services, view, error), view->services->warmup,
                           view->services->end};
    return future->requests != NULL;
}
