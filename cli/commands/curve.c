/* vodemu curve */
#include "cli/command.h"
#include "cli/output/curve_chart.h"
#include "cli/output/file.h"
#include "cli/output/table.h"
#include "cli/output/terminal.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "report/charts/svg.h"

#include <math.h>
#include <string.h>

enum { PAPER_LINKS = 4 };

static const vod_param system_options[] = {
    {"peers", VOD_PARAM_INTEGER, "20", "number of peers that watch the video", .max = 1e8},
    {"caches", VOD_PARAM_INTEGER, "50", "number of caches", .min = 1, .max = 1e6},
    {"links", VOD_PARAM_INTEGER, NULL,
     "caches each peer is linked to (default: 4, or all if there are fewer)", .min = 1, .max = 1e6},
    {"copies", VOD_PARAM_TEXT, NULL,
     "amounts of storage to show, such as 2,5,12.5 (default: from none to all caches)",
     .choices = "LIST"},
    {0}};

static const vod_param sampling_options[] = {
    {"graphs", VOD_PARAM_INTEGER, "100", "random draws of the links to average over", .min = 1,
     .max = 1e7},
    {"seed", VOD_PARAM_INTEGER, "1", "of those draws", .max = 1e15},
    {"gap", VOD_PARAM_TEXT, "0.01%", "solve each fractional optimum to within this",
     .choices = "SHARE"},
    {"solver", VOD_PARAM_CHOICE, "pdhg", "the fast method, or the paper's Algorithm 2",
     .choices = "pdhg|paper"},
    {0}};

static const vod_param output_options[] = {
    {"svg", VOD_PARAM_OUTPUT, NULL, "also draw the four policies' curves into this file"}, {0}};

/* Leaves `copies` NULL when the option is not given. */
static bool parse_copies(const vod_params *options, uint32_t caches, double **copies, size_t *count,
                         vod_error *error) {
    if (!vod_params_given(options, "copies"))
        return true;
    char *text = vod_strdup(vod_params_text(options, "copies"), error), *rest = text;
    *copies = text ? vod_alloc(strlen(text) + 1, sizeof **copies, error) : NULL;
    bool ok = *copies != NULL;
    while (ok && rest) {
        const char *item = strsep(&rest, ",");
        double value = 0;
        ok =
            (vod_parse_number(item + strspn(item, " "), &value) && value >= 0 && value <= caches) ||
            vod_misuse(error, "--copies takes numbers from 0 to the %u caches, not '%s'", caches,
                       item);
        (*copies)[(*count)++] = fabs(value);
    }
    free(text);
    return ok;
}

static bool print(const vod_curves *curves, cli_format format, vod_error *error) {
    const int decimals = curves->settings.peers < 1000 ? 2 : 1;
    cli_table table = {.format = format};
    cli_table_columns(&table, "copies,fixed_whole=fixed\nwhole,fixed_whole_bound=lower\nbound,"
                              "fixed_fractional=fixed\nfractional,adaptive_whole=adaptive\nwhole,"
                              "adaptive_whole_bound=upper\nbound,"
                              "adaptive_fractional=adaptive\nfractional,hull,"
                              "miss_probability=miss\nprobability");
    if (format != CLI_FORMAT_TABLE)
        cli_table_columns(
            &table,
            "miss_bound,adaptive_whole_margin,adaptive_fractional_margin,delta,delta_copies");
    for (const vod_curve_point *at = curves->points; at < curves->points + curves->count; at++) {
        char copies[32];
        snprintf(copies, sizeof copies, "%.7g", at->copies);
        cli_table_shown(&table, at->copies, copies);
        cli_table_number(&table, at->fixed_whole, decimals);
        cli_table_number(&table, at->fixed_whole_bound, decimals);
        cli_table_number(&table, at->fixed_fractional, decimals);
        cli_table_estimate(&table, at->adaptive_whole, decimals);
        cli_table_number(&table, at->adaptive_whole_bound, decimals);
        cli_table_estimate(&table, at->adaptive_fractional, decimals);
        cli_table_number(&table, at->hull, decimals);
        cli_table_number(&table, at->miss_probability, 4);
        const double more[] = {at->miss_bound, at->adaptive_whole.margin,
                               at->adaptive_fractional.margin, curves->delta, curves->delta_copies};
        for (size_t i = 0; format != CLI_FORMAT_TABLE && i < VOD_COUNT(more); i++)
            cli_table_number(&table, more[i], 0);
    }
    return cli_table_finish(&table, true, error);
}

static bool draw(const vod_curves *curves, cli_output *output, vod_error *error) {
    char title[128];
    snprintf(title, sizeof title, "One video (peers: %s; caches: %u; links: %u)",
             vod_format_grouped(curves->settings.peers, 0).text, curves->settings.caches,
             curves->settings.links);
    vod_chart chart = cli_curve_chart(curves, title, CLI_CURVE_POLICIES, INFINITY);
    vod_chart_svg(&chart, &output->text);
    vod_chart_free(&chart);
    return cli_output_commit(output, error);
}

static void describe(const vod_curves *curves) {
    const vod_curve_settings *settings = &curves->settings;
    cli_note("peers served of %s; caches: %u; links: %u; graphs: %s%s",
             vod_format_grouped(settings->peers, 0).text, settings->caches, settings->links,
             vod_format_grouped(settings->graphs, 0).text,
             settings->graphs > 1 ? ", with 95% intervals" : "");
    if (curves->delta > 0)
        cli_note("the hull is at most Δ = %.4g peers above its two curves, at %.4g copies",
                 curves->delta, curves->delta_copies);
    else
        cli_note("the better of the hull's two curves is concave already: Δ = 0");
    if (curves->widest_gap > settings->solver.gap)
        cli_note("warning: the solver reached its iteration limit and proved a gap of %.3g%%, not "
                 "%.3g%%",
                 100 * curves->widest_gap, 100 * settings->solver.gap);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    vod_curve_settings settings = {.peers = (uint32_t)vod_params_integer(options, "peers"),
                                   .caches = (uint32_t)vod_params_integer(options, "caches"),
                                   .links = (uint32_t)vod_params_integer(options, "links"),
                                   .graphs = (uint32_t)vod_params_integer(options, "graphs"),
                                   .seed = (uint64_t)vod_params_integer(options, "seed"),
                                   .solver.paper = vod_params_is(options, "solver", "paper")};
    if (settings.links == 0)
        settings.links = VOD_MIN(PAPER_LINKS, settings.caches);
    const char *path = vod_params_text(options, "svg");
    double *copies = NULL;
    size_t count = 0;
    vod_curves curves = {0};
    cli_output svg = {0};
    bool ok = vod_lp_parse_gap(vod_params_text(options, "gap"), &settings.solver.gap, error) &&
              parse_copies(options, settings.caches, &copies, &count, error) &&
              cli_output_open(&svg, path, error) &&
              vod_curves_compute(&curves, &settings, copies, count, error);
    if (ok)
        describe(&curves);
    ok = ok && (!path || draw(&curves, &svg, error)) &&
         (vod_params_is(options, "svg", "-") || print(&curves, cli_format_of(options), error));
    cli_output_discard(&svg);
    vod_curves_free(&curves);
    free(copies);
    return ok;
}

const cli_command cli_curve_command = {
    .name = "curve",
    .summary = "show how many peers the copies of a single video serve, with bounds",
    .details = "The lower bound is on fixed-whole (Proposition IV.1 of the paper) and the upper\n"
               "bound on any whole copies (Proposition IV.3). The hull is the least concave curve\n"
               "above fixed-fractional and adaptive-whole, which the hybrid policy follows.",
    .example = "vodemu curve --peers 100 --copies 2,5,10\n"
               "vodemu curve --peers 200 --svg curves.svg --format csv",
    .groups = (const cli_group[]){{"System", system_options},
                                  {"Adaptive policies", sampling_options},
                                  {"Output", output_options},
                                  {NULL, cli_format_options},
                                  {0}},
    .run = run,
};
