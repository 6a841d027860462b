/* Whole copies where the demand is: greedy peeling under the general allocator. */
#include "placement/planners/adaptive/adaptive.h"

#include <string.h>

static bool choose(void *self, vod_space *space, vod_error *error) {
    vod_adaptive *adaptive = self;
    double served = 0;
    memcpy(adaptive->bounds, adaptive->streams,
           adaptive->demand->videos * sizeof *adaptive->bounds);
    return vod_adaptive_add_copies(adaptive, space, &adaptive->sure_gain, &served, error);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    *self = vod_adaptive_create(sizeof(vod_adaptive), choose, view, params, needs, error);
    return *self != NULL;
}

const vod_policy_type vod_policy_adaptive_whole = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "adaptive-whole",
    .summary = "whole copies in the caches linked to the most demand (greedy peeling)",
    .params = (const vod_param[]){VOD_DEMAND_PARAMS, {0}},
    .create = create,
    .destroy = vod_adaptive_destroy,
    .planner = &vod_adaptive_calls,
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
