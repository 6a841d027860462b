#include "report/run/run_page.h"

#include "model/support/memory.h"
#include "report/run/answer.h"
#include "report/run/loads.h"
#include "report/run/provenance.h"
#include "report/run/storage.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* Ties keep the order typed, and a policy with nothing measured comes last. */
static bool rank_policies(vod_section *section) {
    vod_error ignored;
    const size_t count = section->run->policy_count;
    double *loads = vod_alloc(count, sizeof *loads, &ignored);
    for (size_t policy = 0; loads && policy < count; policy++) {
        const double load = vod_run_estimate(section->run, policy, VOD_METRIC_TOTAL_LOAD).mean;
        loads[policy] = isnan(load) ? INFINITY : load;
        size_t place = policy;
        for (; place > 0 && loads[section->order[place - 1]] > loads[policy]; place--)
            section->order[place] = section->order[place - 1];
        section->order[place] = policy;
    }
    const bool ok = loads != NULL;
    free(loads);
    return ok;
}

static void write_sections(const vod_run *run, const char *id_prefix, bool all, vod_buffer *html) {
    vod_error ignored;
    vod_section section = {run, html, id_prefix,
                           .order = vod_alloc(run->policy_count, sizeof *section.order, &ignored),
                           .names = vod_alloc(run->policy_count, sizeof *section.names, &ignored)};
    bool ok = section.order && section.names && rank_policies(&section);
    for (size_t policy = 0; ok && policy < run->policy_count; policy++) {
        vod_buffer name = {0};
        vod_name_policy(&name, &run->results[policy]);
        section.names[policy] = name.bytes;
        ok = name.bytes && !name.failed;
    }
    if (ok)
        vod_section_answer(&section);
    if (ok && all) {
        vod_section_loads(&section);
        vod_section_storage(&section);
        vod_section_provenance(&section);
    }
    html->failed |= !ok;
    for (size_t policy = 0; section.names && policy < run->policy_count; policy++)
        free(section.names[policy]);
    free(section.names);
    free(section.order);
}

void vod_run_page_sections(const vod_run *run, const char *id_prefix, vod_buffer *html) {
    write_sections(run, id_prefix, true, html);
}

void vod_run_page_answer(const vod_run *run, vod_buffer *html) {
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

void vod_run_page(const vod_run *run, vod_buffer *html) {
    vod_buffer subtitle = {0};
    add_subtitle(&subtitle, run);
    vod_page_begin(html, run->label && *run->label ? run->label : "Server load by policy",
                   vod_buffer_text(&subtitle));
    if (run->status == VOD_RUN_RUNNING)
        vod_buffer_add(html,
                       "<p class=\"live\">Live: the run is in progress, and this page follows "
                       "it. The figures are also in <a href=\"data.json\">data.json</a>.</p>");
    vod_run_page_sections(run, "", html);
    vod_page_end(html);
    html->failed |= subtitle.failed;
    vod_buffer_free(&subtitle);
}
