#include "placement/planners/fixed/fixed.h"

#include "model/support/memory.h"
#include "model/system/topology_build.h"
#include "placement/demand_tracker.h"
#include "placement/services.h"

#include <math.h>
#include <string.h>

/* Newer viewings get ever larger weights, so that older ones need no decaying. All are scaled back
 * after this many half-lives, long before they overflow. */
enum { RESCALE_HALF_LIVES = 64 };

const vod_param vod_fixed_params[] = {
    {"popularity", VOD_PARAM_CHOICE, NULL,
     "the true one (the default where it is known), the past's, or the whole run's",
     .choices = "true|history|oracle"},
    VOD_HALF_LIFE_PARAM,
    {0}};

static bool choose_source(vod_fixed *fixed, const vod_view *view, const vod_params *params,
                          vod_error *error) {
    const bool decays = vod_params_given(params, "half-life");
    if (vod_params_is(params, "popularity", "oracle"))
        fixed->source = VOD_POPULARITY_ORACLE;
    else if (vod_params_is(params, "popularity", "true"))
        fixed->source = VOD_POPULARITY_TRUE;
    else if (vod_params_given(params, "popularity") || decays || !view->popularity)
        fixed->source = VOD_POPULARITY_HISTORY;
    if (fixed->source == VOD_POPULARITY_TRUE && !view->popularity)
        return vod_misuse(error, "only a stationary generated workload has a true popularity; use "
                                 "popularity=history or popularity=oracle");
    if (decays && fixed->source != VOD_POPULARITY_HISTORY)
        return vod_misuse(error, "half-life applies only to popularity=history");
    fixed->half_life = vod_demand_half_life(view, params);
    return true;
}

bool vod_fixed_create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                      vod_error *error) {
    vod_fixed *fixed = vod_alloc(1, sizeof *fixed, error);
    if (!fixed)
        return false;
    fixed->catalog = view->catalog;
    fixed->popularity = vod_alloc(view->catalog->count, sizeof *fixed->popularity, error);
    if (!fixed->popularity || !choose_source(fixed, view, params, error)) {
        vod_fixed_destroy(fixed);
        return false;
    }
    needs->watched = fixed->source == VOD_POPULARITY_HISTORY;
    needs->future = fixed->source == VOD_POPULARITY_ORACLE;
    *self = fixed;
    return true;
}

void vod_fixed_destroy(void *self) {
    vod_fixed *fixed = self;
    free(fixed->popularity);
    free(fixed->degrees);
    free(fixed);
}

bool vod_fixed_observe(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                       vod_error *error) {
    (void)error;
    vod_fixed *fixed = self;
    for (const vod_watched *at = watched; at < watched + count; at++) {
        if (at->until <= at->from)
            continue;
        const double half_lives = (double)(at->until - fixed->epoch) / (double)fixed->half_life;
        if (half_lives > RESCALE_HALF_LIVES) {
            const double fade = exp2(-half_lives);
            for (vod_video video = 0; video < view->catalog->count; video++)
                fixed->popularity[video] *= fade;
            fixed->epoch = at->until;
        }
        fixed->popularity[at->video] +=
            vod_decayed_seconds(at->from, at->until, fixed->epoch, fixed->half_life) /
            vod_seconds(view->catalog->length[at->video]);
    }
    return true;
}

static bool count_request(void *self, const vod_request *request, vod_time measured,
                          vod_error *error) {
    (void)error;
    const vod_fixed *fixed = self;
    fixed->popularity[request->video] +=
        (double)measured / (double)fixed->catalog->length[request->video];
    return true;
}

static bool count_degrees(vod_fixed *fixed, const vod_topology *topology, vod_error *error) {
    const uint32_t fewest = vod_topology_min_links(topology);
    const uint32_t most = vod_topology_max_links(topology);
    vod_degree *degrees = vod_alloc(most - fewest + 1, sizeof *degrees, error);
    vod_cache *links = vod_alloc(most, sizeof *links, error);
    const bool ok = degrees && links;
    const vod_peer *peers = NULL;
    const size_t count = fewest < most ? vod_topology_peers(topology, &peers) : 0;
    for (size_t i = 0; ok && i < count; i++)
        degrees[vod_topology_links(topology, peers[i], links) - fewest].share++;
    for (uint32_t i = 0; ok && i <= most - fewest; i++)
        if (count == 0 || degrees[i].share > 0)
            degrees[fixed->degree_count++] =
                (vod_degree){fewest + i, count == 0 ? 1 : degrees[i].share / (double)count};
    free(links);
    free(fixed->degrees);
    fixed->degrees = degrees;
    return ok;
}

bool vod_fixed_prepare(vod_fixed *fixed, const vod_view *view, vod_error *error) {
    if (fixed->degree_count == 0 && !count_degrees(fixed, view->topology, error))
        return false;
    const vod_catalog *catalog = view->catalog;
    double seconds = 0; /* that one stream adds to the popularities, each times its length */
    bool ok = true;
    if (fixed->source == VOD_POPULARITY_TRUE) {
        memcpy(fixed->popularity, view->popularity, catalog->count * sizeof *fixed->popularity);
        const double streams = view->services ? view->services->mean_streams : 0;
        for (vod_video video = 0; streams > 0 && video < catalog->count; video++)
            seconds += fixed->popularity[video] * vod_seconds(catalog->length[video]) / streams;
    } else if (fixed->source == VOD_POPULARITY_ORACLE) {
        vod_future future = {0};
        memset(fixed->popularity, 0, catalog->count * sizeof *fixed->popularity);
        ok = vod_future_visit(view, &future, count_request, fixed, error);
        seconds = vod_seconds(future.end - future.warmup);
    } else {
        seconds = vod_decayed_seconds(0, view->now, fixed->epoch, fixed->half_life);
    }
    fixed->streams_scale = seconds > 0 ? 1 / seconds : 0;
    return ok;
}
