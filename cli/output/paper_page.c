/* The page, and its figures. */
#include "cli/output/paper_page.h"

#include "cli/output/curve_chart.h"
#include "cli/output/paper_extensions.h"
#include "cli/output/paper_table.h"
#include "model/support/memory.h"
#include "report/page.h"

#include <stdio.h>

static const struct {
    const char *section; /* NULL to go on with the last */
    const char *name, *title;
    int audience;
    unsigned chosen;
    double most_copies;
    const char *caption;
} curve_figures[] = {
    {"One video, policy by policy", "fixed-whole", "Fixed whole storage, 20 peers", VOD_PAPER_20,
     CLI_CURVE_FIXED_WHOLE | CLI_CURVE_LOWER_BOUND, VOD_PAPER_CACHES,
     "Whole copies in random caches, of 50, with 4 links a peer. Both curves are exact."},
    {NULL, "fixed-fractional", "Fixed fractional storage, 20 peers", VOD_PAPER_20,
     CLI_CURVE_FIXED_FRACTIONAL, VOD_PAPER_CACHES,
     "The same fraction in every cache. A quarter of the video in each serves every peer."},
    {NULL, "adaptive-whole", "Adaptive whole storage, 20 peers", VOD_PAPER_20,
     CLI_CURVE_ADAPTIVE_WHOLE | CLI_CURVE_UPPER_BOUND, 15,
     "The best whole copies lie between greedy peeling and the bound. Bands are 95% intervals "
     "over random graphs."},
    {NULL, "adaptive-fractional", "Adaptive fractional storage, 20 peers", VOD_PAPER_20,
     CLI_CURVE_ADAPTIVE_FRACTIONAL, 15, "The optimum of the linear program, to a proven 0.01%."},
    {"One video, policies compared", "compare-20", "The four policies, 20 peers", VOD_PAPER_20,
     CLI_CURVE_POLICIES | CLI_CURVE_AS_SHARE, 30,
     "With few peers, whole copies in the right caches come close to the optimum."},
    {NULL, "compare-100", "The four policies, 100 peers", VOD_PAPER_100,
     CLI_CURVE_POLICIES | CLI_CURVE_AS_SHARE, 30,
     "Adaptive whole and fixed fractional are the one pair of curves that can cross."},
    {NULL, "compare-2000", "The four policies, 2,000 peers", VOD_PAPER_2000,
     CLI_CURVE_POLICIES | CLI_CURVE_AS_SHARE, 30,
     "With many peers every cache sees much the same demand, and adapting gains little."},
    {NULL, "hull-200", "The hybrid's concave hull, 200 peers", VOD_PAPER_200,
     CLI_CURVE_FIXED_FRACTIONAL | CLI_CURVE_ADAPTIVE_WHOLE | CLI_CURVE_HULL, 20,
     "The fixed fractional curve is the straight one; the paper's text has the two swapped."}};

static void add_curves(cli_paper_files *out) {
    for (size_t i = 0; i < VOD_COUNT(curve_figures); i++) {
        const vod_curves *curves = &out->findings->curves[curve_figures[i].audience];
        if (curve_figures[i].section)
            vod_page_section(out->html, curve_figures[i].section);
        vod_chart chart = cli_curve_chart(curves, curve_figures[i].title, curve_figures[i].chosen,
                                          curve_figures[i].most_copies);
        char caption[256];
        if (curve_figures[i].chosen & CLI_CURVE_HULL)
            snprintf(caption, sizeof caption, "%s The gap Δ is %.1f peers, at %.1f copies.",
                     curve_figures[i].caption, curves->delta, curves->delta_copies);
        else
            snprintf(caption, sizeof caption, "%s", curve_figures[i].caption);
        cli_paper_figure(out, curve_figures[i].name, &chart, caption);
    }
}

static const vod_axis rank_axis = {"Video (rank by popularity)", .log = true, .min = 1,
                                   .max = VOD_PAPER_VIDEOS};

static vod_chart copies_chart(const vod_findings *findings, const char *title, int first,
                              int last) {
    vod_chart chart = {.title = title, .x = rank_axis, .y = {.label = "Stored (copies)"}};
    for (int row = first; row <= last; row++) {
        vod_chart_series(&chart, vod_paper_published[row].policy, VOD_MARK_LINE, row);
        for (vod_video video = 0; video < VOD_PAPER_VIDEOS; video++)
            vod_chart_point(&chart, video + 1, findings->rows[row].copies[video]);
    }
    return chart;
}

static void add_choices(cli_paper_files *out) {
    static const struct {
        vod_held held;
        const char *name;
        int style;
    } choices[] = {{VOD_HELD_FRACTIONAL, "fixed fractional", CLI_STYLE_FIXED_FRACTIONAL},
                   {VOD_HELD_WHOLE, "adaptive whole", CLI_STYLE_ADAPTIVE_WHOLE},
                   {VOD_HELD_NOT, "not stored", VOD_STYLE_NEUTRAL}};
    vod_chart chart = {.title = "The hybrid's choice for each video",
                       .x = rank_axis,
                       .y = {.label = "Demand (peers)", .log = true}};
    unsigned counts[VOD_COUNT(choices)] = {0};
    for (size_t i = 0; i < VOD_COUNT(choices); i++) {
        vod_chart_series(&chart, choices[i].name, VOD_MARK_POINTS, choices[i].style);
        for (vod_video video = 0; video < VOD_PAPER_VIDEOS; video++)
            if (out->findings->held[video] == choices[i].held) {
                vod_chart_point(&chart, video + 1, out->findings->viewers[video]);
                counts[i]++;
            }
    }
    char caption[128];
    snprintf(caption, sizeof caption,
             "Under the first seed, %u videos are held in fractions, %u whole and %u not at all.",
             counts[0], counts[1], counts[2]);
    cli_paper_figure(out, "hybrid-choices", &chart, caption);
}

static void add_placements(cli_paper_files *out) {
    const char *caption =
        "Means over the seeds, with pooled storage. Many last whole copies would serve equally "
        "many peers; the more popular videos get them, which leaves a step.";
    vod_page_section(out->html, "Many videos");
    vod_chart chart = copies_chart(out->findings, "Copies of each video", VOD_PAPER_FIXED_WHOLE,
                                   VOD_PAPER_ADAPTIVE_FRACTIONAL);
    cli_paper_figure(out, "copies", &chart, caption);
    chart = copies_chart(out->findings, "Copies of each video under the hybrid", VOD_PAPER_HYBRID,
                         VOD_PAPER_HYBRID);
    cli_paper_figure(out, "hybrid-copies", &chart, caption);
    add_choices(out);
}

static void add_race(cli_paper_files *out, bool one_video) {
    static const char *const names[2][2] = {{"default, per cache", "Algorithm 2, per cache"},
                                            {"default, pooled", "Algorithm 2, pooled"}};
    vod_chart chart = {
        .title = one_video ? "Convergence: one video, 100 peers, 5 copies"
                           : "Convergence: the system of Table I",
        .x = {.label = "Work (iterations)", .log = true},
        .y = {.label = "Proven gap (% of the bound)", .log = true, .min = 1e-4, .max = 100}};
    for (int i = 0; i < 4; i++) {
        const int solver = i / 2, pooled = 1 - i % 2;
        const struct vod_lp_progress *progress =
            &out->findings->races[one_video][pooled].solvers[solver];
        vod_chart_series(&chart, names[pooled][solver], VOD_MARK_JOINED, i);
        for (size_t step = 0; step < progress->count; step++)
            vod_chart_point(&chart, progress->steps[step].iterations,
                            100 * vod_lp_gap(progress->steps[step]));
    }
    cli_paper_figure(out, one_video ? "convergence-one-video" : "convergence", &chart,
                     one_video
                         ? "Per cache, each holds a tenth of the video, which is soon proven best."
                         : "The gap between the best placement so far and the best bound. "
                           "Algorithm 2 circles the optimum, so it is judged by its mean path.");
}

bool cli_paper_write(const vod_findings *findings, const char *folder, vod_buffer *html,
                     vod_error *error) {
    cli_paper_files out = {findings, folder, html, error, true};
    vod_buffer csv = {0};
    cli_paper_table_csv(findings, &csv);
    cli_paper_save(&out, "table1", "csv", &csv);
    vod_page_begin(html, "The paper's results, computed afresh",
                   "Yang and Hajek, \"Single Video Performance Analysis for Video-on-Demand "
                   "Systems\"");
    cli_paper_table_html(findings, html);
    add_curves(&out);
    add_placements(&out);
    vod_page_section(html, "The two solvers");
    add_race(&out, false);
    add_race(&out, true);
    cli_paper_extensions(&out);
    vod_page_end(html);
    return out.ok;
}
