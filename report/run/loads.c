
#include "report/run/loads.h"

#include "report/charts/scale.h"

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

vod_chart vod_time_chart(const vod_timeline *timeline, const char *title, const char *y_label,
                         vod_word *x_label) {
    const vod_axis x = time_axis(timeline, x_label);
    const double warmup = timeline->run->warmup_seconds;
    return (vod_chart){.title = title,
                       .x = x,
                       .y = {.label = y_label},
                       .shade_until = warmup / x.unit_seconds,
                       .shade_label = warmup > 0 ? "warm-up" : NULL};
}

static double part_of(const vod_mean_loads *loads, vod_load_part part, bool gbps) {
    const double server = gbps ? loads->server_gbps : loads->streams.server_load;
    const double fill = gbps ? loads->fill_gbps : loads->streams.fill_load;
    return (const double[]){server + fill, server, fill, loads->overflow_gbps}[part];
}

void vod_load_chart(const vod_run *run, vod_load_part part, vod_chart *chart, vod_word *x_label) {
    static const struct {
        const char *title, *in_streams, *in_gbps;
    } texts[] = {
        {"Total load over time", "Streaming plus fill (streams)", "Streaming plus fill (Gbit/s)"},
        {"Streaming over time", "Server to peers (streams)", "Server to peers (Gbit/s)"},
        {"Fill over time", "Server to caches (streams)", "Server to caches (Gbit/s)"},
        {"Overflow over time", NULL, "Overflow to the server (Gbit/s)"}};
    const bool gbps = !texts[part].in_streams || vod_measure_over_time(run) == &vod_in_gbps;
    const vod_timeline timeline = vod_timeline_of(run);
    *chart = vod_time_chart(&timeline, texts[part].title,
                            gbps ? texts[part].in_gbps : texts[part].in_streams, x_label);
    const double unit = chart->x.unit_seconds;
    vod_mean_loads point;
    if (part == VOD_LOAD_TOTAL || part == VOD_LOAD_STREAMING) {
        vod_chart_series(chart, "no caches (demand)", VOD_MARK_DASHED, VOD_STYLE_NEUTRAL);
        for (size_t i = 0; vod_timeline_point(&timeline, timeline.furthest, i, &point); i++)
            vod_chart_point(chart, point.streams.start_seconds / unit,
                            gbps ? point.demand_gbps : point.streams.demand);
    }
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        vod_chart_policy(chart, &run->results[policy], VOD_MARK_LINE, policy);
        for (size_t i = 0; vod_timeline_point(&timeline, policy, i, &point); i++)
            vod_chart_point(chart, point.streams.start_seconds / unit, part_of(&point, part, gbps));
    }
}

void vod_section_load(const vod_section *section, vod_load_part part, const char *id,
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

static void add_split(const vod_section *section) {
    const vod_measure *means = section->means;
    vod_chart chart =
        vod_section_bars(section, "What the server sends",
                         means == &vod_in_gbps ? "Mean load (Gbit/s)" : "Mean load (streams)");
    chart.stacked = true;
    add_bars(section, &chart, "streaming to peers", 0, means->server, means->server);
    add_bars(section, &chart, "fill to caches", 1, means->fill, means->total);
    vod_section_figure(
        section, "split", &chart,
        "The number is the total. A miss that fills a cache as it plays counts as streaming.");
}

static void add_peaks(const vod_section *section, bool timed_fill) {
    const vod_measure *in = section->over_time;
    vod_chart chart = vod_section_bars(section, "What the server must be sized for",
                                       in == &vod_in_gbps ? "Load (Gbit/s)" : "Load (streams)");
    add_bars(section, &chart, "mean total", 5, in->total, in->total);
    add_bars(section, &chart, "95th percentile of total", 0, in->p95_total, in->p95_total);
    add_bars(section, &chart, "peak streaming", 3, in->peak_server, in->peak_server);
    if (timed_fill)
        add_bars(section, &chart, "peak with fill", 4, in->peak_total, in->peak_total);
    vod_section_figure(
        section, "peaks", &chart,
        timed_fill ? "The percentile is over buckets and includes fill, as transit is billed. A "
                     "peak is the busiest instant; that with fill counts the fill that takes time."
                   : "The percentile is over buckets and includes fill, as transit is billed. The "
                     "peak is the busiest instant and leaves fill out, so it can be the lower.");
}

void vod_section_loads(const vod_section *section) {
    const bool timed_fill = vod_metric_applies(section->run, VOD_METRIC_PEAK_TOTAL_LOAD);
    vod_page_section(section->html, "Load over time");
    vod_section_load(section, VOD_LOAD_TOTAL, "load",
                     "The gap below the dashed line is what the caches save.");
    vod_page_section(section->html, "Streaming against fill");
    add_split(section);
    vod_section_load(section, VOD_LOAD_STREAMING, "streaming", "What the caches could not serve.");
    vod_section_load(section, VOD_LOAD_FILL, "fill",
                     timed_fill ? "Fill at a limited rate counts as it flows."
                                : "Fill counts at the instant it is ordered.");
    vod_page_section(section->html, "Mean, 95th percentile and peak");
    add_peaks(section, timed_fill);
}
