#include "placement/fill_aware/congestion.h"

#include <math.h>
#include <string.h>

/* The means reach back over about this share of the run, as the forecast's rate of requests does:
 * long enough to span the daily cycle, once it can. */
#define RECENT 0.25

void vod_congestion_open(vod_congestion *congestion, vod_arena *arena, const vod_view *view,
                         vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    VOD_ARENA_NEW(arena, congestion->open, caches, error);
    VOD_ARENA_NEW(arena, congestion->delivered, caches, error);
    VOD_ARENA_NEW(arena, congestion->asked, caches, error);
    VOD_ARENA_NEW(arena, congestion->links, vod_topology_max_links(view->topology), error);
    for (vod_cache cache = 0; !arena->failed && cache < caches; cache++)
        congestion->open[cache] = congestion->delivered[cache] = 1;
}

static void add_video(const vod_congestion *congestion, const vod_view *view,
                      const vod_playback *playback, vod_video video) {
    size_t count = 0;
    const vod_running *running = vod_playback_running(playback, video, &count);
    for (const vod_running *at = running; at < running + count; at++)
        for (uint32_t i = vod_topology_links(view->topology, at->peer, congestion->links); i-- > 0;)
            congestion->asked[congestion->links[i]] +=
                vod_placement_get(view->stored, congestion->links[i], video) *
                vod_catalog_bytes_per_second(view->catalog, video);
}

void vod_congestion_update(vod_congestion *congestion, const vod_view *view,
                           const vod_playback *playback) {
    if (!view->cache_bandwidth)
        return;
    const uint32_t caches = vod_topology_caches(view->topology);
    memset(congestion->asked, 0, caches * sizeof *congestion->asked);
    for (vod_video video = 0; video < view->catalog->count; video++)
        if (vod_placement_holders(view->stored, video).count > 0)
            add_video(congestion, view, playback, video);
    congestion->samples++;
    const double weight = 1 / (1 + RECENT * (double)congestion->samples);
    for (vod_cache cache = 0; cache < caches; cache++) {
        const bool overloaded = congestion->asked[cache] > view->cache_bandwidth[cache];
        const double delivered =
            overloaded ? view->cache_bandwidth[cache] / congestion->asked[cache] : 1;
        congestion->open[cache] += weight * (!overloaded - congestion->open[cache]);
        congestion->delivered[cache] += weight * (delivered - congestion->delivered[cache]);
        congestion->any = congestion->any || overloaded;
    }
}
