
#include "report/run/loads.h"

#include "report/charts/scale.h"
#include "report/run/means.h"

#include <stdio.h>
#include <time.h>

static vod_axis time_axis(const vod_timeline *timeline, vod_word *label) {
    static const struct {
        const char *name;
        double seconds;
    } units[] = {{"Days", 86400}, {"Hours", 3600}, {"Minutes", 60}, {"Seconds", 1}};
    size_t unit = 0;
    while (units[unit].seconds > 1 && timeline->end_seconds < 3 * units[unit].seconds)
        unit++;
    const double origin = timeline->run->origin_unix_seconds;
    const bool dated = fabs(origin) < 1e11;
    const time_t whole = dated ? (time_t)floor(origin) : 0;
    struct tm parts;
    char start[32] = "the start";
    if (dated && gmtime_r(&whole, &parts))
        strftime(start, sizeof start, "%Y-%m-%d %H:%M UTC", &parts);
    snprintf(label->text, sizeof label->text, "%s from %s", units[unit].name, start);
    return (vod_axis){.label = label->text,
                      .max = timeline->end_seconds / units[unit].seconds,
                      .unit_seconds = units[unit].seconds,
                      .origin_unix_seconds = dated ? origin : 0};
}

void vod_load_chart(const vod_run *run, vod_load_part part, vod_chart *chart, vod_word *x_label) {
    static const char *const titles[] = {"Total load over time", "Streaming over time",
                                         "Fill over time"};
    static const char *const labels[] = {"Streaming plus fill (streams)",
                                         "Server to peers (streams)", "Server to caches (streams)"};
    const vod_timeline timeline = vod_timeline_of(run);
    const vod_axis x = time_axis(&timeline, x_label);
    *chart = (vod_chart){.title = titles[part],
                         .x = x,
                         .y = {.label = labels[part]},
                         .shade_until = run->warmup_seconds / x.unit_seconds,
                         .shade_label = run->warmup_seconds > 0 ? "warm-up" : NULL};
    vod_bucket point;
    if (part != VOD_LOAD_FILL) {
        vod_chart_series(chart, "no caches (demand)", VOD_MARK_DASHED, VOD_STYLE_NEUTRAL);
        for (size_t i = 0; vod_timeline_point(&timeline, timeline.furthest, i, &point); i++)
            vod_chart_point(chart, point.start_seconds / x.unit_seconds, point.demand);
    }
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        vod_chart_policy(chart, &run->results[policy], VOD_MARK_LINE, policy);
        for (size_t i = 0; vod_timeline_point(&timeline, policy, i, &point); i++)
            vod_chart_point(chart, point.start_seconds / x.unit_seconds,
                            (part == VOD_LOAD_FILL ? 0 : point.server_load) +
                                (part == VOD_LOAD_STREAMING ? 0 : point.fill_load));
    }
}

static void add_over_time(const vod_section *section, vod_load_part part, const char *id,
                          const char *meaning) {
    const vod_run *run = section->run;
    const double seconds = (double)vod_timeline_of(run).buckets_per_point * run->interval_seconds;
    char caption[400];
    snprintf(caption, sizeof caption, "%s The data are means over %s%s.", meaning,
             vod_format_seconds(seconds).text,
             run->replication_count > 1 ? ", and over the replications" : "");
    vod_chart chart;
    vod_word x_label;
    vod_load_chart(run, part, &chart, &x_label);
    vod_section_figure(section, id, &chart, caption);
}

static vod_chart bars_by_policy(const vod_section *section, const char *title, const char *values) {
    vod_chart chart = {.title = title, .x = {.label = "Policy"}, .y = {.label = values}};
    for (size_t i = 0; i < section->run->policy_count; i++)
        vod_chart_category(&chart, section->names[section->order[i]]);
    return chart;
}

/* Each bar has the interval of `spread`, or none in a stack's first part. */
static void add_bars(const vod_section *section, vod_chart *chart, const char *name, int style,
                     vod_metric metric, vod_metric spread) {
    const bool inner = chart->stacked && chart->series_count == 0;
    vod_chart_series(chart, name, VOD_MARK_BARS, style);
    for (size_t i = 0; i < section->run->policy_count; i++) {
        const size_t policy = section->order[i];
        vod_chart_estimate(
            chart, (double)i,
            (vod_estimate){vod_run_estimate(section->run, policy, metric).mean,
                           inner ? NAN : vod_run_estimate(section->run, policy, spread).margin});
    }
}

void vod_section_loads(const vod_section *section) {
    vod_page_section(section->html, "Load over time");
    add_over_time(section, VOD_LOAD_TOTAL, "load",
                  "The gap below the dashed line is what the caches save.");

    vod_page_section(section->html, "Streaming against fill");
    vod_chart chart = bars_by_policy(section, "What the server sends", "Mean load (streams)");
    chart.stacked = true;
    add_bars(section, &chart, "streaming to peers", 0, VOD_METRIC_SERVER_LOAD,
             VOD_METRIC_SERVER_LOAD);
    add_bars(section, &chart, "fill to caches", 1, VOD_METRIC_FILL_LOAD, VOD_METRIC_TOTAL_LOAD);
    vod_section_figure(
        section, "split", &chart,
        "The number is the total. A miss that fills a cache as it plays counts as streaming.");
    add_over_time(section, VOD_LOAD_STREAMING, "streaming", "What the caches could not serve.");
    add_over_time(section, VOD_LOAD_FILL, "fill", "Fill counts at the instant it is ordered.");

    vod_page_section(section->html, "Mean, 95th percentile and peak");
    chart = bars_by_policy(section, "What the server must be sized for", "Load (streams)");
    add_bars(section, &chart, "mean total", 5, VOD_METRIC_TOTAL_LOAD, VOD_METRIC_TOTAL_LOAD);
    add_bars(section, &chart, "95th percentile of total", 0, VOD_METRIC_P95_TOTAL_LOAD,
             VOD_METRIC_P95_TOTAL_LOAD);
    add_bars(section, &chart, "peak streaming", 3, VOD_METRIC_PEAK_SERVER_LOAD,
             VOD_METRIC_PEAK_SERVER_LOAD);
    vod_section_figure(
        section, "peaks", &chart,
        "The percentile is over buckets and includes fill, as transit is billed. The "
        "peak is the busiest instant and leaves fill out, so it can be the lower.");
}
