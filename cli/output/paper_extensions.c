#include "cli/output/paper_extensions.h"

#include "cli/output/curve_chart.h"
#include "model/support/macros.h"
#include "model/support/units.h"
#include "report/page.h"

#include <math.h>
#include <stdio.h>

#define WHOLE(value) vod_format_grouped(value, 0).text

static double total_of(const vod_fill_finding *run, bool from_caches) {
    return run->server + run->server_fill + (from_caches ? 0 : run->internal_fill);
}

static void compare_with_fixed(vod_buffer *html, const vod_fill_finding *runs, bool from_caches) {
    const vod_fill_finding *best = &runs[1];
    for (const vod_fill_finding *at = best; at < runs + VOD_FILL_RUNS; at++)
        best = total_of(at, from_caches) < total_of(best, from_caches) ? at : best;
    const double change = total_of(best, from_caches) / total_of(runs, from_caches) - 1;
    vod_page_printf(
        html, "p", NULL,
        "%s, adapting %s. The best adaptive policy, %s, costs the server %s streams: %.1f%% %s "
        "than the %s of fixed-fractional.",
        from_caches ? "When caches fill each other wherever they hold a whole copy between them"
                    : "When all fill comes from the server",
        change < 0 ? "pays" : "does not pay", best->policy, WHOLE(total_of(best, from_caches)),
        100 * fabs(change), change < 0 ? "less" : "more", WHOLE(total_of(runs, from_caches)));
}

static void add_fill(cli_paper_files *out) {
    const vod_fill_finding *runs = out->findings->extensions.runs;
    static const char *const parts[] = {"streaming to peers", "fill that only the server has",
                                        "fill that other caches have"};
    vod_page_section(out->html, "Beyond the paper: does adapting pay once caches fill each other?");
    compare_with_fixed(out->html, runs, false);
    compare_with_fixed(out->html, runs, true);
    vod_chart chart = {.title = "Load with fill",
                       .x = {.label = "Policy"},
                       .y = {.label = "Load (streams)"},
                       .stacked = true};
    for (size_t i = 0; i < VOD_FILL_RUNS; i++)
        vod_chart_category(&chart, runs[i].policy);
    for (int part = 0; part < 3; part++) {
        vod_chart_series(&chart, parts[part], VOD_MARK_BARS, part < 2 ? part : VOD_STYLE_NEUTRAL);
        for (size_t i = 0; i < VOD_FILL_RUNS; i++)
            vod_chart_point(
                &chart, (double)i,
                (const double[]){runs[i].server, runs[i].server_fill, runs[i].internal_fill}[part]);
    }
    cli_paper_figure(out, "fill-between-caches", &chart,
                     "The paper's system over one hour, after one of warm-up, under the first "
                     "seed. When caches fill each other the server is spared the last part of each "
                     "bar, but the network between them must carry it.");
}

static void add_needed(vod_buffer *html, const vod_stripe_finding *finding) {
    const uint32_t stripes = vod_stripes_needed(finding);
    if (stripes > 0)
        vod_page_number(html, stripes, NAN, 0, "");
    else
        vod_page_cell(html, "none tried");
}

static double most_served(const vod_stripe_finding *finding, bool coded) {
    double most = 0;
    for (size_t count = 0; count < VOD_STRIPE_COUNTS; count++)
        most = fmax(most, finding->served[count][coded]);
    return most;
}

static void add_stripes(cli_paper_files *out) {
    const vod_stripe_finding *striped = out->findings->extensions.striped;
    static const int styles[VOD_STRIPED_POLICIES] = {
        CLI_STYLE_FIXED_FRACTIONAL, CLI_STYLE_ADAPTIVE_FRACTIONAL, CLI_STYLE_HYBRID};
    vod_page_section(out->html, "Beyond the paper: real stripes, and what coding gains");
    vod_page_printf(
        out->html, "p", NULL,
        "The paper's fractions are ideal. Real storage splits a video into stripes: with coding "
        "any of them add up, and with time-sharing only distinct ones do. Stripes are enough when "
        "they serve %g%% of what the policy's ideal fractions do. The table gives peers served, "
        "each way at its best number of stripes up to %u. A plan made for coding is a poor one "
        "without it, so the gain of coding is taken against the better of that and of whole "
        "copies, by fixed-whole or adaptive-whole.",
        100 * VOD_ENOUGH_STRIPES, vod_stripe_counts[VOD_STRIPE_COUNTS - 1]);
    vod_page_table(out->html, (const char *const[]){"Policy", "Ideal fractions",
                                                    "Enough coded stripes", "Coded", "Time-shared",
                                                    "Whole copies", "Gain of coding", NULL});
    vod_chart chart = {.title = "Peers served with real stripes",
                       .x = {.label = "Stripes",
                             .log = true,
                             .min = 1,
                             .max = vod_stripe_counts[VOD_STRIPE_COUNTS - 1]},
                       .y = {.label = "Served (peers)", .tight = true}};
    for (int i = 0; i < VOD_STRIPED_POLICIES; i++) {
        const vod_stripe_finding *at = &striped[i];
        vod_page_row(out->html, at->policy, false);
        vod_page_number(out->html, at->ideal, NAN, 0, "");
        add_needed(out->html, at);
        const double served[] = {most_served(at, true), most_served(at, false), at->whole};
        for (size_t way = 0; way < VOD_COUNT(served); way++)
            vod_page_number(out->html, served[way], NAN, 0, "");
        vod_page_number(out->html, 100 * (served[0] / fmax(served[1], served[2]) - 1), NAN, 1, "%");
        for (int coded = 1; coded >= 0; coded--) {
            char name[64];
            snprintf(name, sizeof name, "%s, %s", at->policy, coded ? "coded" : "time-shared");
            vod_chart_series(&chart, name, coded ? VOD_MARK_JOINED : VOD_MARK_DASHED, styles[i]);
            for (size_t count = 0; count < VOD_STRIPE_COUNTS; count++)
                vod_chart_point(&chart, vod_stripe_counts[count], at->served[count][coded]);
        }
    }
    vod_page_table_end(out->html);
    cli_paper_figure(out, "stripes", &chart,
                     "One instant under the first seed, with 100 copies in each cache. Each policy "
                     "plans ideal fractions, which are then rounded to stripes; a policy that "
                     "planned in stripes could do better.");
}

void cli_paper_extensions(cli_paper_files *out) {
    add_fill(out);
    add_stripes(out);
}
