#include "placement/solvers/audit.h"

#include "placement/capacity.h"

/* Regret at this many times the price finds the videos that can best spare their storage. By trial;
 * from 1.1 to 1.3 it makes little difference. */
#define DEARER 1.2

/* Of the video at hand, in one cache. Both are 0 between videos. */
typedef struct vod_audited {
    double held, paid;
} audited;

void vod_audit_open(vod_audit *audit, vod_arena *arena, const vod_view *view,
                    const vod_demand *demand, const vod_warm_start *warm_start, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    *audit = (vod_audit){view->catalog, demand, warm_start->level,
                         vod_mean_bytes_per_second(view->catalog)};
    VOD_ARENA_NEW(arena, audit->claims, demand->rows, error);
    VOD_ARENA_NEW(arena, audit->prices, caches, error);
    VOD_ARENA_NEW(arena, audit->caches, caches, error);
    for (vod_cache cache = 0; !arena->failed && cache < caches; cache++)
        audit->prices[cache] = audit->level * warm_start->prices[vod_pool_of(view, cache)];
    for (uint32_t pool = 0; !arena->failed && pool < vod_view_pools(view); pool++)
        audit->storage_bound += audit->prices[pool] * vod_view_pool_bytes(view, pool);
}

/* What the pairs of some links are paid beyond the price of their storage. */
static double collect_profit(const vod_audit *audit, const vod_cache *link, const vod_cache *end,
                             double size) {
    double profit = 0;
    for (; link < end; link++) {
        const double cost = size * audit->prices[*link];
        profit += VOD_MAX(audit->caches[*link].paid, cost) - cost;
        audit->caches[*link].paid = 0;
    }
    return profit;
}

vod_account vod_audit_video(const vod_audit *audit, vod_video video, vod_holders holders) {
    const vod_demand *demand = audit->demand;
    const size_t first = demand->first_row[video], end = demand->first_row[video + 1];
    const double size = audit->catalog->size_bytes[video];
    const double rate = vod_catalog_bytes_per_second(audit->catalog, video) / audit->mean_rate;
    audited *caches = audit->caches;
    double cost = 0, served = 0, unpaid = 0, unpaid_if_dearer = 0;
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_share share = vod_holders_at(holders, i);
        caches[share.cache].held = share.fraction;
        cost += share.fraction * size * audit->prices[share.cache];
    }
    for (size_t row = first; row < end; row++) {
        const double gain = demand->streams[row] * rate, asked = audit->level * audit->claims[row];
        const double payment = VOD_MIN(gain, asked);
        double sum = 0;
        for (size_t i = demand->first_link[row]; i < demand->first_link[row + 1]; i++) {
            sum += caches[demand->links[i]].held;
            caches[demand->links[i]].paid += payment;
        }
        served += gain * VOD_MIN(sum, 1);
        unpaid += gain - payment;
        unpaid_if_dearer += gain - VOD_MIN(gain, DEARER * asked);
    }
    for (uint32_t i = 0; i < holders.count; i++)
        caches[vod_holders_at(holders, i).cache].held = 0;
    const double profit = collect_profit(audit, demand->links + demand->first_link[first],
                                         demand->links + demand->first_link[end], size);
    const double gap = unpaid + profit + cost - served;
    return (vod_account){served, unpaid + profit, gap,
                         VOD_MAX(gap, unpaid_if_dearer + DEARER * (profit + cost) - served)};
}
