/* The limits on fill, for a steward, which asks before each raise how much it may fill. Its budget
 * is for each period from one re-plan to the next. */
#ifndef VODEMU_PLACEMENT_LIMITS_ALLOWANCE_H
#define VODEMU_PLACEMENT_LIMITS_ALLOWANCE_H

#include "placement/hosts/instance.h"
#include "placement/limits/window.h"

typedef struct {
    vod_window window;
    double budget_bytes;     /* infinite when there is no budget */
    const double *fill_rate; /* by cache; NULL when fill takes no time */
    vod_time period;
    vod_time spent_in;             /* the period of `spent_bytes`, counted from 0 */
    double spent_bytes, all_bytes; /* in that period, and in the run */
    uint64_t plans, periods_short; /* in the window; in which the budget barred a raise */
    vod_time short_in;             /* the last of those, or -1 */
} vod_allowance;

bool vod_allowance_open(vod_allowance *allowance, const vod_policy_spec *spec, const vod_view *view,
                        const vod_params *options, vod_error *error);

/* What the budget has left, in an open window, and no more than arrives before it closes. */
double vod_allowance_bytes(const vod_allowance *allowance, vod_cache cache, vod_time now);
/* Returns when the bytes will be in. */
vod_time vod_allowance_spend(vod_allowance *allowance, vod_cache cache, vod_time now, double bytes);
/* The steward would fill so many bytes now, if it might. */
void vod_allowance_want(vod_allowance *allowance, vod_time now, double bytes);
/* The first re-plan after `now`. One that falls outside the window is repeated when that opens. */
vod_time vod_allowance_next_replan(const vod_allowance *allowance, vod_time now);
/* After a re-plan, notes what the limits have held back. */
bool vod_allowance_report(vod_allowance *allowance, const vod_view *view, vod_error *error);

#endif
