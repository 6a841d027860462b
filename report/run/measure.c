#include "report/run/measure.h"

#include "model/figures.h"
#include "model/support/units.h"
#include "report/run/means.h"

#include <math.h>

/* Sizes are rounded to bytes and lengths to nanoseconds; bitrates this close are one. */
static const double SAME_BITRATE_SHARE = 1e-4;

const vod_measure vod_in_streams = {"streams",
                                    VOD_METRIC_DEMAND,
                                    VOD_METRIC_SERVER_LOAD,
                                    VOD_METRIC_FILL_LOAD,
                                    VOD_METRIC_TOTAL_LOAD,
                                    VOD_METRIC_P95_TOTAL_LOAD,
                                    VOD_METRIC_PEAK_SERVER_LOAD,
                                    VOD_METRIC_PEAK_TOTAL_LOAD,
                                    VOD_METRIC_OFFLOAD};
const vod_measure vod_in_gbps = {"Gbit/s",
                                 VOD_METRIC_DEMAND_GBPS,
                                 VOD_METRIC_SERVER_GBPS,
                                 VOD_METRIC_FILL_GBPS,
                                 VOD_METRIC_TOTAL_GBPS,
                                 VOD_METRIC_P95_TOTAL_GBPS,
                                 VOD_METRIC_PEAK_SERVER_GBPS,
                                 VOD_METRIC_PEAK_TOTAL_GBPS,
                                 VOD_METRIC_BYTE_OFFLOAD};

static bool strays(double bytes, double seconds, double bitrate) {
    return fabs(8 * bytes - seconds * bitrate) > SAME_BITRATE_SHARE * seconds * bitrate;
}

const vod_measure *vod_measure_of(const vod_run *run) {
    const char *option = vod_settings_find(&run->parameters, "bitrate");
    double bitrate = 0;
    if (!option || !vod_parse_bitrate(option, &bitrate))
        bitrate = 8 * run->results->summary.demand_bytes / run->results->summary.demand_seconds;
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        const vod_summary *sums = &run->results[i].summary;
        if (strays(sums->demand_bytes, sums->demand_seconds, bitrate) ||
            strays(sums->server_bytes + sums->fill_bytes, sums->server_seconds + sums->fill_seconds,
                   bitrate))
            return &vod_in_gbps;
    }
    return &vod_in_streams;
}

const vod_measure *vod_measure_over_time(const vod_run *run) {
    return vod_figures_of(run->results) ? vod_measure_of(run) : &vod_in_streams;
}

static bool was_given(const vod_run *run, const char *option) {
    return vod_settings_find(&run->parameters, option) != NULL;
}

/* A table of caches or a log switches these on too, so the figures count as well as the options. */
static bool applies_to(const vod_run *run, const vod_summary *sums, const vod_totals *more,
                       vod_metric metric) {
    switch (metric) {
    case VOD_METRIC_FETCH_HIT_RATIO:
        return was_given(run, "segment") || more->fetches > (double)sums->requests;
    case VOD_METRIC_OVERFLOW_SHARE:
        return was_given(run, "cache-bandwidth") || more->overflow_bytes > 0;
    case VOD_METRIC_PARENT_SHARE:
        return more->parent_bytes > 0;
    case VOD_METRIC_BOUND_OFFLOAD:
    case VOD_METRIC_ABOVE_BOUND:
        return was_given(run, "bound") && more->bound_bytes >= 0;
    case VOD_METRIC_PEAK_TOTAL_LOAD:
    case VOD_METRIC_PEAK_TOTAL_GBPS:
        return was_given(run, "fill-rate") ||
               more->peak_total_load > sums->peak_server_load * (1 + VOD_LEVEL_SHARE);
    default:
        return true;
    }
}

bool vod_metric_applies(const vod_run *run, vod_metric metric) {
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        const vod_figures *figures = vod_figures_of(&run->results[i]);
        if (applies_to(run, &run->results[i].summary, figures ? &figures->totals : &(vod_totals){0},
                       metric))
            return true;
    }
    return false;
}

double vod_bound_load(const vod_run *run, const vod_measure *measure) {
    if (measure == &vod_in_streams && vod_measure_of(run) != measure)
        return NAN;
    return vod_run_estimate(run, 0, measure->demand).mean * vod_mean_total(run, 0, "bound_bytes") /
           vod_mean_total(run, 0, "demand_bytes");
}

size_t vod_run_observed(const vod_run *run) {
    size_t policy = 0;
    while (policy < run->policy_count && !vod_result_is_observed(&run->results[policy]))
        policy++;
    return policy;
}

double vod_points_from_observed(const vod_run *run, size_t policy) {
    const size_t observed = vod_run_observed(run);
    if (observed == run->policy_count || observed == policy)
        return NAN;
    return 100 * vod_run_difference(run, policy, observed, VOD_METRIC_BYTE_OFFLOAD).mean;
}

size_t vod_nearest_to_observed(const vod_run *run) {
    size_t nearest = run->policy_count;
    double least = INFINITY;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const double distance = fabs(vod_points_from_observed(run, policy));
        if (distance < least && vod_result_is_candidate(&run->results[policy])) {
            nearest = policy;
            least = distance;
        }
    }
    return nearest;
}
