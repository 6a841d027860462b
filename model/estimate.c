#include "model/estimate.h"

#include "model/figures.h"
#include "model/support/macros.h"

#include <gsl/gsl_cdf.h>
#include <math.h>
#include <string.h>

/* Welford's running mean and sum of squared deviations. */
typedef struct {
    double count, mean, squares;
} moments;

static void add_sample(moments *sums, double sample) {
    const double deviation = sample - sums->mean;
    sums->mean += deviation / ++sums->count;
    sums->squares += deviation * (sample - sums->mean);
}

static vod_estimate conclude(moments sums) {
    if (sums.count < 2)
        return (vod_estimate){sums.count > 0 ? sums.mean : NAN, NAN};
    const double standard_error = sqrt(sums.squares / (sums.count - 1) / sums.count);
    return (vod_estimate){sums.mean, gsl_cdf_tdist_Pinv(0.975, sums.count - 1) * standard_error};
}

static double ratio(double part, double whole) {
    return whole > 0 ? part / whole : NAN;
}

static const char *const names[] = {[VOD_METRIC_HIT_RATIO] = "hit_ratio",
                                    [VOD_METRIC_DEMAND] = "mean_demand",
                                    [VOD_METRIC_SERVER_LOAD] = "mean_server_load",
                                    [VOD_METRIC_PEAK_SERVER_LOAD] = "peak_server_load",
                                    [VOD_METRIC_FILL_LOAD] = "mean_fill_load",
                                    [VOD_METRIC_TOTAL_LOAD] = "mean_total_load",
                                    [VOD_METRIC_P95_TOTAL_LOAD] = "p95_total_load",
                                    [VOD_METRIC_TOTAL_GBPS] = "total_gbps",
                                    [VOD_METRIC_OFFLOAD] = "offload",
                                    [VOD_METRIC_BYTE_OFFLOAD] = "byte_offload",
                                    [VOD_METRIC_DEMAND_GBPS] = "demand_gbps",
                                    [VOD_METRIC_SERVER_GBPS] = "server_gbps",
                                    [VOD_METRIC_FILL_GBPS] = "fill_gbps",
                                    [VOD_METRIC_FETCH_HIT_RATIO] = "fetch_hit_ratio",
                                    [VOD_METRIC_PEAK_TOTAL_LOAD] = "peak_total_load",
                                    [VOD_METRIC_PEAK_SERVER_GBPS] = "peak_server_gbps",
                                    [VOD_METRIC_PEAK_TOTAL_GBPS] = "peak_total_gbps",
                                    [VOD_METRIC_P95_TOTAL_GBPS] = "p95_total_gbps",
                                    [VOD_METRIC_OVERFLOW_SHARE] = "overflow_share",
                                    [VOD_METRIC_PARENT_SHARE] = "parent_share",
                                    [VOD_METRIC_BOUND_OFFLOAD] = "bound_offload",
                                    [VOD_METRIC_ABOVE_BOUND] = "above_bound"};

const char *vod_metric_name(vod_metric metric) {
    return (size_t)metric < VOD_COUNT(names) ? names[metric] : NULL;
}

static const vod_totals *totals_of(const vod_result *result) {
    const vod_figures *figures = vod_figures_of(result);
    return figures ? &figures->totals : &vod_unrecorded_totals;
}

static double metric_of(const vod_summary *sums, const vod_totals *more, vod_metric metric) {
    const double total_seconds = sums->server_seconds + sums->fill_seconds;
    const double total_bytes = sums->server_bytes + sums->fill_bytes, time = sums->measured_seconds;
    const double values[VOD_COUNT(names)] = {
        [VOD_METRIC_HIT_RATIO] = ratio((double)sums->hits, (double)sums->requests),
        [VOD_METRIC_DEMAND] = ratio(sums->demand_seconds, time),
        [VOD_METRIC_SERVER_LOAD] = ratio(sums->server_seconds, time),
        [VOD_METRIC_PEAK_SERVER_LOAD] = sums->peak_server_load,
        [VOD_METRIC_FILL_LOAD] = ratio(sums->fill_seconds, time),
        [VOD_METRIC_TOTAL_LOAD] = ratio(total_seconds, time),
        [VOD_METRIC_P95_TOTAL_LOAD] = sums->p95_total_load,
        [VOD_METRIC_TOTAL_GBPS] = ratio(total_bytes * VOD_GIGABITS_PER_BYTE, time),
        [VOD_METRIC_OFFLOAD] = 1 - ratio(total_seconds, sums->demand_seconds),
        [VOD_METRIC_BYTE_OFFLOAD] = 1 - ratio(total_bytes, sums->demand_bytes),
        [VOD_METRIC_DEMAND_GBPS] = ratio(sums->demand_bytes * VOD_GIGABITS_PER_BYTE, time),
        [VOD_METRIC_SERVER_GBPS] = ratio(sums->server_bytes * VOD_GIGABITS_PER_BYTE, time),
        [VOD_METRIC_FILL_GBPS] = ratio(sums->fill_bytes * VOD_GIGABITS_PER_BYTE, time),
        [VOD_METRIC_FETCH_HIT_RATIO] = ratio(more->fetch_hits, more->fetches),
        [VOD_METRIC_PEAK_TOTAL_LOAD] = more->peak_total_load,
        [VOD_METRIC_PEAK_SERVER_GBPS] = more->peak_server_gbps,
        [VOD_METRIC_PEAK_TOTAL_GBPS] = more->peak_total_gbps,
        [VOD_METRIC_P95_TOTAL_GBPS] = more->p95_total_gbps,
        [VOD_METRIC_OVERFLOW_SHARE] = ratio(more->overflow_bytes, sums->demand_bytes),
        [VOD_METRIC_PARENT_SHARE] = ratio(more->parent_bytes, sums->demand_bytes),
        [VOD_METRIC_BOUND_OFFLOAD] = 1 - ratio(more->bound_bytes, sums->demand_bytes),
        [VOD_METRIC_ABOVE_BOUND] = ratio(total_bytes, more->bound_bytes) - 1};
    return (size_t)metric < VOD_COUNT(values) ? values[metric] : NAN;
}

double vod_summary_metric(const vod_summary *summary, vod_metric metric) {
    return metric_of(summary, &vod_unrecorded_totals, metric);
}

#define TOTAL(of, member)                                                                          \
    { #member, (double)(of)->member }

double vod_result_metric(const vod_result *result, const char *name) {
    const vod_summary *sums = &result->summary;
    const vod_totals *more = totals_of(result);
    const struct {
        const char *name;
        double value;
    } totals[] = {TOTAL(sums, measured_seconds),
                  TOTAL(sums, requests),
                  TOTAL(sums, hits),
                  TOTAL(sums, demand_seconds),
                  TOTAL(sums, cache_seconds),
                  TOTAL(sums, server_seconds),
                  TOTAL(sums, fill_seconds),
                  TOTAL(sums, demand_bytes),
                  TOTAL(sums, server_bytes),
                  TOTAL(sums, fill_bytes),
                  TOTAL(more, fetches),
                  TOTAL(more, fetch_hits),
                  TOTAL(more, overflow_seconds),
                  TOTAL(more, parent_seconds),
                  TOTAL(more, internal_fill_seconds),
                  TOTAL(more, overflow_bytes),
                  TOTAL(more, parent_bytes),
                  TOTAL(more, internal_fill_bytes),
                  TOTAL(more, bound_bytes)};
    for (size_t i = 0; i < VOD_COUNT(totals); i++)
        if (strcmp(totals[i].name, name) == 0)
            return totals[i].value;
    size_t metric = 0;
    while (metric < VOD_COUNT(names) && strcmp(names[metric], name) != 0)
        metric++;
    return metric_of(sums, more, (vod_metric)metric);
}

/* The view run_summary has the same list. */
bool vod_result_is_observed(const vod_result *result) {
    return strcmp(result->policy, "observed") == 0 || strcmp(result->policy, "measured") == 0;
}

bool vod_result_is_candidate(const vod_result *result) {
    return !result->sees_future && !vod_result_is_observed(result);
}

vod_estimate vod_estimate_mean(const double *samples, size_t count) {
    moments sums = {0};
    for (size_t i = 0; i < count; i++)
        add_sample(&sums, samples[i]);
    return conclude(sums);
}

static double sample(const vod_run *run, size_t replication, size_t policy, vod_metric metric) {
    const vod_result *result = &run->results[replication * run->policy_count + policy];
    return metric_of(&result->summary, totals_of(result), metric);
}

vod_estimate vod_run_estimate(const vod_run *run, size_t policy, vod_metric metric) {
    moments sums = {0};
    for (size_t r = 0; r < run->replication_count; r++)
        add_sample(&sums, sample(run, r, policy, metric));
    return conclude(sums);
}

vod_estimate vod_run_difference(const vod_run *run, size_t policy, size_t baseline,
                                vod_metric metric) {
    moments sums = {0};
    for (size_t r = 0; r < run->replication_count; r++)
        add_sample(&sums, sample(run, r, policy, metric) - sample(run, r, baseline, metric));
    return conclude(sums);
}

size_t vod_run_best(const vod_run *run, size_t except) {
    size_t best = run->policy_count;
    double least = INFINITY;
    /* A run that a program put together may have no bytes. */
    const bool has_bytes =
        best > 0 && run->replication_count > 0 && run->results->summary.demand_bytes > 0;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const double load =
            vod_run_estimate(run, policy, has_bytes ? VOD_METRIC_TOTAL_GBPS : VOD_METRIC_TOTAL_LOAD)
                .mean;
        if (policy != except && load < least * (1 - VOD_LEVEL_SHARE) &&
            vod_result_is_candidate(&run->results[policy])) {
            best = policy;
            least = load;
        }
    }
    return best;
}
