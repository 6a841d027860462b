/* 1/L of each of the K·L most popular videos in every cache, by its own K. */
#include "placement/planners/fixed/uniform.h"

#include <math.h>

static bool fill(void *self, vod_space *space, vod_error *error) {
    const vod_view *view = space->view;
    double *fractions =
        vod_arena_alloc(space->scratch, view->catalog->count, sizeof(double), error);
    const double common =
        view->cache_capacity_bytes ? vod_space_common(space) : view->capacity_bytes;
    bool ok = fractions && vod_uniform_fractions(self, space, common, INFINITY, fractions, error);
    for (vod_video video = 0; ok && video < view->catalog->count; video++)
        ok = fractions[video] == 0 || vod_space_spread(space, video, fractions[video], error);
    const vod_fixed *fixed = self;
    for (uint32_t i = fixed->degree_count; ok && space->unequal && i-- > 0;)
        ok =
            vod_space_top_up(space, fixed->popularity, 1.0 / fixed->degrees[i].links, false, error);
    return ok && vod_space_keep_leftovers(space, error);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    return vod_fixed_prepare(self, view, error) && vod_space_plan(view, target, fill, self, error);
}

const vod_policy_type vod_policy_fixed_fractional = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "fixed-fractional",
    .summary = "the same coded fraction of the most popular videos in every cache",
    .params = vod_fixed_params,
    .create = vod_fixed_create,
    .destroy = vod_fixed_destroy,
    .planner = &(const vod_planner_calls){.observe = vod_fixed_observe, .plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
