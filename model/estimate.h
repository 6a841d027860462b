/* Figures derived from a run's summaries, and their intervals over replications. */
#ifndef VODEMU_MODEL_ESTIMATE_H
#define VODEMU_MODEL_ESTIMATE_H

#include "results.h"

VOD_BEGIN_C

typedef struct {
    double mean;
    double margin; /* half the width of the Student-t 95% interval; NaN from a single sample */
} vod_estimate;

/* Loads are in streams, ratios from 0 to 1. */
typedef enum {
    VOD_METRIC_HIT_RATIO,
    VOD_METRIC_DEMAND,
    VOD_METRIC_SERVER_LOAD,
    VOD_METRIC_PEAK_SERVER_LOAD,
    VOD_METRIC_FILL_LOAD,
    VOD_METRIC_TOTAL_LOAD,
    VOD_METRIC_P95_TOTAL_LOAD,
    VOD_METRIC_TOTAL_GBPS,
    VOD_METRIC_OFFLOAD
} vod_metric;

/* Its column in CSV and JSON output, such as "hit_ratio"; NULL past the last metric. */
VOD_API const char *vod_metric_name(vod_metric metric);

/* NaN where it is undefined, as for the offload of no demand. */
VOD_API double vod_summary_metric(const vod_summary *summary, vod_metric metric);

VOD_API vod_estimate vod_estimate_mean(const double *samples, size_t count);

/* A figure by its name in vod_metric_name. NaN also for a name that this release does not know, or
 * that the run did not record. */
VOD_API double vod_result_metric(const vod_result *result, const char *name);

/* One policy's figure over the run's replications. */
VOD_API vod_estimate vod_run_estimate(const vod_run *run, size_t policy, vod_metric metric);
/* `policy` minus `baseline`, paired by replication, since the two share their requests. */
VOD_API vod_estimate vod_run_difference(const vod_run *run, size_t policy, size_t baseline,
                                        vod_metric metric);
/* The policy with the least total load among those that do not see the future, leaving out
 * `except`; policy_count when there is none. Pass policy_count to leave none out. */
VOD_API size_t vod_run_best(const vod_run *run, size_t except);

VOD_END_C
#endif
