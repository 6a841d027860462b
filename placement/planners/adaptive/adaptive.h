/* What adaptive-whole and hybrid share: the demand, greedy whole copies, and the rules that keep
 * what is stored among equally good choices. */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_ADAPTIVE_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_ADAPTIVE_H

#include "placement/demand_tracker.h"
#include "placement/planners/adaptive/peeling.h"
#include "placement/planners/space.h"
#include "placement/solvers/router.h"

/* The first member of the policy's instance. */
typedef struct {
    vod_space_filler *choose; /* the policy's own part */
    /* Valid during `choose`. */
    const vod_demand *demand;
    double *streams; /* by video */
    double *bounds;  /* by video: work space for vod_allocate */
    vod_peeling *peeling;
    vod_router *router; /* NULL without limits on bandwidth */
    double *spare;      /* by cache: bytes a second; NULL while copies are placed regardless */

    vod_arena arena; /* lasts as long as the instance */
    vod_demand_tracker *tracker;
    double sure_gain;                    /* of the policy's first allocation in each plan */
    uint64_t demand_print, target_print; /* fingerprints from the last plan */
} vod_adaptive;

/* An instance of `bytes`, which is zeroed after this first member. */
vod_adaptive *vod_adaptive_create(size_t bytes, vod_space_filler *choose, const vod_view *view,
                                  const vod_params *params, vod_needs *needs, vod_error *error);
void vod_adaptive_destroy(void *self);
extern const vod_planner_calls vod_adaptive_calls;

/* Algorithm 3 over greedy peeling: adds whole copies of the videos whose `bounds` the caller has
 * set to their streams, and not to 0. Adds the bytes a second they serve to `served`. `sure_gain`
 * is as in vod_allocation. */
bool vod_adaptive_add_copies(vod_adaptive *adaptive, vod_space *space, double *sure_gain,
                             double *served, vod_error *error);

/* Whether so many streams use all the bandwidth, so that no placement can serve more. */
bool vod_adaptive_saturates(const vod_adaptive *adaptive, double streams);

#endif
