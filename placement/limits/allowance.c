#include "placement/limits/allowance.h"

#include "model/support/macros.h"
#include "placement/limits/limits.h"

#include <math.h>

bool vod_allowance_open(vod_allowance *allowance, const vod_policy_spec *spec, const vod_view *view,
                        const vod_params *options, vod_error *error) {
    *allowance = (vod_allowance){
        .fill_rate = view->services->fill_rate, .period = view->replan, .short_in = -1};
    return vod_limits_read(spec, view, options, &allowance->window, &allowance->budget_bytes,
                           error);
}

static double budget_left(const vod_allowance *allowance, vod_time now) {
    const bool begun = now / allowance->period == allowance->spent_in;
    return fmax(0, allowance->budget_bytes - (begun ? allowance->spent_bytes : 0));
}

double vod_allowance_bytes(const vod_allowance *allowance, vod_cache cache, vod_time now) {
    if (vod_window_first_open(allowance->window, now) > now)
        return 0;
    const vod_time open = vod_window_closes(allowance->window, now) - now;
    return fmin(budget_left(allowance, now),
                allowance->fill_rate ? allowance->fill_rate[cache] * vod_seconds(open) : INFINITY);
}

vod_time vod_allowance_spend(vod_allowance *allowance, vod_cache cache, vod_time now,
                             double bytes) {
    if (now / allowance->period != allowance->spent_in)
        allowance->spent_bytes = 0;
    allowance->spent_in = now / allowance->period;
    allowance->spent_bytes += bytes;
    allowance->all_bytes += bytes;
    const double seconds = allowance->fill_rate ? bytes / allowance->fill_rate[cache] : 0;
    return now + (vod_time)fmin(round(seconds * VOD_SECOND), VOD_TIME_MAX);
}

void vod_allowance_want(vod_allowance *allowance, vod_time now, double bytes) {
    if (bytes <= budget_left(allowance, now) || allowance->short_in == now / allowance->period ||
        vod_window_first_open(allowance->window, now) > now)
        return;
    allowance->short_in = now / allowance->period;
    allowance->periods_short++;
}

vod_time vod_allowance_next_replan(const vod_allowance *allowance, vod_time now) {
    const vod_time due = (now / allowance->period + 1) * allowance->period;
    const vod_time opens = vod_window_first_open(allowance->window, now);
    return opens > now ? VOD_MIN(opens, due) : due;
}

bool vod_allowance_report(vod_allowance *allowance, const vod_view *view, vod_error *error) {
    allowance->plans += vod_window_first_open(allowance->window, view->now) == view->now;
    const vod_limits limits = {allowance->window, allowance->budget_bytes,
                               .plans = allowance->plans, .plans_cut = allowance->periods_short,
                               .plans_stuck =
                                   allowance->all_bytes > 0 ? 0 : allowance->periods_short};
    return vod_limits_note(&limits, view, error);
}
