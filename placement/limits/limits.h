/* The limits on one planner's fill: a daily window, a budget for each re-plan, and a rate. */
#ifndef VODEMU_PLACEMENT_LIMITS_LIMITS_H
#define VODEMU_PLACEMENT_LIMITS_LIMITS_H

#include "placement/demand_tracker.h"
#include "placement/hosts/instance.h"
#include "placement/limits/schedule.h"
#include "placement/limits/window.h"

typedef struct {
    vod_window window;
    double budget_bytes;         /* infinite when there is no budget */
    vod_demand_tracker *tracker; /* values the changes, unless the known popularity does */
    uint64_t plans, plans_cut, plans_stuck, raises, raises_left_out;
} vod_limits;

/* Takes each limit from the policy's parameters, else from `options`, which may be NULL. */
bool vod_limits_read(const vod_policy_spec *spec, const vod_view *view, const vod_params *options,
                     vod_window *window, double *budget_bytes, vod_error *error);
/* Reads them, and adds the demand that it has to see to the host's needs. Close `limits` even when
 * this fails. */
bool vod_limits_open(vod_limits *limits, vod_instance *instance, const vod_params *options,
                     vod_error *error);
void vod_limits_close(vod_limits *limits);

/* Cuts `target`, which needs `fill_bytes`, down to the budget; `cut` tells whether it had to. */
bool vod_limits_apply(vod_limits *limits, const vod_view *view, double fill_bytes,
                      vod_placement *target, bool *cut, vod_error *error);
/* Gives times to the `steps` to `target`, when fill takes time; `cut` is set if some are left out.
 */
bool vod_limits_schedule(vod_limits *limits, const vod_view *view, const vod_placement *target,
                         vod_step *steps, bool *cut, vod_error *error);
/* Notes what the limits have held back so far. */
bool vod_limits_note(const vod_limits *limits, const vod_view *view, vod_error *error);
/* The same after a re-plan that filled `fill_bytes` or was put off. */
bool vod_limits_report(vod_limits *limits, const vod_view *view, bool cut, double fill_bytes,
                       vod_error *error);

#endif
