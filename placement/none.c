/* The baseline: the server sends everything. */
#include "placement/policy.h"

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    (void)self, (void)view, (void)target, (void)error;
    return true;
}

const vod_policy_type vod_policy_none = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "none",
    .summary = "stores nothing: the baseline",
    .planner = &(const vod_planner_calls){.plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
