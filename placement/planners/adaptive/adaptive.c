#include "placement/planners/adaptive/adaptive.h"

#include "model/support/random.h"
#include "placement/planners/adaptive/keep.h"
#include "placement/planners/allocate.h"
#include "placement/solvers/heap.h"

#include <math.h>

#define ROUNDING 1e-9

vod_adaptive *vod_adaptive_create(size_t bytes, vod_space_filler *choose, const vod_view *view,
                                  const vod_params *params, vod_needs *needs, vod_error *error) {
    vod_adaptive *adaptive = vod_alloc(1, bytes, error);
    if (!adaptive)
        return NULL;
    adaptive->choose = choose;
    adaptive->tracker = vod_demand_tracker_create(view, params, needs, error);
    VOD_ARENA_NEW(&adaptive->arena, adaptive->streams, view->catalog->count, error);
    VOD_ARENA_NEW(&adaptive->arena, adaptive->bounds, view->catalog->count, error);
    adaptive->peeling =
        vod_peeling_create(&adaptive->arena, vod_topology_caches(view->topology), error);
    if (adaptive->tracker && !adaptive->arena.failed)
        return adaptive;
    vod_adaptive_destroy(adaptive);
    return NULL;
}

void vod_adaptive_destroy(void *self) {
    vod_adaptive *adaptive = self;
    vod_demand_tracker_free(adaptive->tracker);
    vod_arena_free(&adaptive->arena);
    free(adaptive);
}

typedef struct {
    vod_adaptive *adaptive;
    vod_space *space;
    double smallest_bytes, biggest_bytes; /* of the videos in the running */
    bool *opened;                         /* by video */
    double largest_bytes;                 /* no cache has more room */
    uint32_t offers;                      /* until that is looked at again */
    vod_peel offered;
    double served;
} copying;

static bool offer_copy(void *self, vod_video video, vod_step *step, vod_error *error) {
    copying *work = self;
    const vod_space *space = work->space;
    const vod_catalog *catalog = space->view->catalog;
    if (space->view->pooled || work->offers-- == 0) {
        work->largest_bytes = vod_space_largest(space) + space->slack;
        work->offers = space->caches - 1;
    }
    step->full = work->smallest_bytes > work->largest_bytes;
    if (catalog->size_bytes[video] > work->largest_bytes)
        return true;
    if (!work->opened[video] && !vod_peeling_open(work->adaptive->peeling, video, error))
        return false;
    work->opened[video] = true;
    work->offered =
        vod_peeling_best(work->adaptive->peeling, video, space->view->pooled ? NULL : space->room,
                         catalog->size_bytes[video] - space->slack);
    step->gain = work->offered.streams / vod_seconds(catalog->length[video]);
    step->stored = work->offered.stored;
    step->crowds =
        step->gain > 0 && !vod_space_fits(space, work->offered.cache,
                                          catalog->size_bytes[video] + work->biggest_bytes);
    return true;
}

static bool take_copy(void *self, vod_video video, vod_error *error) {
    copying *work = self;
    vod_peeling_take(work->adaptive->peeling, video);
    const double rate =
        work->offered.streams * vod_catalog_bytes_per_second(work->space->view->catalog, video);
    work->served += rate;
    if (work->adaptive->spare) {
        double *spare = &work->adaptive->spare[work->offered.cache];
        *spare = rate < *spare * (1 - ROUNDING) ? *spare - rate : 0;
    }
    return vod_space_set(work->space, work->offered.cache, video, 1, error);
}

static bool drop_copies(void *self, vod_error *error) {
    copying *work = self;
    work->served = 0;
    work->offers = 0;
    for (vod_video video = 0; video < work->space->view->catalog->count; video++) {
        if (work->opened[video] && !vod_space_spread(work->space, video, 0, error))
            return false;
        work->opened[video] = false;
    }
    return true;
}

/* The bandwidth that the target so far leaves. */
static void find_spare(const vod_adaptive *adaptive, const vod_space *space) {
    const double mean_rate = vod_mean_bytes_per_second(space->view->catalog);
    vod_router_carry(adaptive->router, space->target);
    for (vod_cache cache = 0; cache < space->caches; cache++) {
        const double left =
            adaptive->router->limits[cache] * (1 - ROUNDING) - adaptive->router->loads[cache];
        adaptive->spare[cache] = fmax(0, left) * mean_rate;
    }
}

bool vod_adaptive_add_copies(vod_adaptive *adaptive, vod_space *space, double *sure_gain,
                             double *served, vod_error *error) {
    const vod_catalog *catalog = space->view->catalog;
    copying work = {.adaptive = adaptive, .space = space, .smallest_bytes = INFINITY};
    if (!VOD_ARENA_NEW(space->scratch, work.opened, catalog->count, error))
        return false;
    if (adaptive->spare)
        find_spare(adaptive, space);
    /* A stream gains its bitrate and a copy costs the size, so the gain for each byte is the
     * streams over the length. */
    for (vod_video video = 0; video < catalog->count; video++)
        if (adaptive->bounds[video] > 0) {
            adaptive->bounds[video] /= vod_seconds(catalog->length[video]);
            work.smallest_bytes = VOD_MIN(work.smallest_bytes, catalog->size_bytes[video]);
            work.biggest_bytes = VOD_MAX(work.biggest_bytes, catalog->size_bytes[video]);
        }
    vod_allocation allocation = {offer_copy, take_copy, .undo = drop_copies};
    /* Short of bandwidth, every copy bears on the others. */
    allocation.sure_gain = adaptive->spare ? NULL : sure_gain;
    const bool ok = vod_allocate(space->view, adaptive->bounds, &allocation, &work, error);
    *served += work.served;
    return ok;
}

static bool observe(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error) {
    const vod_adaptive *adaptive = self;
    return vod_demand_tracker_observe(adaptive->tracker, view, watched, count, error);
}

/* Sums each video's streams, and returns a fingerprint of the demand and the caches that are up.
 * Neither the order of the rows nor their common scale changes it. */
static uint64_t survey(vod_adaptive *adaptive, const vod_view *view) {
    const vod_demand *demand = adaptive->demand;
    double total = 0;
    for (vod_video video = 0; video < demand->videos; video++) {
        adaptive->streams[video] = vod_demand_video_streams(demand, video);
        total += adaptive->streams[video];
    }
    const double share_of = 1 / total;
    uint64_t print = 1;
    for (size_t row = 0; row < demand->rows; row++)
        print += vod_mix(vod_rank(demand->streams[row] * share_of, false, 0) + demand->keys[row]);
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++)
        print += view->cache_up[cache] ? 0 : vod_mix(~(uint64_t)cache);
    return print;
}

static uint64_t placement_print(const vod_placement *placement) {
    uint64_t print = 0;
    for (vod_video video = 0; vod_placement_seek(placement, &video); video++) {
        const vod_holders holders = vod_placement_holders(placement, video);
        if (holders.everywhere > 0)
            print += vod_mix(vod_rank(holders.everywhere, false, 0) + video);
        for (uint32_t i = 0; holders.everywhere == 0 && i < holders.count; i++)
            print += vod_mix(vod_rank(holders.shares[i].fraction, false, 0) +
                             vod_mix((uint64_t)video << 32 | holders.shares[i].cache));
    }
    return print;
}

bool vod_adaptive_saturates(const vod_adaptive *adaptive, double streams) {
    return adaptive->router && streams > 0 && streams >= adaptive->router->most * (1 - ROUNDING);
}

/* Plans again, with copies that serve only what their caches' bandwidth allows, and takes the best
 * of what is stored, the first plan and the second. */
static bool fit_bandwidth(vod_adaptive *adaptive, vod_space *space, double stored_served,
                          double first_served, vod_error *error) {
    vod_router *router = adaptive->router;
    const vod_view *view = space->view;
    const bool stays = stored_served >= first_served * (1 - ROUNDING);
    vod_placement *best = vod_placement_create(space->caches, view->catalog->count, error);
    bool ok = best && vod_placement_assign(best, stays ? view->stored : space->target, error) &&
              VOD_ARENA_NEW(space->scratch, adaptive->spare, space->caches, error);
    if (ok) {
        vod_space_clear(space);
        find_spare(adaptive, space);
        vod_peeling_limit(adaptive->peeling, view->catalog, adaptive->spare);
        ok = adaptive->choose(adaptive, space, error) && vod_space_keep_leftovers(space, error);
    }
    if (ok && vod_router_carry(router, space->target) * (1 - ROUNDING) <=
                  fmax(stored_served, first_served))
        ok = vod_placement_assign(space->target, best, error);
    vod_placement_free(best);
    return ok;
}

static bool fill(void *self, vod_space *space, vod_error *error) {
    vod_adaptive *adaptive = self;
    const vod_view *view = space->view;
    adaptive->spare = NULL;
    if (view->cache_bandwidth &&
        (!VOD_ARENA_NEW(space->scratch, adaptive->router, 1, error) ||
         !vod_router_open(adaptive->router, space->scratch, view, adaptive->demand, error)))
        return false;
    const double stored_served =
        view->cache_bandwidth ? vod_router_carry(adaptive->router, view->stored) : 0;
    if (vod_adaptive_saturates(adaptive, stored_served))
        return vod_placement_assign(space->target, view->stored, error);
    if (!vod_peeling_begin(adaptive->peeling, adaptive->demand, view->stored, error) ||
        !adaptive->choose(self, space, error) || !vod_keep_stored(space, adaptive->demand, error))
        return false;
    if (!view->cache_bandwidth)
        return true;
    const double served = vod_router_carry(adaptive->router, space->target);
    return !adaptive->router->overflows || vod_adaptive_saturates(adaptive, served) ||
           fit_bandwidth(adaptive, space, stored_served, served, error);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    vod_adaptive *adaptive = self;
    adaptive->demand = vod_demand_tracker_now(adaptive->tracker, view, error);
    if (!adaptive->demand)
        return false;
    /* What is stored breaks ties, so a second greedy pass over the same demand could wander off. */
    const uint64_t print = survey(adaptive, view);
    if (print == adaptive->demand_print && placement_print(view->stored) == adaptive->target_print)
        return vod_placement_assign(target, view->stored, error);
    const bool ok = vod_space_plan(view, target, fill, adaptive, error);
    adaptive->demand_print = print;
    adaptive->target_print = placement_print(target);
    return ok;
}

const vod_planner_calls vod_adaptive_calls = {.observe = observe, .plan = plan};
