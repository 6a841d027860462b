#include "placement/fill_aware/coverage.h"

#include <math.h>

double vod_coverage_round_up(const vod_coverage *coverage, double fraction) {
    return coverage->parts ? ceil((fraction - VOD_SLIVER) * coverage->parts) / coverage->parts
                           : fraction;
}

double vod_coverage_round_down(const vod_coverage *coverage, double fraction) {
    return coverage->parts ? floor((fraction + VOD_SLIVER / 2) * coverage->parts) / coverage->parts
           : fraction < VOD_SLIVER ? 0
                                   : fraction;
}

void vod_coverage_open(vod_coverage *coverage, vod_arena *arena, const vod_steward_host *host,
                       const vod_audience *audience, bool whole, vod_error *error) {
    const vod_view *view = &host->instance.view;
    const uint32_t caches = vod_topology_caches(view->topology);
    *coverage = (vod_coverage){host, audience, whole || view->uncoded ? 1 : view->stripes};
    coverage->quota =
        vod_coverage_round_up(coverage, 1.0 / VOD_MAX(1, vod_topology_max_links(view->topology)));
    VOD_ARENA_NEW(arena, coverage->asked, caches, error);
    VOD_ARENA_NEW(arena, coverage->sent, caches, error);
    VOD_ARENA_NEW(arena, coverage->delivered, caches, error);
    VOD_ARENA_NEW(arena, coverage->held, caches, error);
    for (vod_cache cache = 0; !arena->failed && cache < caches; cache++)
        coverage->held[cache] = -1;
    if (!arena->failed)
        vod_coverage_update(coverage, 1);
}

void vod_coverage_note(vod_coverage *coverage, const vod_fetch *fetch) {
    for (uint32_t i = 0; coverage->host->instance.view.cache_bandwidth && i < fetch->link_count;
         i++) {
        coverage->asked[fetch->links[i]] += fetch->held[i] * fetch->piece.bytes;
        coverage->sent[fetch->links[i]] += fetch->sent[i] * fetch->piece.bytes;
    }
}

void vod_coverage_update(vod_coverage *coverage, double weight) {
    const vod_view *view = &coverage->host->instance.view;
    const uint32_t links = vod_topology_max_links(view->topology);
    coverage->level = links == vod_topology_min_links(view->topology) &&
                      coverage->quota * links < 1 + VOD_SLIVER &&
                      (view->pooled || !view->cache_capacity_bytes) &&
                      vod_audience_is_even(coverage->audience);
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++) {
        coverage->delivered[cache] =
            coverage->asked[cache] > 0 ? coverage->sent[cache] / coverage->asked[cache] : 1;
        coverage->asked[cache] *= weight;
        coverage->sent[cache] *= weight;
        coverage->level &= view->cache_up[cache] && coverage->delivered[cache] == 1;
    }
}

/* What the other links of a set deliver. */
static double from_others(const vod_coverage *coverage, const vod_link_set *set, vod_cache cache,
                          uint32_t piece) {
    double sum = 0;
    for (const vod_cache *link = set->links; link < set->links + set->count; link++) {
        if (*link == cache)
            continue;
        if (coverage->held[*link] < 0) {
            const vod_stock *stock = vod_steward_stock(coverage->host, *link, piece);
            coverage->held[*link] =
                stock ? (stock->fraction + stock->coming) * coverage->delivered[*link] : 0;
        }
        sum += coverage->held[*link];
    }
    return sum;
}

double vod_coverage_use(const vod_coverage *coverage, vod_cache cache, uint32_t piece, double from,
                        double to) {
    if (coverage->level && to < coverage->quota + VOD_SLIVER)
        return 1;
    uint32_t count = 0;
    const vod_link_set *sets = vod_audience_links(coverage->audience, cache, &count);
    double gain = count ? 0 : to - from;
    for (const vod_link_set *set = sets; set < sets + count; set++) {
        const double lacking = 1 - from_others(coverage, set, cache, piece);
        gain += set->share * (VOD_MIN(to, lacking) - VOD_MIN(from, lacking));
    }
    for (const vod_link_set *set = sets; set < sets + count; set++)
        for (uint32_t i = 0; i < set->count; i++)
            coverage->held[set->links[i]] = -1;
    return coverage->delivered[cache] * gain / (to - from);
}
