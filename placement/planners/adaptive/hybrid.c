/* Fixed fractions of the popular videos and adaptive whole copies of the rest. */
#include "placement/planners/adaptive/choice.h"
#include "placement/planners/adaptive/spread.h"
#include "placement/solvers/heap.h"

#include <math.h>

/* A placement this close to the hulls' bound is not worth comparing with the pure ones. */
#define CLOSE_ENOUGH 0.995

static const vod_param parameters[] = {
    {"threshold", VOD_PARAM_INTEGER, NULL,
     "use fractions for this many of the most popular videos (default: decide by the hull)",
     .max = 1e9},
    VOD_DEMAND_PARAMS,
    {0}};

typedef enum { CHOSEN, COPIES_FIRST, FRACTIONS_ONLY, RECIPES } recipe;

typedef struct {
    vod_adaptive adaptive;
    int64_t threshold; /* negative when the hull decides */
    double sure_gains[RECIPES];
    /* Of the plan at hand. */
    uint8_t *ways; /* by video */
    vod_choice choice;
} hybrid;

/* Gives the most popular videos fractions only, and the others whole copies only. */
static bool split_at_threshold(hybrid *self, const vod_space *space, vod_error *error) {
    const vod_view *view = space->view;
    vod_candidate *heap =
        vod_arena_alloc(space->scratch, view->catalog->count, sizeof *heap, error);
    if (!heap)
        return false;
    size_t count = 0;
    for (vod_video video = 0; video < view->catalog->count; video++) {
        const double popularity = view->popularity ? view->popularity[video]
                                                   : self->adaptive.streams[video] /
                                                         vod_seconds(view->catalog->length[video]);
        const bool stored = vod_space_spread_in(space, view->stored, video) > 0;
        heap[count] = (vod_candidate){vod_rank(popularity, stored, ~video), video};
        count += popularity > 0;
        self->ways[video] &= VOD_WAY_WHOLE;
    }
    vod_heap_order(heap, count);
    for (int64_t i = 0; i < self->threshold && count > 0; i++) {
        self->ways[heap[0].item] = VOD_WAY_FRACTIONAL;
        vod_heap_pop(heap, count--);
    }
    return true;
}

static bool allow_ways(hybrid *self, const vod_space *space, vod_error *error) {
    const vod_catalog *catalog = space->view->catalog;
    const double largest_bytes = vod_space_largest(space) + space->slack;
    for (vod_video video = 0; video < catalog->count; video++)
        self->ways[video] = catalog->size_bytes[video] <= largest_bytes
                                ? VOD_WAY_FRACTIONAL | VOD_WAY_WHOLE
                                : VOD_WAY_FRACTIONAL;
    return self->threshold < 0 || split_at_threshold(self, space, error);
}

/* The choice treats the storage as pooled, but fractions go into every cache. So only those of the
 * most popular videos stay that the smallest has room for, and the rest may become whole copies. */
static bool fit_smallest(hybrid *self, const vod_space *space, vod_error *error) {
    const vod_catalog *catalog = space->view->catalog;
    double *fractions = self->choice.fractions, room = vod_space_common(space) + space->slack;
    vod_candidate *heap =
        vod_arena_alloc(space->scratch, (size_t)catalog->count + 1, sizeof *heap, error);
    if (!heap)
        return false;
    size_t count = 0;
    for (vod_video video = 0; video < catalog->count; video++) {
        const double popularity =
            self->adaptive.streams[video] / vod_seconds(catalog->length[video]);
        heap[count] = (vod_candidate){vod_rank(popularity, false, ~video), video};
        count += fractions[video] > 0;
    }
    for (vod_heap_order(heap, count); count > 0; vod_heap_pop(heap, count--)) {
        const vod_video video = heap[0].item;
        const double bytes = fractions[video] * catalog->size_bytes[video];
        if (bytes <= room) {
            room -= bytes;
            continue;
        }
        fractions[video] = 0;
        self->ways[video] |= VOD_WAY_WHOLE;
    }
    return true;
}

/* Mends `served` where the gains of the steps do not add up to it. */
static void recount(const vod_adaptive *adaptive, const vod_space *space, double *served) {
    const vod_catalog *catalog = space->view->catalog;
    const double carried = adaptive->router ? vod_router_carry(adaptive->router, space->target) : 0;
    if (adaptive->router && (adaptive->router->overflows || adaptive->spare)) {
        *served = carried * vod_mean_bytes_per_second(catalog);
    } else if (space->unequal) {
        *served = 0;
        for (vod_video video = 0; video < catalog->count; video++)
            *served += vod_demand_video_served(adaptive->demand, space->target, video) *
                       vod_catalog_bytes_per_second(catalog, video);
    }
}

/* The chosen fractions, then whole copies of the other videos by greedy peeling, then more
 * fractions in the room that is too small for a copy. Writes the bytes a second `served`. */
static bool place(hybrid *self, vod_space *space, recipe how, double *served, vod_error *error) {
    vod_adaptive *adaptive = &self->adaptive;
    const vod_catalog *catalog = space->view->catalog;
    *served = 0;
    vod_space_clear(space);
    for (vod_video video = 0; video < catalog->count; video++) {
        const double fraction = how == CHOSEN ? self->choice.fractions[video] : 0;
        const bool whole =
            fraction == 0 && how != FRACTIONS_ONLY && (self->ways[video] & VOD_WAY_WHOLE);
        adaptive->bounds[video] = whole ? adaptive->streams[video] : 0;
        if (fraction == 0)
            continue;
        if (!vod_space_spread(space, video, fraction, error))
            return false;
        *served += vod_spread_at(adaptive->demand, video, fraction).served *
                   vod_catalog_bytes_per_second(catalog, video);
    }
    if (!vod_adaptive_add_copies(adaptive, space, &self->sure_gains[how], served, error))
        return false;
    for (vod_video video = 0; video < catalog->count; video++) {
        const vod_holders holders = vod_placement_holders(space->target, video);
        const bool open = (self->ways[video] & VOD_WAY_FRACTIONAL) &&
                          (holders.count == 0 || vod_holders_at(holders, 0).fraction < 1);
        adaptive->bounds[video] =
            open ? adaptive->streams[video] / vod_seconds(catalog->length[video]) : 0;
    }
    const double fraction = 1.0 / vod_topology_min_links(space->view->topology);
    if (!vod_spread_more(space, adaptive->demand, adaptive->bounds, served, error) ||
        (space->unequal && !vod_space_top_up(space, adaptive->bounds, fraction, false, error)))
        return false;
    recount(adaptive, space, served);
    return true;
}

static bool leave_notes(const hybrid *self, const vod_view *view, double served, vod_error *error) {
    const vod_choice *choice = &self->choice;
    const double missing = choice->bound - served > 1e-9 * served ? choice->bound - served : 0;
    const double shortfall = missing / vod_mean_bytes_per_second(view->catalog);
    if (!vod_notes_put(view->notes, "shortfall", shortfall, "", error))
        return false;
    /* Over time, the notes stored with a run are those of its last plan. */
    if (choice->last == VOD_NONE || view->replan > 0)
        return vod_notes_put(view->notes, "delta", choice->delta, "", error);
    return vod_notes_printf(view->notes, "delta", choice->delta, error,
                            "within %.6g of the best choice along its service curves; storage ran "
                            "out at video %s, where Δ(m*) = %.6g",
                            shortfall, vod_catalog_name(view->catalog, choice->last),
                            choice->delta);
}

static bool choose(void *instance, vod_space *space, vod_error *error) {
    hybrid *self = instance;
    VOD_ARENA_NEW(space->scratch, self->ways, space->view->catalog->count, error);
    VOD_ARENA_NEW(space->scratch, self->choice.fractions, space->view->catalog->count, error);
    double served[RECIPES] = {0};
    if (space->scratch->failed || !allow_ways(self, space, error) ||
        !vod_choose_ways(&self->adaptive, space, self->ways, &self->choice, error) ||
        (space->unequal && !fit_smallest(self, space, error)) ||
        !place(self, space, CHOSEN, &served[CHOSEN], error))
        return false;
    /* In caches of a few videos, what does not fit can cost more than mixing the ways gains. */
    recipe best = CHOSEN, placed = CHOSEN;
    const double mean_rate = vod_mean_bytes_per_second(space->view->catalog);
    while (self->threshold < 0 && placed + 1 < RECIPES &&
           served[best] < CLOSE_ENOUGH * self->choice.bound &&
           !vod_adaptive_saturates(&self->adaptive, served[best] / mean_rate)) {
        placed++;
        if (!place(self, space, placed, &served[placed], error))
            return false;
        best = served[placed] > served[best] * (1 + 1e-9) ? placed : best;
    }
    return (best == placed || place(self, space, best, &served[best], error)) &&
           leave_notes(self, space->view, served[best], error);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs,
                   void **instance, vod_error *error) {
    hybrid *self = *instance =
        vod_adaptive_create(sizeof *self, choose, view, params, needs, error);
    if (!self)
        return false;
    self->threshold =
        vod_params_given(params, "threshold") ? vod_params_integer(params, "threshold") : -1;
    return true;
}

const vod_policy_type vod_policy_hybrid = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "hybrid",
    .summary = "for each video, fixed fractions or adaptive whole copies, whichever serves more",
    .params = parameters,
    .create = create,
    .destroy = vod_adaptive_destroy,
    .planner = &vod_adaptive_calls,
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
