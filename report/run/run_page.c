#include "report/run/run_page.h"

#include "model/figures.h"
#include "model/support/memory.h"
#include "report/run/answer.h"
#include "report/run/flows.h"
#include "report/run/loads.h"
#include "report/run/positions.h"
#include "report/run/provenance.h"
#include "report/run/saturation.h"
#include "report/run/storage.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

static double load_of(const vod_section *section, size_t policy) {
    const double load = vod_run_estimate(section->run, policy, section->means->total).mean;
    return isnan(load) ? INFINITY : load;
}

void vod_run_page_sections(const vod_run *run, const char *id_prefix, bool all, vod_buffer *html) {
    vod_error ignored;
    vod_section section = {run,
                           html,
                           id_prefix,
                           vod_measure_of(run),
                           vod_measure_over_time(run),
                           .order = vod_alloc(run->policy_count, sizeof *section.order, &ignored),
                           .names = vod_alloc(run->policy_count, sizeof *section.names, &ignored)};
    bool ok = section.order && section.names;
    for (size_t policy = 0; ok && policy < run->policy_count; policy++) {
        /* Ties keep the order typed, and a policy with nothing measured comes last. */
        size_t place = policy;
        for (; place > 0 && load_of(&section, section.order[place - 1]) >
                                load_of(&section, policy) * (1 + VOD_LEVEL_SHARE);
             place--)
            section.order[place] = section.order[place - 1];
        section.order[place] = policy;
        vod_buffer name = {0};
        vod_name_policy(&name, &run->results[policy]);
        section.names[policy] = name.bytes;
        ok = name.bytes && !name.failed;
    }
    if (ok)
        vod_section_answer(&section);
    if (ok && all) {
        vod_section_loads(&section);
        vod_section_flows(&section);
        vod_section_saturation(&section);
        vod_section_positions(&section);
        vod_section_storage(&section);
        vod_section_provenance(&section);
    }
    html->failed |= !ok;
    for (size_t policy = 0; section.names && policy < run->policy_count; policy++)
        free(section.names[policy]);
    free(section.names);
    free(section.order);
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
    vod_run_page_sections(run, "", true, html);
    vod_page_end(html);
    html->failed |= subtitle.failed;
    vod_buffer_free(&subtitle);
}
