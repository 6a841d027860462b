/* Figures derived from a run's summaries, and their intervals over replications. */
#ifndef VODEMU_MODEL_ESTIMATE_H
#define VODEMU_MODEL_ESTIMATE_H

#include "results.h"

VOD_BEGIN_C

typedef struct {
    double mean;
    double margin; /* half the width of the Student-t 95% interval; NaN from a single sample */
} vod_estimate;

/* Loads are in streams, ratios from 0 to 1. A share is of the demand's bytes. */
typedef enum {
    VOD_METRIC_HIT_RATIO,
    VOD_METRIC_DEMAND,
    VOD_METRIC_SERVER_LOAD,
    VOD_METRIC_PEAK_SERVER_LOAD,
    VOD_METRIC_FILL_LOAD,
    VOD_METRIC_TOTAL_LOAD,
    VOD_METRIC_P95_TOTAL_LOAD,
    VOD_METRIC_TOTAL_GBPS,
    VOD_METRIC_OFFLOAD,
    VOD_METRIC_BYTE_OFFLOAD,
    VOD_METRIC_DEMAND_GBPS,
    VOD_METRIC_SERVER_GBPS,
    VOD_METRIC_FILL_GBPS,
    /* A summary alone does not hold these. */
    VOD_METRIC_FETCH_HIT_RATIO,
    VOD_METRIC_PEAK_TOTAL_LOAD,
    VOD_METRIC_PEAK_SERVER_GBPS,
    VOD_METRIC_PEAK_TOTAL_GBPS,
    VOD_METRIC_P95_TOTAL_GBPS,
    VOD_METRIC_OVERFLOW_SHARE,
    VOD_METRIC_PARENT_SHARE,
    /* With --bound: the most that any policy can offload, and the share by which the server's bytes
     * exceed the bound. */
    VOD_METRIC_BOUND_OFFLOAD,
    VOD_METRIC_ABOVE_BOUND
} vod_metric;

/* Its column in CSV and JSON output, such as "hit_ratio"; NULL past the last metric. */
VOD_API const char *vod_metric_name(vod_metric metric);

/* NaN where it is undefined, as for the offload of no demand. */
VOD_API double vod_summary_metric(const vod_summary *summary, vod_metric metric);

VOD_API vod_estimate vod_estimate_mean(const double *samples, size_t count);

/* A figure by its name in vod_metric_name, or a count or an amount by its column in run_summary,
 * such as "fetches". NaN also for a name that this release does not know, or that the run did not
 * record. */
VOD_API double vod_result_metric(const vod_result *result, const char *name);

/* Whether this is what a real cache did, as its log or a measurement says, and no emulated policy.
 */
VOD_API bool vod_result_is_observed(const vod_result *result);
/* Whether the policy could be chosen: it is not observed, and does not see the future. */
VOD_API bool vod_result_is_candidate(const vod_result *result);

/* One policy's figure over the run's replications. */
VOD_API vod_estimate vod_run_estimate(const vod_run *run, size_t policy, vod_metric metric);
/* `policy` minus `baseline`, paired by replication, since the two share their requests. */
VOD_API vod_estimate vod_run_difference(const vod_run *run, size_t policy, size_t baseline,
                                        vod_metric metric);
/* The candidate for which the server sends the fewest bytes, fill included, leaving out `except`;
 * policy_count when there is none. Pass policy_count to leave none out. */
VOD_API size_t vod_run_best(const vod_run *run, size_t except);

VOD_END_C
#endif
