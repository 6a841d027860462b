#include "report/run/positions.h"

#include "model/figures.h"
#include "model/support/memory.h"
#include "report/charts/scale.h"
#include "report/charts/strip.h"

#include <stdio.h>

enum { MOST_VIDEOS = 12 }; /* a screen of rows; the view video_positions has the rest */

/* One video under one policy, in the first replication. */
typedef struct {
    const char *video; /* NULL when the policy has no record of it */
    vod_strip copies;
    double most_copies, held_seconds;
} holding;

static bool has_positions(const vod_result *result) {
    const vod_figures *figures = vod_figures_of(result);
    return figures && figures->stretch_count > 0 && !vod_result_is_observed(result);
}

static holding holding_of(const vod_result *result, int rank) {
    holding found = {0};
    const vod_figures *figures = vod_figures_of(result);
    const vod_held_stretch *end = figures->stretches + figures->stretch_count;
    for (const vod_held_stretch *one = figures->stretches; one < end; one++)
        if (one->rank == rank)
            found.copies.length = fmax(found.copies.length, one->to_seconds);
    for (const vod_held_stretch *one = figures->stretches; one < end; one++) {
        if (one->rank != rank)
            continue;
        found.video = one->video;
        found.most_copies = fmax(found.most_copies, one->copies);
        found.held_seconds += fmin(one->copies, 1) * (one->to_seconds - one->from_seconds);
        vod_strip_add(&found.copies, one->from_seconds, one->to_seconds, one->copies);
    }
    return found;
}

static void add_cell(vod_buffer *html, const holding *held, double top) {
    char text[3 * sizeof(vod_word)] = "none held";
    if (held->most_copies > 0)
        snprintf(text, sizeof text, "%.3g%% held, up to %.3g %s",
                 100 * held->held_seconds / held->copies.length, held->most_copies,
                 held->most_copies == 1 ? "copy" : "copies");
    vod_strip_cell(&held->copies, top, text, html);
}

static void add_video(const vod_section *section, int rank) {
    const vod_run *run = section->run;
    vod_buffer name = {0};
    double top = 1;
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        if (!has_positions(&run->results[policy]))
            continue;
        const holding held = holding_of(&run->results[policy], rank);
        top = fmax(top, held.most_copies);
        if (held.video && name.length == 0)
            vod_buffer_printf(&name, "#%d %s (%s)", rank, held.video,
                              vod_format_seconds(held.copies.length).text);
    }
    if (name.length > 0)
        vod_page_row(section->html, name.bytes, false);
    for (size_t i = 0; name.length > 0 && i < run->policy_count; i++) {
        if (!has_positions(&run->results[section->order[i]]))
            continue;
        const holding held = holding_of(&run->results[section->order[i]], rank);
        add_cell(section->html, &held, top);
    }
    section->html->failed |= name.failed;
    vod_buffer_free(&name);
}

void vod_section_positions(const vod_section *section) {
    const vod_run *run = section->run;
    vod_error ignored;
    const char **headings = vod_alloc(run->policy_count + 2, sizeof *headings, &ignored);
    section->html->failed |= !headings;
    size_t count = 0;
    for (size_t i = 0; headings && i < run->policy_count; i++)
        if (has_positions(&run->results[section->order[i]]))
            headings[++count] = section->names[section->order[i]];
    if (count > 0) {
        headings[0] = "Rank, video and length";
        vod_page_section(section->html, "What is held of the popular videos");
        vod_page_table(section->html, headings);
        for (int rank = 1; rank <= MOST_VIDEOS; rank++)
            add_video(section, rank);
        vod_page_table_end(section->html);
        vod_page_printf(section->html, "p", "aside",
                        "Each strip runs from a video's start to its end. Its height is the copies "
                        "in all caches but parents when the run ends, on one scale along a row.%s",
                        run->replication_count > 1 ? " This is the first replication." : "");
    }
    free((void *)headings);
}
