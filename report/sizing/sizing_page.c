#include "report/sizing/sizing_page.h"

#include "report/charts/scale.h"
#include "report/run/provenance.h"
#include "report/sizing/curve_charts.h"
#include "report/sizing/verdict.h"

#include <stdio.h>
#include <string.h>

static void begin_page(const vod_sizing *sizing, vod_buffer *html) {
    const vod_run *run = sizing->points->run;
    const char *trace = vod_settings_find(&run->parameters, "trace");
    const char *segment = vod_settings_find(&run->parameters, "segment");
    vod_buffer subtitle = {0};
    vod_buffer_printf(&subtitle, "%s · %s · %s cache%s%s%s",
                      !trace                    ? "generated workload"
                      : strcmp(trace, "-") == 0 ? "trace from standard input"
                                                : trace,
                      vod_format_seconds(run->results->summary.measured_seconds).text,
                      vod_format_grouped(sizing->question.edges, 0).text,
                      sizing->question.edges == 1 ? "" : "s", segment ? " · segments of " : "",
                      segment ? segment : "");
    vod_page_begin(html, *run->label ? run->label : "How much storage, and which policy",
                   vod_buffer_text(&subtitle));
    html->failed |= subtitle.failed;
    vod_buffer_free(&subtitle);
}

static void add_answer(const vod_sizing *sizing, vod_buffer *html) {
    const vod_notes *notes = &sizing->points->run->notes;
    vod_buffer paragraphs = {0};
    vod_sizing_verdict(sizing, &paragraphs);
    vod_buffer_add(html, "<section class=\"answer\">");
    for (size_t at = 0; !paragraphs.failed && at < paragraphs.length;
         at += strlen(paragraphs.bytes + at) + 1)
        (at == 0 ? vod_page_section : vod_page_text)(html, paragraphs.bytes + at);
    for (size_t i = 0; i < notes->count; i++)
        if (vod_warning_of(&notes->items[i]))
            vod_page_printf(html, "p", "warning", "Warning: %s", vod_warning_of(&notes->items[i]));
    vod_buffer_add(html, "</section>\n");
    html->failed |= paragraphs.failed;
    vod_buffer_free(&paragraphs);
}

static void begin_table(const vod_sizing *sizing, vod_buffer *html) {
    const char *unit = vod_rate_unit_of(sizing->question.demand_p95_gbps).name;
    vod_word p95, mean;
    snprintf(p95.text, sizeof p95.text, "95th percentile (%s)", unit);
    snprintf(mean.text, sizeof mean.text, "Mean load (%s)", unit);
    vod_page_table(html, (const char *const[]){
                             "Policy", sizing->question.edges > 1 ? "Each cache" : "Capacity",
                             "Byte offload", p95.text, mean.text, "Fetch hits", "Run",
                             sizing->has_prices ? "Cost a month" : NULL, NULL});
}

static void add_row(const vod_sizing *sizing, const vod_size_point *point, bool best,
                    vod_buffer *html) {
    const double unit = vod_rate_unit_of(sizing->question.demand_p95_gbps).per_gbps;
    const int decimals = vod_value_decimals(sizing->question.demand_p95_gbps * unit / 10);
    vod_buffer name = {0};
    vod_name_policy(&name, point->run->results);
    vod_page_row(html, vod_buffer_text(&name), best);
    vod_page_element(html, "td", "number", vod_format_bytes(point->at.capacity_bytes).text);
    vod_page_number(html, 100 * point->offload.mean, 100 * point->offload.margin, 1, "%");
    vod_page_number(html, unit * point->p95_gbps.mean, unit * point->p95_gbps.margin, decimals, "");
    vod_page_number(html, unit * vod_run_estimate(point->run, 0, VOD_METRIC_TOTAL_GBPS).mean, NAN,
                    decimals, "");
    vod_page_number(html, 100 * vod_run_estimate(point->run, 0, VOD_METRIC_FETCH_HIT_RATIO).mean,
                    NAN, 1, "%");
    vod_page_number(html, (double)point->run->id, NAN, 0, "");
    if (sizing->has_prices)
        vod_page_number(html, point->cost, NAN, vod_value_decimals(sizing->bare_cost / 10), "");
    html->failed |= name.failed;
    vod_buffer_free(&name);
}

static void add_least_capacities(const vod_sizing *sizing, vod_buffer *html) {
    double least = INFINITY;
    bool any = false;
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        any |= curve->least != NULL;
        if (curve->least && vod_result_is_candidate(curve->policy))
            least = fmin(least, curve->least->at.capacity_bytes);
    }
    if (!any)
        return;
    vod_page_section(html, "The least capacity that meets the target");
    begin_table(sizing, html);
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_point *point = sizing->curves[i].least;
        if (point)
            add_row(sizing, point, sizing->curve_count > 1 && point->at.capacity_bytes == least,
                    html);
    }
    vod_page_table_end(html);
}

static void add_all_points(const vod_sizing *sizing, vod_buffer *html) {
    vod_page_section(html, "Every point");
    vod_page_element(html, "p", "aside",
                     "Each point is a stored run, which vodemu report draws over time when it is "
                     "given the run's number.");
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        vod_buffer_add(html, "<details>");
        vod_page_element(html, "summary", NULL, curve->policy->policy);
        begin_table(sizing, html);
        for (const vod_size_point *at = curve->points; at < curve->points + curve->count; at++)
            add_row(sizing, at,
                    at == sizing->cheapest || (sizing->has_target && at == curve->least), html);
        vod_page_table_end(html);
        vod_buffer_add(html, "</details>\n");
    }
}

void vod_sizing_page(const vod_sizing *sizing, vod_buffer *html) {
    begin_page(sizing, html);
    add_answer(sizing, html);
    vod_sizing_charts(sizing, html);
    if (sizing->has_target)
        add_least_capacities(sizing, html);
    add_all_points(sizing, html);
    const vod_size_curve *first = sizing->curves;
    const vod_size_point *shown = sizing->cheapest                     ? sizing->cheapest
                                  : sizing->has_target && first->least ? first->least
                                                                       : first->best;
    vod_section_provenance(&(vod_section){shown->run, html});
    vod_page_end(html);
}
