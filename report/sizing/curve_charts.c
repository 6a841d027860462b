#include "report/sizing/curve_charts.h"

#include "model/support/macros.h"
#include "report/charts/scale.h"
#include "report/run/section.h"
#include "report/sizing/verdict.h"

#include <stdio.h>

/* From this ratio of the largest capacity to the smallest, their axis is logarithmic. */
enum { LOG_RATIO = 20 };

typedef struct {
    const char *name;
    double value; /* NaN leaves the line out */
} level;

typedef struct {
    const char *id, *title, *label, *caption;
    vod_estimate (*value)(const vod_size_point *point);
    double factor; /* from the values and levels to the unit of the label */
    level levels[3];
} figure;

typedef struct {
    double least, most; /* of the capacities that the axis shows, in bytes */
    double unit;
    bool log;
    vod_word label;
} capacity_axis;

static bool is_answer(const vod_sizing *sizing, const vod_size_curve *curve,
                      const vod_size_point *point) {
    return (sizing->has_target && point == curve->least) || point == sizing->cheapest;
}

/* A search crowds its points, so only what it found is drawn. */
static bool is_drawn(const vod_sizing *sizing, const vod_size_curve *curve,
                     const vod_size_point *point) {
    return point->at.searched == 0 || is_answer(sizing, curve, point);
}

static capacity_axis fit_axis(const vod_sizing *sizing) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB", "PB"};
    capacity_axis axis = {.least = INFINITY, .unit = 1};
    double lowest = INFINITY;
    for (const vod_size_curve *curve = sizing->curves; curve < sizing->curves + sizing->curve_count;
         curve++)
        for (size_t i = 0; i < curve->count; i++) {
            if (!is_drawn(sizing, curve, &curve->points[i]))
                continue;
            const double bytes = curve->points[i].at.capacity_bytes;
            axis.least = bytes > 0 ? fmin(axis.least, bytes) : axis.least;
            axis.most = fmax(axis.most, bytes);
            lowest = fmin(lowest, bytes);
        }
    axis.log = axis.most >= LOG_RATIO * axis.least;
    axis.least = axis.log ? axis.least : lowest;
    size_t unit = 0;
    for (; unit + 1 < VOD_COUNT(units) && axis.most >= 5000 * axis.unit; unit++)
        axis.unit *= 1000;
    snprintf(axis.label.text, sizeof axis.label.text, "Capacity%s (%s)",
             sizing->question.edges > 1 ? " of each cache" : "", units[unit]);
    return axis;
}

static void add_figure(const vod_sizing *sizing, const figure *what, vod_buffer *html) {
    const capacity_axis axis = fit_axis(sizing);
    vod_chart chart = {.title = what->title,
                       .x = {.label = axis.label.text, .log = axis.log},
                       .y = {.label = what->label}};
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        vod_chart_policy(&chart, curve->policy, VOD_MARK_JOINED, i);
        for (const vod_size_point *at = curve->points; at < curve->points + curve->count; at++) {
            if (at->at.capacity_bytes < axis.least || !is_drawn(sizing, curve, at))
                continue;
            vod_chart_estimate(&chart, at->at.capacity_bytes / axis.unit,
                               vod_estimate_times(what->value(at), what->factor));
            vod_chart_label(&chart, "%s%s", vod_format_bytes(at->at.capacity_bytes).text,
                            at == sizing->cheapest         ? ", the cheapest"
                            : is_answer(sizing, curve, at) ? ", the least that meets the target"
                                                           : "");
        }
    }
    for (size_t i = 0; i < VOD_COUNT(what->levels) && what->levels[i].name; i++) {
        if (isnan(what->levels[i].value))
            continue;
        vod_chart_series(&chart, what->levels[i].name, VOD_MARK_DASHED,
                         i == 0 ? VOD_STYLE_NEUTRAL : (int)(sizing->curve_count + i));
        vod_chart_point(&chart, axis.least / axis.unit, what->levels[i].value * what->factor);
        vod_chart_point(&chart, axis.most / axis.unit, what->levels[i].value * what->factor);
    }
    vod_page_figure(html, what->id, &chart, what->caption);
}

static vod_estimate offload_of(const vod_size_point *point) {
    return point->offload;
}

static vod_estimate p95_of(const vod_size_point *point) {
    return point->p95_gbps;
}

static vod_estimate cost_of(const vod_size_point *point) {
    return (vod_estimate){point->cost, NAN};
}

void vod_sizing_charts(const vod_sizing *sizing, vod_buffer *html) {
    const vod_size_question *question = &sizing->question;
    const vod_rate_unit rate = vod_rate_unit_of(question->demand_p95_gbps);
    vod_word load;
    snprintf(load.text, sizeof load.text, "Streaming plus fill (%s)", rate.name);
    char buckets[128];
    snprintf(buckets, sizeof buckets, "The percentile is over means of %s (--interval).",
             vod_format_seconds(sizing->points->run->interval_seconds).text);
    const figure offload = {"size-offload",
                            "Offload against capacity",
                            "Bytes taken off the server (%)",
                            sizing->points->run->replication_count > 1
                                ? "Fill counts as load on the server. Whiskers are 95% intervals."
                                : "Fill counts as load on the server.",
                            offload_of,
                            100,
                            {{"the most that any cache could", question->most_offload},
                             {"target", question->target_offload},
                             {"the real cache", question->observed_offload}}};
    const figure p95 = {
        "size-p95",
        "The server's 95th percentile against capacity",
        load.text,
        buckets,
        p95_of,
        rate.per_gbps,
        {{"no caches", question->demand_p95_gbps}, {"target", question->target_p95_gbps}}};
    const figure cost = {"size-cost",
                         "Cost against capacity",
                         "Storage plus traffic, a month",
                         "A month is 730 hours of the same load.",
                         cost_of,
                         1,
                         {{"no caches", sizing->bare_cost}}};
    const bool cost_first = sizing->has_prices && !sizing->has_target;
    if (cost_first)
        add_figure(sizing, &cost, html);
    add_figure(sizing, &offload, html);
    add_figure(sizing, &p95, html);
    if (sizing->has_prices && !cost_first)
        add_figure(sizing, &cost, html);
}
