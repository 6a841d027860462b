#include "cli/output/paper_table.h"

#include "cli/output/run_table.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "report/page.h"

#include <math.h>
#include <stdio.h>

enum { FIELDS = 9 };
static const char *const field_names[FIELDS] = {
    "published",    "published_share",  "served",           "served_margin", "share_of_bound",
    "share_margin", "served_per_cache", "per_cache_margin", "expected"};

static double field(const vod_findings *findings, size_t index, size_t column) {
    const vod_published *paper = &vod_paper_published[index];
    const vod_paper_row *row = &findings->rows[index];
    const double values[FIELDS] = {paper->served,       paper->share,          row->served.mean,
                                   row->served.margin,  row->share.mean,       row->share.margin,
                                   row->per_cache.mean, row->per_cache.margin, row->expected};
    return values[column];
}

static bool finish_for_programs(const vod_findings *findings, cli_table *table, vod_error *error) {
    cli_table_column(table, "policy", NULL);
    for (size_t column = 0; column < FIELDS; column++)
        cli_table_column(table, field_names[column], NULL);
    for (size_t row = 0; row < VOD_PAPER_ROWS; row++) {
        cli_table_text(table, vod_paper_published[row].policy);
        for (size_t column = 0; column < FIELDS; column++)
            cli_table_number(table, field(findings, row, column), 0);
    }
    return cli_table_finish(table, true, error);
}

void cli_paper_table_csv(const vod_findings *findings, vod_buffer *csv) {
    vod_error ignored;
    csv->failed |= !finish_for_programs(findings, &(cli_table){CLI_FORMAT_CSV, csv}, &ignored);
}

static void add_for_people(const vod_findings *findings, cli_table *table) {
    static const char *const headings[] = {"policy",        "published",          "served,\npooled",
                                           "of the\nbound", "served,\nper cache", "expected"};
    for (size_t i = 0; i < VOD_COUNT(headings); i++)
        cli_table_column(table, headings[i], headings[i]);
    for (size_t i = 0; i < VOD_PAPER_ROWS; i++) {
        const vod_paper_row *row = &findings->rows[i];
        cli_table_text(table, i == VOD_PAPER_ORACLE ? "fixed-fractional:popularity=oracle *"
                                                    : vod_paper_published[i].policy);
        cli_table_number(table, vod_paper_published[i].served, 0);
        cli_table_estimate(table, row->served, 0);
        cli_table_percent(table, row->share.mean, 1);
        cli_table_estimate(table, row->per_cache, 0);
        cli_table_number(table, row->expected, 0);
    }
}

bool cli_paper_table_print(const vod_findings *findings, cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    if (format != CLI_FORMAT_TABLE)
        return finish_for_programs(findings, &table, error);
    add_for_people(findings, &table);
    if (!cli_table_finish(&table, true, error))
        return false;
    fputs("\n" CLI_FUTURE_FOOTNOTE, stdout);
    fflush(stdout);
    return true;
}

static void add_figure(vod_buffer *html, double value, int decimals, const char *unit) {
    if (isnan(value))
        vod_page_cell(html, "");
    else
        vod_page_number(html, value, NAN, decimals, unit);
}

#define PEERS(value) vod_format_grouped(value, 0).text

static void explain(const vod_findings *findings, vod_buffer *html) {
    const vod_published *paper = vod_paper_published;
    const vod_paper_row *rows = findings->rows;
    const double best = paper[VOD_PAPER_ADAPTIVE_FRACTIONAL].served;
    vod_page_section(html, "Where the paper differs, and why");
    vod_page_printf(
        html, "p", NULL,
        "Fixed whole: the published %s is not the expectation, which is %s. It is the lower "
        "bound of Proposition IV.1, which comes to %s.",
        PEERS(paper[VOD_PAPER_FIXED_WHOLE].served),
        vod_format_grouped(rows[VOD_PAPER_FIXED_WHOLE].expected, 2).text,
        vod_format_grouped(findings->fixed_whole_bound, 2).text);
    vod_page_printf(
        html, "p", NULL,
        "Fixed fractional: the published %s is %s above the expectation. Ranking the videos "
        "by the requests actually drawn, which a fixed policy cannot know, gives %s (the "
        "last row) and would account for much of that.",
        PEERS(paper[VOD_PAPER_FIXED_FRACTIONAL].served),
        PEERS(paper[VOD_PAPER_FIXED_FRACTIONAL].served - rows[VOD_PAPER_FIXED_FRACTIONAL].expected),
        PEERS(rows[VOD_PAPER_ORACLE].served.mean));
    vod_page_printf(
        html, "p", NULL,
        "The published shares of those two rows, %.1f%% and %.1f%%, do not follow from the "
        "published counts, which give %.1f%% and %.1f%%.",
        100 * paper[VOD_PAPER_FIXED_WHOLE].share, 100 * paper[VOD_PAPER_FIXED_FRACTIONAL].share,
        100 * paper[VOD_PAPER_FIXED_WHOLE].served / best,
        100 * paper[VOD_PAPER_FIXED_FRACTIONAL].served / best);
    vod_page_printf(
        html, "p", NULL,
        "The adaptive rows of the paper seem to come from one draw of the demand and the links, "
        "and "
        "one draw strays further than the mean of several. Ours differ from them by %+.2f%% "
        "(adaptive whole), %+.2f%% (adaptive fractional) and %+.2f%% (hybrid).",
        100 * (rows[VOD_PAPER_ADAPTIVE_WHOLE].served.mean / paper[VOD_PAPER_ADAPTIVE_WHOLE].served -
               1),
        100 * (rows[VOD_PAPER_ADAPTIVE_FRACTIONAL].served.mean / best - 1),
        100 * (rows[VOD_PAPER_HYBRID].served.mean / paper[VOD_PAPER_HYBRID].served - 1));
    vod_page_printf(
        html, "p", NULL,
        "Hybrid: Algorithm 4 adds whole copies, but the fractional curve has its corner at "
        "%g copies, so our hull keeps that corner. The paper's bound on what it loses, "
        "Δ(m*), was at most %.3g peers. That leaves out a last part of a copy; with it, the "
        "hybrid served at most %.3g peers fewer than its hulls.",
        (double)VOD_PAPER_CACHES / VOD_PAPER_LINKS, findings->widest_delta,
        findings->widest_shortfall);
    vod_page_text(html, "The paper fills the caches for free. 'vodemu run' charges for that, and "
                        "then the adaptive policies' gain can turn into a loss.");
}

void cli_paper_table_html(const vod_findings *findings, vod_buffer *html) {
    vod_page_section(html, "Table I: peers served");
    vod_page_printf(
        html, "p", NULL,
        "40,000 peers, 50 caches, 4 links, 2,000 videos, Zipf 0.8, and storage for 5,000 "
        "copies: pooled as in the paper, or 100 in each cache. Means with 95%% intervals "
        "(seeds: %u, from %llu). No placement can serve more than the proven bound, whose "
        "mean is %s.",
        findings->seeds, (unsigned long long)findings->seed, PEERS(findings->bound.mean));
    vod_page_table(html, (const char *const[]){"Policy", "Published", "Published share",
                                               "Served, pooled", "Share of the bound",
                                               "Served, per cache", "Expected", NULL});
    for (size_t i = 0; i < VOD_PAPER_ROWS; i++) {
        const vod_paper_row *row = &findings->rows[i];
        /* The longest name would break in the middle of a word. */
        vod_page_row(html,
                     i == VOD_PAPER_ORACLE ? "fixed-fractional: popularity=oracle (sees the future)"
                                           : vod_paper_published[i].policy,
                     false);
        add_figure(html, vod_paper_published[i].served, 0, "");
        add_figure(html, 100 * vod_paper_published[i].share, 1, "%");
        vod_page_number(html, row->served.mean, row->served.margin, 0, "");
        vod_page_number(html, 100 * row->share.mean, 100 * row->share.margin, 2, "%");
        vod_page_number(html, row->per_cache.mean, row->per_cache.margin, 0, "");
        add_figure(html, row->expected, 0, "");
    }
    vod_page_table_end(html);
    explain(findings, html);
}
