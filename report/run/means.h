/* A run's totals, and its buckets as a series of bounded length, averaged over replications. */
#ifndef VODEMU_REPORT_RUN_MEANS_H
#define VODEMU_REPORT_RUN_MEANS_H

#include "model/figures.h"

/* `name` is one of vod_result_metric. */
double vod_mean_total(const vod_run *run, size_t policy, const char *name);

typedef struct {
    const vod_run *run;
    size_t buckets_per_point;
    double end_seconds;
    size_t furthest; /* the policy that has reached the latest time */
} vod_timeline;

/* At most 10,000 points, or 1,000 for a run in progress. */
vod_timeline vod_timeline_of(const vod_run *run);

typedef struct {
    vod_bucket streams;
    double demand_gbps, server_gbps, fill_gbps, overflow_gbps,
        parent_gbps; /* NaN if not recorded */
} vod_mean_loads;

/* The means over a point's buckets, and the highest of their peaks. False once the policy has no
 * more points. */
bool vod_timeline_point(const vod_timeline *timeline, size_t policy, size_t index,
                        vod_mean_loads *loads);

#endif
