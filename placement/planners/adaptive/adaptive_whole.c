/* Whole copies where the demand is: greedy peeling under the general allocator. */
#include "model/support/memory.h"
#include "placement/planners/adaptive/adaptive.h"

#include <string.h>

static bool choose(vod_adaptive *adaptive, vod_space *space, vod_error *error) {
    double served = 0;
    memcpy(adaptive->bounds, adaptive->streams,
           adaptive->demand->videos * sizeof *adaptive->bounds);
    return vod_adaptive_add_copies(adaptive, space, &served, error);
}

static void destroy(void *self) {
    vod_adaptive_close(self);
    free(self);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    vod_adaptive *adaptive = vod_alloc(1, sizeof *adaptive, error);
    if (!adaptive)
        return false;
    adaptive->choose = choose;
    if (!vod_adaptive_open(adaptive, view, params, needs, error)) {
        destroy(adaptive);
        return false;
    }
    *self = adaptive;
    return true;
}

const vod_policy_type vod_policy_adaptive_whole = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "adaptive-whole",
    .summary = "whole copies in the caches linked to the most demand (greedy peeling)",
    .params = (const vod_param[]){VOD_DEMAND_PARAMS, {0}},
    .create = create,
    .destroy = destroy,
    .planner = &vod_adaptive_calls,
};
