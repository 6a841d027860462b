/* Which of a run's figures people are shown, and in which unit. */
#ifndef VODEMU_REPORT_RUN_MEASURE_H
#define VODEMU_REPORT_RUN_MEASURE_H

#include "model/estimate.h"

/* The loads in one unit. */
typedef struct {
    const char *unit;
    vod_metric demand, server, fill, total, p95_total, peak_server, peak_total, offload;
} vod_measure;

extern const vod_measure vod_in_streams, vod_in_gbps;

/* Streams where all play at --bitrate, and so say the same as bytes; otherwise Gbit/s. */
const vod_measure *vod_measure_of(const vod_run *run);
/* The same for series, percentiles and peaks, which a run of format 1 has only in streams. */
const vod_measure *vod_measure_over_time(const vod_run *run);

/* False for the figures of segments, bandwidth, timed fill, parents or the lower bound in a run
 * without them. */
bool vod_metric_applies(const vod_run *run, vod_metric metric);

/* The lower bound as a total load. NaN without one, and in streams where bitrates differ. */
double vod_bound_load(const vod_run *run, const vod_measure *measure);

/* The place of the observed result among the policies, or policy_count. */
size_t vod_run_observed(const vod_run *run);
/* A policy's byte offload minus the observed one, in percentage points. */
double vod_points_from_observed(const vod_run *run, size_t policy);
/* The candidate for which that is nearest to zero, or policy_count. */
size_t vod_nearest_to_observed(const vod_run *run);

#endif
