#include "model/estimate.h"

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
                                    [VOD_METRIC_OFFLOAD] = "offload"};

const char *vod_metric_name(vod_metric metric) {
    return (size_t)metric < VOD_COUNT(names) ? names[metric] : NULL;
}

double vod_summary_metric(const vod_summary *summary, vod_metric metric) {
    const double total_seconds = summary->server_seconds + summary->fill_seconds;
    switch (metric) {
    case VOD_METRIC_HIT_RATIO:
        return ratio((double)summary->hits, (double)summary->requests);
    case VOD_METRIC_DEMAND:
        return ratio(summary->demand_seconds, summary->measured_seconds);
    case VOD_METRIC_SERVER_LOAD:
        return ratio(summary->server_seconds, summary->measured_seconds);
    case VOD_METRIC_PEAK_SERVER_LOAD:
        return summary->peak_server_load;
    case VOD_METRIC_FILL_LOAD:
        return ratio(summary->fill_seconds, summary->measured_seconds);
    case VOD_METRIC_TOTAL_LOAD:
        return ratio(total_seconds, summary->measured_seconds);
    case VOD_METRIC_P95_TOTAL_LOAD:
        return summary->p95_total_load;
    case VOD_METRIC_TOTAL_GBPS:
        return ratio((summary->server_bytes + summary->fill_bytes) * 8e-9,
                     summary->measured_seconds);
    case VOD_METRIC_OFFLOAD:
        return 1 - ratio(total_seconds, summary->demand_seconds);
    }
    return NAN;
}

double vod_result_metric(const vod_result *result, const char *name) {
    size_t metric = 0;
    while (metric < VOD_COUNT(names) && strcmp(names[metric], name) != 0)
        metric++;
    return vod_summary_metric(&result->summary, (vod_metric)metric);
}

vod_estimate vod_estimate_mean(const double *samples, size_t count) {
    moments sums = {0};
    for (size_t i = 0; i < count; i++)
        add_sample(&sums, samples[i]);
    return conclude(sums);
}

static double sample(const vod_run *run, size_t replication, size_t policy, vod_metric metric) {
    return vod_summary_metric(&run->results[replication * run->policy_count + policy].summary,
                              metric);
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
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        const double load = vod_run_estimate(run, policy, VOD_METRIC_TOTAL_LOAD).mean;
        if (policy != except && load < least && !run->results[policy].sees_future) {
            best = policy;
            least = load;
        }
    }
    return best;
}
