#include "report/run/provenance.h"

#include "report/charts/scale.h"

#include <inttypes.h>

static void add_fact(vod_buffer *html, const char *name, const char *value) {
    if (!value || !*value)
        return;
    vod_page_row(html, name, false);
    vod_page_cell(html, value);
}

static void begin_facts(vod_buffer *html, const char *summary) {
    vod_buffer_add(html, "<details class=\"facts\">");
    vod_page_element(html, "summary", NULL, summary);
    vod_page_table(html, (const char *const[]){"Name", "Value", NULL});
}

static void end_facts(vod_buffer *html) {
    vod_page_table_end(html);
    vod_buffer_add(html, "</details>\n");
}

/* Of the replications' notes, the first one's, and a later warning of a kind not yet shown. */
static void add_policy_notes(const vod_section *section, size_t policy) {
    const vod_run *run = section->run;
    vod_notes warned = {0};
    vod_error ignored;
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_result *result = &run->results[r * run->policy_count + policy];
        for (size_t i = 0; i < result->notes.count; i++) {
            const vod_note *note = &result->notes.items[i];
            const bool warning = vod_warning_of(note) && !vod_notes_find(&warned, note->name);
            if (!*note->text || (r > 0 && !warning))
                continue;
            if (run->replication_count > 1)
                vod_page_printf(section->html, "li", NULL, "%s, seed %" PRIu64 ": %s",
                                result->policy, result->seed, note->text);
            else
                vod_page_printf(section->html, "li", NULL, "%s: %s", result->policy, note->text);
            section->html->failed |=
                warning && !vod_notes_put(&warned, note->name, 0, "", &ignored);
        }
    }
    vod_notes_free(&warned);
}

static void add_origin(const vod_run *run, vod_buffer *html) {
    begin_facts(html, "Origin of the results");
    add_fact(html, "status", vod_run_status_name(run->status));
    add_fact(html, "started at", run->started_at);
    if (run->status != VOD_RUN_RUNNING)
        add_fact(html, "took", vod_format_seconds(run->wall_seconds).text);
    add_fact(html, "vodemu version", run->version);
    add_fact(html, "fingerprint", run->fingerprint);
    for (size_t i = 0; i < run->notes.count; i++)
        if (vod_is_checksum(&run->notes.items[i]))
            add_fact(html, "input checksum", run->notes.items[i].text);
    end_facts(html);
}

void vod_section_provenance(const vod_section *section) {
    const vod_run *run = section->run;
    vod_buffer *html = section->html;
    vod_page_section(html, "Notes and parameters");
    vod_buffer_add(html, "<ul class=\"notes\">");
    for (size_t i = 0; i < run->notes.count; i++)
        if (*run->notes.items[i].text && !vod_is_checksum(&run->notes.items[i]))
            vod_page_element(html, "li", NULL, run->notes.items[i].text);
    for (size_t policy = 0; policy < run->policy_count; policy++)
        add_policy_notes(section, policy);
    vod_buffer_add(html, "</ul>\n");
    begin_facts(html, "Parameters");
    for (size_t i = 0; i < run->parameters.count; i++)
        add_fact(html, run->parameters.items[i].name, run->parameters.items[i].value);
    end_facts(html);
    add_origin(run, html);
}
