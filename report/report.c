#include "report/report.h"

#include "model/support/memory.h"
#include "report/comparison/cases.h"
#include "report/comparison/charts.h"
#include "report/comparison/related_runs.h"
#include "report/run/run_page.h"
#include "report/run/section.h"
#include "report/sizing/sizing_page.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { MOST_DETAILED_RUNS = 8 };

static char *finish(vod_buffer *html, bool ok, vod_error *error) {
    if (ok && vod_buffer_check(html, error))
        return html->bytes;
    vod_buffer_free(html);
    return NULL;
}

char *vod_report_run(const vod_run *run, vod_error *error) {
    vod_buffer html = {0};
    const bool ok = (run->results && run->policy_count > 0 && run->replication_count > 0) ||
                    vod_fail(error, "the run has no results to report");
    if (ok)
        vod_run_page(run, &html);
    return finish(&html, ok, error);
}

/* What sets the runs apart besides the varied options, so that no chart hides a second cause. */
static void add_differences(vod_buffer *text, const vod_run *runs, size_t count, bool sweep) {
    vod_error ignored;
    vod_settings seen = {0};
    bool inputs = false, versions = false;
    for (size_t i = 1; i < count; i++) {
        inputs |= strcmp(runs[i].input_checksum, runs[0].input_checksum) != 0;
        versions |= strcmp(runs[i].version, runs[0].version) != 0;
        for (size_t side = 0; side < 2; side++) {
            const vod_settings *parameters = &runs[side * i].parameters;
            for (size_t p = 0; p < parameters->count; p++) {
                const char *name = parameters->items[p].name;
                if (!vod_settings_find(&seen, name) &&
                    !(sweep && vod_settings_find(&runs[0].varied, name)) &&
                    !vod_same_parameter(&runs[0], &runs[i], name))
                    text->failed |= !vod_settings_add(&seen, name, "", &ignored);
            }
        }
    }
    text->failed |= (inputs && !vod_settings_add(&seen, "their input files", "", &ignored)) ||
                    (versions && !vod_settings_add(&seen, "the version of vodemu", "", &ignored));
    for (size_t i = 0; i < seen.count; i++)
        vod_buffer_printf(text, "%s%s",
                          i > 0   ? ", "
                          : sweep ? " · they also differ in "
                                  : " · they differ in ",
                          seen.items[i].name);
    vod_settings_free(&seen);
}

static void begin_page(const vod_run *runs, size_t count, bool sweep, vod_buffer *html) {
    const char *label = runs[0].label;
    for (size_t i = 1; i < count; i++)
        label = strcmp(runs[i].label, label) == 0 ? label : "";
    vod_buffer subtitle = {0};
    vod_buffer_printf(&subtitle, "%zu runs", count);
    for (size_t i = 0; sweep && i < runs[0].varied.count; i++)
        vod_buffer_printf(&subtitle, "%s%s", i ? ", " : " over ", runs[0].varied.items[i].name);
    add_differences(&subtitle, runs, count, sweep);
    vod_page_begin(html,
                   *label  ? label
                   : sweep ? "Server load across a sweep"
                           : "Server load across runs",
                   vod_buffer_text(&subtitle));
    html->failed |= subtitle.failed;
    vod_buffer_free(&subtitle);
}

static bool add_detail(vod_db *db, int64_t id, vod_buffer *html, vod_error *error) {
    vod_run run;
    if (!vod_db_load(db, id, &run, error))
        return false;
    char prefix[32];
    snprintf(prefix, sizeof prefix, "run-%" PRId64 "-", run.id);
    vod_buffer point = {0};
    vod_name_point(&point, &run.varied, NULL);
    vod_buffer_add(html, "<details class=\"run\">");
    vod_page_printf(html, "summary", NULL, "Run %" PRId64 "%s%s%s", run.id,
                    point.length || *run.label ? ": " : "",
                    point.length ? vod_buffer_text(&point) : run.label,
                    run.status == VOD_RUN_COMPLETE ? "" : " (interrupted)");
    vod_run_page_sections(&run, prefix, true, html);
    vod_buffer_add(html, "</details>\n");
    html->failed |= point.failed;
    vod_buffer_free(&point);
    vod_run_free(&run);
    return true;
}

static void add_overview(const vod_comparison *comparison, vod_buffer *html) {
    /* A sweep over policies alone is one comparison, like a single run's. */
    if (comparison->count == 1) {
        vod_run_page_sections(&comparison->cases[0].run, "", false, html);
    } else {
        vod_comparison_answer(comparison, html);
        vod_comparison_charts(comparison, html);
        vod_comparison_table(comparison, html);
    }
}

static bool add_comparison(vod_db *db, const vod_run *runs, size_t count, vod_buffer *html,
                           vod_error *error) {
    vod_comparison comparison;
    bool ok = vod_comparison_open(&comparison, runs, count, error);
    if (ok) {
        vod_comparison_sort(&comparison);
        begin_page(runs, count, comparison.sweep, html);
        add_overview(&comparison, html);
    }
    vod_comparison_free(&comparison);
    const bool all = count <= MOST_DETAILED_RUNS;
    vod_page_section(html, all ? "Each run in full" : "The last run in full");
    if (!all)
        vod_page_text(html, "For another, give its id to vodemu report.");
    for (size_t i = all ? 0 : count - 1; ok && i < count; i++)
        ok = add_detail(db, runs[i].id, html, error);
    vod_page_end(html);
    return ok;
}

static bool add_sizing(const vod_run *runs, size_t count, vod_buffer *html, vod_error *error) {
    vod_sizing sizing;
    const bool ok = vod_sizing_open(&sizing, runs, count, error);
    if (ok)
        vod_sizing_page(&sizing, html);
    vod_sizing_free(&sizing);
    return ok;
}

char *vod_report_stored(vod_db *db, const int64_t *ids, size_t count, vod_error *error) {
    vod_buffer html = {0};
    vod_run *runs = vod_alloc(count, sizeof *runs, error);
    bool ok = runs && (count > 0 || vod_fail(error, "there is no run to report"));
    for (size_t i = 0; ok && i < count; i++)
        ok = (count == 1 ? vod_db_load : vod_db_load_summary)(db, ids[i], &runs[i], error);
    if (ok && count == 1)
        vod_run_page(&runs[0], &html);
    else if (ok && vod_is_sizing(runs, count))
        ok = add_sizing(runs, count, &html, error);
    else if (ok)
        ok = add_comparison(db, runs, count, &html, error);
    for (size_t i = 0; runs && i < count; i++)
        vod_run_free(&runs[i]);
    free(runs);
    return finish(&html, ok, error);
}

bool vod_report_find_sweep(vod_db *db, int64_t id, int64_t **ids, size_t *count, vod_error *error) {
    vod_run anchor;
    *ids = NULL;
    bool ok = vod_db_load_summary(db, id, &anchor, error) && vod_db_list(db, ids, count, error);
    if (ok && anchor.varied.count > 0) {
        ok = vod_keep_sweep(db, &anchor, *ids, count, error);
    } else if (ok && *count > 0) {
        (*ids)[0] = anchor.id;
        *count = 1;
    }
    vod_run_free(&anchor);
    if (!ok) {
        free(*ids);
        *ids = NULL;
        *count = 0;
    }
    return ok;
}
