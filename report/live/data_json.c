#include "report/live/data_json.h"

#include "model/estimate.h"
#include "model/support/memory.h"
#include "report/run/timeline.h"

#include <math.h>

static void add_number(vod_buffer *json, const char *name, const char *suffix, double value) {
    vod_buffer_printf(json, "\"%s%s\":", name, suffix);
    vod_buffer_json_number(json, value);
    vod_buffer_add(json, ",");
}

static void add_text(vod_buffer *json, const char *name, const char *text) {
    vod_buffer_printf(json, "\"%s\":", name);
    vod_buffer_json(json, text ? text : "");
    vod_buffer_add(json, ",");
}

static void add_totals(vod_buffer *json, const vod_run *run, size_t policy) {
    static const char *const names[] = {
        "reached_seconds", "measured_seconds", "requests",       "hits",
        "demand_seconds",  "cache_seconds",    "server_seconds", "fill_seconds"};
    double sums[VOD_COUNT(names)] = {0};
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        const vod_summary *summary = &result->summary;
        const vod_bucket last =
            result->bucket_count ? result->buckets[result->bucket_count - 1] : (vod_bucket){0};
        const double values[VOD_COUNT(names)] = {last.start_seconds + last.length_seconds,
                                                 summary->measured_seconds,
                                                 (double)summary->requests,
                                                 (double)summary->hits,
                                                 summary->demand_seconds,
                                                 summary->cache_seconds,
                                                 summary->server_seconds,
                                                 summary->fill_seconds};
        for (size_t i = 0; i < VOD_COUNT(names); i++)
            sums[i] += values[i];
    }
    for (size_t i = 0; i < VOD_COUNT(names); i++)
        add_number(json, names[i], "", sums[i] / (double)run->replication_count);
}

static void add_metrics(vod_buffer *json, const vod_run *run, size_t policy) {
    for (vod_metric metric = 0; metric <= VOD_METRIC_OFFLOAD; metric++) {
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        add_number(json, vod_metric_name(metric), "", estimate.mean);
        add_number(json, vod_metric_name(metric), "_ci95", estimate.margin);
    }
}

static void add_series(vod_buffer *json, const vod_timeline *timeline, size_t policy) {
    static const char *const names[] = {"t", "demand", "server_load", "fill_load"};
    for (size_t column = 0; column < VOD_COUNT(names); column++) {
        vod_buffer_printf(json, "%s\"%s\":[", column ? "]," : "\"series\":{", names[column]);
        vod_bucket point;
        for (size_t i = 0; vod_timeline_point(timeline, policy, i, &point); i++) {
            const double value = (const double[]){point.start_seconds, point.demand,
                                                  point.server_load, point.fill_load}[column];
            vod_buffer_printf(json, isfinite(value) ? "%s%.12g" : "%snull", i ? "," : "", value);
        }
    }
    vod_buffer_add(json, "]}");
}

void vod_figures_json(const vod_run *run, vod_buffer *json) {
    const vod_timeline timeline = vod_timeline_of(run);
    vod_buffer_add(json, "{");
    add_text(json, "status", vod_run_status_name(run->status));
    add_text(json, "label", run->label);
    add_text(json, "started_at", run->started_at);
    add_number(json, "replications", "", (double)run->replication_count);
    add_number(json, "warmup_seconds", "", run->warmup_seconds);
    add_number(json, "origin_unix_seconds", "", run->origin_unix_seconds);
    add_number(json, "point_seconds", "",
               (double)timeline.buckets_per_point * run->interval_seconds);
    vod_buffer_add(json, "\"policies\":[");
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        vod_buffer_add(json, policy ? ",\n{" : "\n{");
        add_text(json, "policy", run->results[policy].policy);
        add_number(json, "sees_future", "", run->results[policy].sees_future);
        add_totals(json, run, policy);
        add_metrics(json, run, policy);
        add_series(json, &timeline, policy);
        vod_buffer_add(json, "}");
    }
    vod_buffer_add(json, "]}\n");
}
