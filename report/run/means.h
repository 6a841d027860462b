/* A run's totals, and its buckets as a series of bounded length, averaged over replications. */
#ifndef VODEMU_REPORT_RUN_MEANS_H
#define VODEMU_REPORT_RUN_MEANS_H

#include "model/results.h"

/* The counts and amounts of a vod_summary, under their names in CSV and JSON. */
enum { VOD_TOTALS = 8 };
extern const char *const vod_total_names[VOD_TOTALS];
double vod_mean_total(const vod_run *run, size_t policy, size_t total);

typedef struct {
    const vod_run *run;
    size_t buckets_per_point;
    double end_seconds;
    size_t furthest; /* the policy that has reached the latest time */
} vod_timeline;

/* At most 10,000 points, or 1,000 for a run in progress. */
vod_timeline vod_timeline_of(const vod_run *run);

/* The means over a point's buckets, and the highest of their peaks. False once the policy has no
 * more points. */
bool vod_timeline_point(const vod_timeline *timeline, size_t policy, size_t index,
                        vod_bucket *point);

#endif
