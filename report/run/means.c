#include "report/run/means.h"

#include "model/estimate.h"
#include "model/support/memory.h"

#include <math.h>

enum { MOST_POINTS = 10000, MOST_LIVE_POINTS = 1000 };

double vod_mean_total(const vod_run *run, size_t policy, const char *name) {
    double sum = 0;
    for (size_t r = 0; r < run->replication_count; r++)
        sum += vod_result_metric(&run->results[r * run->policy_count + policy], name);
    return sum / (double)run->replication_count;
}

vod_timeline vod_timeline_of(const vod_run *run) {
    vod_timeline timeline = {run};
    size_t buckets = 1;
    for (size_t i = 0; i < run->policy_count * run->replication_count; i++) {
        const vod_result *result = &run->results[i];
        if (result->bucket_count == 0)
            continue;
        const vod_bucket *last = &result->buckets[result->bucket_count - 1];
        buckets = VOD_MAX(buckets, result->bucket_count);
        if (last->start_seconds + last->length_seconds > timeline.end_seconds) {
            timeline.end_seconds = last->start_seconds + last->length_seconds;
            timeline.furthest = i % run->policy_count;
        }
    }
    const size_t most = run->status == VOD_RUN_RUNNING ? MOST_LIVE_POINTS : MOST_POINTS;
    timeline.buckets_per_point = (buckets + most - 1) / most;
    return timeline;
}

static void add_bucket(vod_mean_loads *sums, const vod_result *result, size_t index,
                       double weight) {
    static const vod_bucket_figures unrecorded = {.demand_gbps = NAN,
                                                  .server_gbps = NAN,
                                                  .fill_gbps = NAN,
                                                  .overflow_gbps = NAN,
                                                  .parent_gbps = NAN};
    const vod_figures *figures = vod_figures_of(result);
    const vod_bucket_figures *more =
        figures && figures->buckets ? &figures->buckets[index] : &unrecorded;
    const vod_bucket *bucket = &result->buckets[index];
    sums->streams.demand += weight * bucket->demand;
    sums->streams.cache_load += weight * bucket->cache_load;
    sums->streams.server_load += weight * bucket->server_load;
    sums->streams.fill_load += weight * bucket->fill_load;
    sums->streams.peak_server_load = fmax(sums->streams.peak_server_load, bucket->peak_server_load);
    sums->demand_gbps += weight * more->demand_gbps;
    sums->server_gbps += weight * more->server_gbps;
    sums->fill_gbps += weight * more->fill_gbps;
    sums->overflow_gbps += weight * more->overflow_gbps;
    sums->parent_gbps += weight * more->parent_gbps;
}

bool vod_timeline_point(const vod_timeline *timeline, size_t policy, size_t index,
                        vod_mean_loads *loads) {
    const vod_run *run = timeline->run;
    const size_t first = index * timeline->buckets_per_point,
                 end = first + timeline->buckets_per_point;
    double seconds = 0;
    *loads = (vod_mean_loads){0};
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        double covered = 0;
        for (size_t i = first; i < VOD_MIN(end, result->bucket_count); i++) {
            loads->streams.start_seconds = result->buckets[first].start_seconds;
            covered += result->buckets[i].length_seconds;
        }
        loads->streams.length_seconds = fmax(loads->streams.length_seconds, covered);
        seconds += covered;
    }
    for (size_t r = 0; seconds > 0 && r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        for (size_t i = first; i < VOD_MIN(end, result->bucket_count); i++)
            add_bucket(loads, result, i, result->buckets[i].length_seconds / seconds);
    }
    return seconds > 0;
}
