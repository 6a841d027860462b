#include "report/run/means.h"

#include "model/support/memory.h"

#include <math.h>

enum { MOST_POINTS = 10000, MOST_LIVE_POINTS = 1000 };

const char *const vod_total_names[VOD_TOTALS] = {
    "requests",       "hits",         "demand_seconds", "cache_seconds",
    "server_seconds", "fill_seconds", "server_bytes",   "fill_bytes"};

double vod_mean_total(const vod_run *run, size_t policy, size_t total) {
    double sum = 0;
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_summary *of = &run->results[r * run->policy_count + policy].summary;
        const double values[VOD_TOTALS] = {
            (double)of->requests, (double)of->hits, of->demand_seconds, of->cache_seconds,
            of->server_seconds,   of->fill_seconds, of->server_bytes,   of->fill_bytes};
        sum += values[total];
    }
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

bool vod_timeline_point(const vod_timeline *timeline, size_t policy, size_t index,
                        vod_bucket *point) {
    const vod_run *run = timeline->run;
    const size_t first = index * timeline->buckets_per_point;
    double seconds = 0;
    *point = (vod_bucket){0};
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        const size_t end = VOD_MIN(first + timeline->buckets_per_point, result->bucket_count);
        for (size_t i = first; i < end; i++) {
            const vod_bucket *bucket = &result->buckets[i];
            point->start_seconds = result->buckets[first].start_seconds;
            point->length_seconds =
                fmax(point->length_seconds,
                     bucket->start_seconds - point->start_seconds + bucket->length_seconds);
            point->demand += bucket->demand * bucket->length_seconds;
            point->cache_load += bucket->cache_load * bucket->length_seconds;
            point->server_load += bucket->server_load * bucket->length_seconds;
            point->fill_load += bucket->fill_load * bucket->length_seconds;
            point->peak_server_load = fmax(point->peak_server_load, bucket->peak_server_load);
            seconds += bucket->length_seconds;
        }
    }
    if (!(seconds > 0))
        return false;
    point->demand /= seconds;
    point->cache_load /= seconds;
    point->server_load /= seconds;
    point->fill_load /= seconds;
    return true;
}
