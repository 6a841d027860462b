#include "report/run/section.h"

#include <stdio.h>
#include <string.h>

void vod_name_policy(vod_buffer *text, const vod_result *result) {
    vod_buffer_printf(text, "%s%s", result->policy,
                      result->sees_future              ? " (sees the future)"
                      : vod_result_is_observed(result) ? " (what really happened)"
                                                       : "");
}

void vod_name_point(vod_buffer *text, const vod_settings *point, const char *except) {
    const char *comma = "";
    for (size_t i = 0; i < point->count; i++) {
        if (except && strcmp(point->items[i].name, except) == 0)
            continue;
        vod_buffer_printf(text, "%s%s=%s", comma, point->items[i].name, point->items[i].value);
        comma = ", ";
    }
}

const char *vod_warning_of(const vod_note *note) {
    static const char start[] = "warning: ";
    return strncmp(note->text, start, strlen(start)) == 0 ? note->text + strlen(start) : NULL;
}

bool vod_is_checksum(const vod_note *note) {
    return strncmp(note->name, "checksum_", strlen("checksum_")) == 0;
}

void vod_chart_policy(vod_chart *chart, const vod_result *result, vod_mark mark, size_t style) {
    vod_buffer name = {0};
    vod_name_policy(&name, result);
    vod_chart_series(chart, vod_buffer_text(&name), mark, (int)style);
    chart->failed |= name.failed;
    vod_buffer_free(&name);
}

void vod_chart_estimate(vod_chart *chart, double x, vod_estimate estimate) {
    vod_chart_interval(chart, x, estimate.mean, estimate.mean - estimate.margin,
                       estimate.mean + estimate.margin);
}

size_t vod_section_leader(const vod_section *section) {
    const size_t count = section->run->policy_count, best = vod_run_best(section->run, count);
    return best < count ? best : section->order[0];
}

vod_chart vod_section_bars(const vod_section *section, const char *title, const char *values) {
    vod_chart chart = {.title = title, .x = {.label = "Policy"}, .y = {.label = values}};
    for (size_t i = 0; i < section->run->policy_count; i++)
        vod_chart_category(&chart, section->names[section->order[i]]);
    return chart;
}

void vod_section_figure(const vod_section *section, const char *id, vod_chart *chart,
                        const char *caption) {
    char full_id[96];
    snprintf(full_id, sizeof full_id, "%s%s", section->id_prefix, id);
    vod_page_figure(section->html, full_id, chart, caption);
}
