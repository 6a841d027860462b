#include "report/run/run_page.h"

#include "model/support/memory.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

void vod_name_policy(vod_buffer *text, const vod_result *result) {
    vod_buffer_printf(text, "%s%s", result->policy,
                      result->sees_future ? " (sees the future)" : "");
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

void vod_sheet_figure(const vod_sheet *sheet, const char *id, vod_chart *chart,
                      const char *caption) {
    char full_id[96];
    snprintf(full_id, sizeof full_id, "%s%s", sheet->id_prefix, id);
    vod_page_figure(sheet->html, full_id, chart, caption);
    vod_chart_free(chart);
}

/* Ties keep the order typed, and a policy with nothing measured comes last. */
static bool rank_policies(vod_sheet *sheet) {
    vod_error ignored;
    const size_t count = sheet->run->policy_count;
    double *loads = vod_alloc(count, sizeof *loads, &ignored);
    for (size_t policy = 0; loads && policy < count; policy++) {
        const double load = vod_run_estimate(sheet->run, policy, VOD_METRIC_TOTAL_LOAD).mean;
        loads[policy] = isnan(load) ? INFINITY : load;
        size_t place = policy;
        for (; place > 0 && loads[sheet->order[place - 1]] > loads[policy]; place--)
            sheet->order[place] = sheet->order[place - 1];
        sheet->order[place] = policy;
    }
    const bool ok = loads != NULL;
    free(loads);
    return ok;
}

static void write_sections(const vod_run *run, const char *id_prefix, bool all, vod_buffer *html) {
    vod_error ignored;
    vod_sheet sheet = {run, html, id_prefix,
                       .order = vod_alloc(run->policy_count, sizeof *sheet.order, &ignored),
                       .names = vod_alloc(run->policy_count, sizeof *sheet.names, &ignored)};
    bool ok = sheet.order && sheet.names && rank_policies(&sheet);
    for (size_t policy = 0; ok && policy < run->policy_count; policy++) {
        vod_buffer name = {0};
        vod_name_policy(&name, &run->results[policy]);
        sheet.names[policy] = name.bytes;
        ok = name.bytes && !name.failed;
    }
    if (ok)
        vod_sheet_answer(&sheet);
    if (ok && all) {
        vod_sheet_loads(&sheet);
        vod_sheet_storage(&sheet);
        vod_sheet_record(&sheet);
    }
    html->failed |= !ok;
    for (size_t policy = 0; sheet.names && policy < run->policy_count; policy++)
        free(sheet.names[policy]);
    free(sheet.names);
    free(sheet.order);
}

void vod_sheet_write(const vod_run *run, const char *id_prefix, vod_buffer *html) {
    write_sections(run, id_prefix, true, html);
}

void vod_sheet_write_answer(const vod_run *run, vod_buffer *html) {
    write_sections(run, "", false, html);
}

static void add_subtitle(vod_buffer *text, const vod_run *run) {
    const char *trace = vod_settings_find(&run->parameters, "trace");
    const vod_note *system = vod_notes_find(&run->notes, "capacity_bytes");
    if (run->id > 0)
        vod_buffer_printf(text, "Run %" PRId64 " · ", run->id);
    vod_name_point(text, &run->varied, NULL);
    vod_buffer_printf(text, "%s%s", run->varied.count ? " · " : "",
                      !trace                    ? "generated workload"
                      : strcmp(trace, "-") == 0 ? "trace from standard input"
                                                : trace);
    if (system)
        vod_buffer_printf(text, " · %s", system->text);
}

void vod_sheet_page(const vod_run *run, vod_buffer *html) {
    vod_buffer subtitle = {0};
    add_subtitle(&subtitle, run);
    vod_page_begin(html, run->label && *run->label ? run->label : "Server load by policy",
                   vod_buffer_text(&subtitle));
    if (run->status == VOD_RUN_RUNNING)
        vod_buffer_add(html,
                       "<p class=\"live\">Live: the run is in progress, and this page follows "
                       "it. The figures are also in <a href=\"data.json\">data.json</a>.</p>");
    vod_sheet_write(run, "", html);
    vod_page_end(html);
    html->failed |= subtitle.failed;
    vod_buffer_free(&subtitle);
}
