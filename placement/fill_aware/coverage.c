#include "placement/fill_aware/coverage.h"

#include <math.h>

/* Caches whose delivered shares are within this factor are strained alike. By trial. */
#define ALIKE 0.5

/* Of the bytes that fetches found in a cache: all, those that it had the bandwidth for, and those
 * of fetches that it sent in full. */
typedef struct {
    double asked, sent, unhindered;
} traffic;

typedef struct vod_strain {
    traffic lately, faded;  /* since the last update, and before it */
    double delivered, open; /* shares of what was asked */
    bool strained;
} strain;

double vod_coverage_round_up(const vod_coverage *coverage, double fraction) {
    return coverage->parts ? ceil((fraction - VOD_SLIVER) * coverage->parts) / coverage->parts
                           : fraction;
}

double vod_coverage_round_down(const vod_coverage *coverage, double fraction) {
    if (coverage->parts)
        return floor(fraction * coverage->parts * (1 + VOD_SLIVER / 10)) / coverage->parts;
    return fraction < VOD_SLIVER ? 0 : fraction;
}

void vod_coverage_open(vod_coverage *coverage, vod_arena *arena, const vod_steward_host *host,
                       const vod_audience *audience, bool whole, vod_error *error) {
    const vod_view *view = &host->instance.view;
    const uint32_t caches = vod_topology_caches(view->topology);
    *coverage = (vod_coverage){host, audience, whole || view->uncoded ? 1 : view->stripes};
    coverage->quota =
        vod_coverage_round_up(coverage, 1.0 / VOD_MAX(1, vod_topology_max_links(view->topology)));
    VOD_ARENA_NEW(arena, coverage->strains, caches, error);
    if (!arena->failed)
        vod_coverage_update(coverage, 1);
}

void vod_coverage_note(vod_coverage *coverage, const vod_fetch *fetch) {
    for (uint32_t i = 0; coverage->host->instance.view.cache_bandwidth && i < fetch->link_count;
         i++) {
        traffic *at = &coverage->strains[fetch->links[i]].lately;
        at->asked += fetch->held[i] * fetch->piece.bytes;
        at->sent += fetch->sent[i] * fetch->piece.bytes;
        at->unhindered += fetch->sent[i] < fetch->held[i] ? 0 : fetch->held[i] * fetch->piece.bytes;
    }
}

/* It is never quite 0, so that prices keep their order. */
static double share_of(double part, double all) {
    return all > 0 ? VOD_MAX(VOD_SLIVER, part / all) : 1;
}

static void update_strain(strain *at, double weight) {
    at->faded = (traffic){weight * at->faded.asked + at->lately.asked,
                          weight * at->faded.sent + at->lately.sent,
                          weight * at->faded.unhindered + at->lately.unhindered};
    at->delivered = share_of(at->faded.sent, at->faded.asked);
    at->open = share_of(at->faded.unhindered, at->faded.asked);
    at->strained = at->lately.unhindered < at->lately.asked;
    at->lately = (traffic){0};
}

bool vod_coverage_is_strained(const vod_coverage *coverage, vod_cache cache) {
    return coverage->strains[cache].strained;
}

double vod_coverage_hindered(const vod_coverage *coverage, vod_cache cache) {
    return 1 - coverage->strains[cache].open;
}

void vod_coverage_update(vod_coverage *coverage, double weight) {
    const vod_view *view = &coverage->host->instance.view;
    const uint32_t links = vod_topology_max_links(view->topology);
    coverage->choosy =
        (view->cache_capacity_bytes && !view->pooled) || !vod_audience_is_even(coverage->audience);
    coverage->level = !coverage->choosy && links == vod_topology_min_links(view->topology) &&
                      coverage->quota * links < 1 + VOD_SLIVER;
    double least = 1, most = 0;
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++) {
        update_strain(&coverage->strains[cache], weight);
        coverage->level &= view->cache_up[cache];
        least = fmin(least, coverage->strains[cache].delivered);
        most = fmax(most, coverage->strains[cache].delivered);
    }
    coverage->level &= least >= ALIKE * most;
}

/* What the links of a set hold. One that delivers less of it than this cache does counts for
 * that much less. */
static double from_others(const vod_coverage *coverage, const vod_link_set *set, vod_cache cache,
                          uint32_t piece) {
    const double own = coverage->strains[cache].delivered;
    double sum = 0;
    for (const vod_cache *link = set->links; link < set->links + set->count; link++) {
        const vod_stock *stock = vod_steward_stock(coverage->host, *link, piece);
        /* A stock that can only be whole need not be read. */
        const double held = coverage->parts == 1 ? stock != NULL
                            : stock              ? stock->fraction + stock->coming
                                                 : 0;
        const double delivered = coverage->strains[*link].delivered;
        sum += delivered < own ? held * delivered / own : held;
    }
    return sum;
}

double vod_coverage_use(const vod_coverage *coverage, vod_cache cache, uint32_t piece, double from,
                        double to) {
    if (coverage->level && to < coverage->quota + VOD_SLIVER)
        return coverage->strains[cache].open;
    uint32_t count = 0;
    const vod_link_set *sets = vod_audience_links(coverage->audience, cache, &count);
    double gain = count ? 0 : to - from;
    for (const vod_link_set *set = sets; set < sets + count; set++) {
        const double lacking = 1 - from_others(coverage, set, cache, piece);
        gain += set->share * (VOD_MIN(to, lacking) - VOD_MIN(from, lacking));
    }
    return coverage->strains[cache].open * gain / (to - from);
}
