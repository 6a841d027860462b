#include "report/live/data_json.h"

#include "model/estimate.h"
#include "model/support/memory.h"
#include "report/run/means.h"

#include <math.h>
#include <stdio.h>

static void add_totals(vod_buffer *json, const vod_run *run, size_t policy) {
    static const char *const names[] = {
        "measured_seconds", "requests",       "hits",
        "demand_seconds",   "cache_seconds",  "server_seconds",
        "fill_seconds",     "server_bytes",   "fill_bytes",
        "demand_bytes",     "fetches",        "fetch_hits",
        "overflow_seconds", "parent_seconds", "internal_fill_seconds"};
    double reached = 0;
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        const vod_bucket last =
            result->bucket_count ? result->buckets[result->bucket_count - 1] : (vod_bucket){0};
        reached += last.start_seconds + last.length_seconds;
    }
    vod_buffer_json_number_field(json, "reached_seconds", reached / (double)run->replication_count);
    for (size_t i = 0; i < VOD_COUNT(names); i++)
        vod_buffer_json_number_field(json, names[i], vod_mean_total(run, policy, names[i]));
}

static void add_metrics(vod_buffer *json, const vod_run *run, size_t policy) {
    for (vod_metric metric = 0; vod_metric_name(metric); metric++) {
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        vod_buffer_json_number_field(json, vod_metric_name(metric), estimate.mean);
        char margin[64];
        snprintf(margin, sizeof margin, "%s_ci95", vod_metric_name(metric));
        vod_buffer_json_number_field(json, margin, estimate.margin);
    }
}

static void add_series(vod_buffer *json, const vod_timeline *timeline, size_t policy) {
    static const char *const names[] = {"t",         "demand",        "server_load",
                                        "fill_load", "demand_gbps",   "server_gbps",
                                        "fill_gbps", "overflow_gbps", "parent_gbps"};
    for (size_t column = 0; column < VOD_COUNT(names); column++) {
        vod_buffer_printf(json, "%s\"%s\":[", column ? "]," : "\"series\":{", names[column]);
        vod_mean_loads point;
        for (size_t i = 0; vod_timeline_point(timeline, policy, i, &point); i++) {
            const double value = (const double[]){point.streams.start_seconds,
                                                  point.streams.demand,
                                                  point.streams.server_load,
                                                  point.streams.fill_load,
                                                  point.demand_gbps,
                                                  point.server_gbps,
                                                  point.fill_gbps,
                                                  point.overflow_gbps,
                                                  point.parent_gbps}[column];
            vod_buffer_printf(json, isfinite(value) ? "%s%.12g" : "%snull", i ? "," : "", value);
        }
    }
    vod_buffer_add(json, "]}");
}

void vod_data_json(const vod_run *run, vod_buffer *json) {
    const vod_timeline timeline = vod_timeline_of(run);
    vod_buffer_add(json, "{");
    vod_buffer_json_text_field(json, "status", vod_run_status_name(run->status));
    vod_buffer_json_text_field(json, "label", run->label);
    vod_buffer_json_text_field(json, "started_at", run->started_at);
    vod_buffer_json_number_field(json, "replications", (double)run->replication_count);
    vod_buffer_json_number_field(json, "warmup_seconds", run->warmup_seconds);
    vod_buffer_json_number_field(json, "origin_unix_seconds", run->origin_unix_seconds);
    vod_buffer_json_number_field(json, "point_seconds",
                                 (double)timeline.buckets_per_point * run->interval_seconds);
    vod_buffer_add(json, "\"policies\":[");
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        vod_buffer_add(json, policy ? ",\n{" : "\n{");
        vod_buffer_json_text_field(json, "policy", run->results[policy].policy);
        vod_buffer_json_number_field(json, "sees_future", run->results[policy].sees_future);
        add_totals(json, run, policy);
        add_metrics(json, run, policy);
        vod_buffer_json_number_field(json, "observed",
                                     vod_result_is_observed(&run->results[policy]));
        add_series(json, &timeline, policy);
        vod_buffer_add(json, "}");
    }
    vod_buffer_add(json, "]}\n");
}
