/* First each use holds its cache, and each video's requests are chained from last to first. Then a
 * walk along each chain replaces the caches by next uses. So no table by cache and video is
 * needed. */
#include "placement/reactive/lookahead.h"

#include "model/support/memory.h"
#include "placement/demand.h"

#include <string.h>

typedef struct {
    uint32_t first_use;
    uint32_t earlier; /* 1 + the request before it for the same video; 0 for none */
} chained_request;

typedef struct {
    vod_lookahead *lookahead;
    const vod_topology *topology;
    vod_cache *links;
    chained_request *requests;
    size_t count, room;
    uint32_t *latest; /* by video: 1 + its last request */
} chains;

typedef struct {
    uint32_t video_plus_one; /* 0 at first */
    uint32_t use;
} upcoming_use;

static bool add_request(void *context, const vod_request *request, vod_time measured,
                        vod_error *error) {
    (void)measured;
    chains *chain = context;
    vod_lookahead *lookahead = chain->lookahead;
    const uint32_t link_count = vod_topology_links(chain->topology, request->peer, chain->links);
    if (link_count == 0)
        return true;
    if (lookahead->count + link_count >= VOD_NONE)
        return vod_fail(error,
                        "requests times links must stay below 4.29 billion; shorten the run");
    if (!VOD_RESERVE(lookahead->next, lookahead->room, lookahead->count + link_count, error) ||
        !VOD_RESERVE(chain->requests, chain->room, chain->count + 1, error))
        return false;
    chain->requests[chain->count++] =
        (chained_request){(uint32_t)lookahead->count, chain->latest[request->video]};
    chain->latest[request->video] = (uint32_t)chain->count;
    memcpy(lookahead->next + lookahead->count, chain->links, link_count * sizeof *chain->links);
    lookahead->count += link_count;
    return true;
}

static void link_uses(vod_lookahead *lookahead, const chains *chain, vod_video video,
                      upcoming_use *upcoming) {
    for (uint32_t after = chain->latest[video]; after > 0;) {
        const chained_request request = chain->requests[after - 1];
        const size_t end =
            after < chain->count ? chain->requests[after].first_use : lookahead->count;
        for (uint32_t use = request.first_use; use < end; use++) {
            upcoming_use *at_cache = &upcoming[lookahead->next[use]];
            lookahead->next[use] = at_cache->video_plus_one == video + 1 ? at_cache->use : VOD_NONE;
            *at_cache = (upcoming_use){video + 1, use};
        }
        after = request.earlier;
    }
}

bool vod_lookahead_compute(vod_lookahead *lookahead, const vod_view *view, vod_cache *links,
                           vod_error *error) {
    chains chain = {lookahead, view->topology,
                    .latest = vod_alloc(view->catalog->count, sizeof *chain.latest, error)};
    chain.links = links;
    upcoming_use *upcoming =
        vod_alloc(vod_topology_caches(view->topology), sizeof *upcoming, error);
    bool ok = chain.latest && upcoming &&
              vod_future_visit(view, &(vod_future){0}, add_request, &chain, error);
    for (vod_video video = 0; ok && chain.count > 0 && video < view->catalog->count; video++) {
        link_uses(lookahead, &chain, video, upcoming);
        ok = !vod_view_cancelled(view) || vod_interrupted(error);
    }
    free(chain.requests);
    free(chain.latest);
    free(upcoming);
    return ok;
}
