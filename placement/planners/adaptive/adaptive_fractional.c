/* Coded fractions where the demand is: the linear program, solved to a proven gap. */
#include "model/support/memory.h"
#include "placement/demand_tracker.h"
#include "placement/solvers/lp.h"

typedef struct {
    vod_demand_tracker *tracker;
    vod_lp_options options;
    vod_warm_start warm_start;
    vod_lp_record record;
} fractional;

static bool plan(void *instance, const vod_view *view, vod_placement *target, vod_error *error) {
    fractional *self = instance;
    const vod_demand *demand = vod_demand_tracker_now(self->tracker, view, error);
    vod_lp_result result;
    return demand && vod_lp_solve(view, demand, &self->options, target, &result, error) &&
           vod_notes_put(view->notes, "bound", result.bound, "", error) &&
           vod_lp_note(&self->record, &self->options, result, view->notes, error);
}

static bool observe(void *instance, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error) {
    const fractional *self = instance;
    return vod_demand_tracker_observe(self->tracker, view, watched, count, error);
}

static void destroy(void *instance) {
    fractional *self = instance;
    vod_demand_tracker_free(self->tracker);
    vod_warm_start_free(&self->warm_start);
    free(self);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs,
                   void **instance, vod_error *error) {
    fractional *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    self->options = (vod_lp_options){.paper = vod_params_is(params, "solver", "paper"),
                                     .warm_start = view->replan > 0 ? &self->warm_start : NULL};
    if (vod_lp_read_params(params, &self->options, error))
        self->tracker = vod_demand_tracker_create(view, params, needs, error);
    if (!self->tracker) {
        destroy(self);
        return false;
    }
    *instance = self;
    return true;
}

const vod_policy_type vod_policy_adaptive_fractional = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "adaptive-fractional",
    .summary = "coded fractions that serve the most demand (the linear program, to a proven gap)",
    .params = (const vod_param[]){VOD_LP_PARAMS,
                                  {"solver", VOD_PARAM_CHOICE, "pdhg",
                                   "the fast method, or the paper's Algorithm 2",
                                   .choices = "pdhg|paper"},
                                  VOD_DEMAND_PARAMS,
                                  {0}},
    .create = create,
    .destroy = destroy,
    .planner = &(const vod_planner_calls){.observe = observe, .plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
