#include "placement/limits/limits.h"

#include "model/system/catalog_build.h"
#include "placement/limits/budget.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

static const char *setting(const vod_policy_spec *spec, const vod_params *options,
                           const char *name) {
    const char *own = vod_params_text(spec->params, name);
    return own || !options ? own : vod_params_text(options, name);
}

bool vod_limits_read(const vod_policy_spec *spec, const vod_view *view, const vod_params *options,
                     vod_window *window, double *budget_bytes, vod_error *error) {
    const char *hours = setting(spec, options, "fill-window");
    const char *budget = setting(spec, options, "fill-budget");
    vod_amount amount = {0};
    *window = VOD_ALWAYS_OPEN;
    *budget_bytes = budget && vod_parse_amount(budget, &amount)
                        ? vod_catalog_amount_bytes(view->catalog, amount)
                        : INFINITY;
    if (hours && !vod_window_parse(hours, view->time_of_day, window, error))
        return false;
    return !hours || view->replan > 0 ||
           vod_misuse(error, "fill-window applies to a run over time, not to one instant");
}

bool vod_limits_open(vod_limits *limits, vod_instance *instance, const vod_params *options,
                     vod_error *error) {
    const vod_view *view = &instance->view;
    *limits = (vod_limits){0};
    if (!vod_limits_read(instance->spec, view, options, &limits->window, &limits->budget_bytes,
                         error))
        return false;
    if (isinf(limits->budget_bytes) && !instance->services.fill_rate)
        return true;
    if (view->popularity && !instance->needs.live && !instance->needs.watched)
        return true;
    /* Only a planner with the tracker's own rows means the same by their names. */
    const vod_params *params = instance->spec->params;
    const bool shares_rows = !instance->spec->plugin && vod_params_find(params, "demand");
    limits->tracker =
        vod_demand_tracker_create(view, shares_rows ? params : NULL, &instance->needs, error);
    return limits->tracker != NULL;
}

void vod_limits_close(vod_limits *limits) {
    vod_demand_tracker_free(limits->tracker);
    limits->tracker = NULL;
}

bool vod_limits_apply(vod_limits *limits, const vod_view *view, double fill_bytes,
                      vod_placement *target, bool *cut, vod_error *error) {
    limits->plans++;
    *cut = fill_bytes > limits->budget_bytes * (1 + 1e-12);
    if (!*cut)
        return true;
    const vod_demand *demand = NULL;
    if (limits->tracker && !(demand = vod_demand_tracker_now(limits->tracker, view, error)))
        return false;
    return vod_budget_cut(view, demand, limits->budget_bytes, target, error);
}

static bool report_window(const vod_limits *limits, const vod_view *view, vod_error *error) {
    const bool hopeless = limits->raises_left_out == limits->raises;
    return vod_notes_printf(
        view->notes, "raises_left_out", (double)limits->raises_left_out, error,
        "%s%" PRIu64 " raises were put off, as the fill window would have closed before they "
        "were in%s",
        hopeless ? "warning: " : "", limits->raises_left_out,
        hopeless ? "; none was made, so widen the window or raise the fill rate" : "");
}

bool vod_limits_schedule(vod_limits *limits, const vod_view *view, const vod_placement *target,
                         vod_step *steps, bool *cut, vod_error *error) {
    const vod_demand *demand = NULL;
    vod_changes changes = {0};
    size_t left_out = 0;
    const bool ok =
        (!limits->tracker || (demand = vod_demand_tracker_now(limits->tracker, view, error))) &&
        vod_changes_list(&changes, view, target, demand, error) &&
        vod_schedule(view, view->services->fill_rate, vod_window_closes(limits->window, view->now),
                     &changes, steps, &left_out, error);
    for (size_t i = 0; ok && i < changes.count; i++)
        limits->raises += steps[i].to > steps[i].from;
    free(changes.items);
    *cut |= left_out > 0;
    limits->raises_left_out += left_out;
    return ok && (limits->raises_left_out == 0 || limits->window.length == VOD_DAY ||
                  report_window(limits, view, error));
}

static bool report_budget(const vod_limits *limits, const vod_view *view, vod_error *error) {
    const bool hopeless = limits->plans_stuck == limits->plans_cut && limits->budget_bytes > 0;
    return vod_notes_printf(
        view->notes, "replans_over_budget", (double)limits->plans_cut, error,
        "%sthe fill budget of %s cut %" PRIu64 " of %" PRIu64 " re-plans short%s",
        hopeless ? "warning: " : "", vod_format_bytes(limits->budget_bytes).text, limits->plans_cut,
        limits->plans, hopeless ? "; it is less than any whole copy they asked for" : "");
}

bool vod_limits_note(const vod_limits *limits, const vod_view *view, vod_error *error) {
    if (limits->plans_cut > 0 && !report_budget(limits, view, error))
        return false;
    return limits->window.length == VOD_DAY ||
           vod_notes_put(
               view->notes, "replans_in_window", (double)limits->plans,
               limits->plans ? "" : "warning: the fill window did not open during the run", error);
}

bool vod_limits_report(vod_limits *limits, const vod_view *view, bool cut, double fill_bytes,
                       vod_error *error) {
    limits->plans_cut += cut;
    limits->plans_stuck += cut && fill_bytes == 0;
    return vod_limits_note(limits, view, error);
}
