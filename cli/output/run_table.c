#include "cli/output/run_table.h"

#include "cli/output/file.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "report/run/means.h"
#include "report/run/measure.h"

#include <math.h>
#include <stdio.h>

typedef enum { IN_RUN = 1, IN_SWEEP = 2, IN_BOTH = 3 } table_kind;

/* What people are shown. CSV and JSON have every metric, in the order of their numbers. */
static const struct {
    vod_metric metric;
    const char *heading;
    table_kind tables;
    enum { SHARE, STREAMS, GBPS } unit;
} columns[] = {{VOD_METRIC_HIT_RATIO, "hit\nratio", IN_BOTH, SHARE},
               {VOD_METRIC_FETCH_HIT_RATIO, "fetch\nhits", IN_BOTH, SHARE},
               {VOD_METRIC_PARENT_SHARE, "from\nparents", IN_BOTH, SHARE},
               {VOD_METRIC_OVERFLOW_SHARE, "over-\nflow", IN_BOTH, SHARE},
               {VOD_METRIC_DEMAND, "mean\ndemand", IN_SWEEP, STREAMS},
               {VOD_METRIC_SERVER_LOAD, "mean\nserver", IN_BOTH, STREAMS},
               {VOD_METRIC_PEAK_SERVER_LOAD, "peak\nserver", IN_RUN, STREAMS},
               {VOD_METRIC_FILL_LOAD, "mean\nfill", IN_BOTH, STREAMS},
               {VOD_METRIC_PEAK_TOTAL_LOAD, "peak\nwith fill", IN_BOTH, STREAMS},
               {VOD_METRIC_TOTAL_LOAD, "total\nstreams", IN_BOTH, STREAMS},
               {VOD_METRIC_TOTAL_GBPS, "total\nGbit/s", IN_BOTH, GBPS},
               {VOD_METRIC_BYTE_OFFLOAD, "offload", IN_BOTH, SHARE},
               {VOD_METRIC_ABOVE_BOUND, "above\nbound", IN_BOTH, SHARE}};

/* Columns keep their places, so what came after the first release follows all that it had. */
static const vod_metric FIRST_LATER_METRIC = VOD_METRIC_BYTE_OFFLOAD;
static const char *const first_totals[] = {"requests",      "hits",           "demand_seconds",
                                           "cache_seconds", "server_seconds", "fill_seconds",
                                           "server_bytes",  "fill_bytes",     NULL};
static const char *const later_totals[] = {
    "demand_bytes",          "fetches",     "fetch_hits", "overflow_seconds", "parent_seconds",
    "internal_fill_seconds", "bound_bytes", NULL};

cli_metric_set cli_metrics_of(const vod_run *run) {
    cli_metric_set set = 0;
    for (vod_metric metric = 0; vod_metric_name(metric); metric++)
        set |= (cli_metric_set)vod_metric_applies(run, metric) << metric;
    return set;
}

static vod_estimate above_best(const vod_run *run, size_t policy, size_t best, vod_metric metric) {
    return best < run->policy_count ? vod_run_difference(run, policy, best, metric)
                                    : (vod_estimate){NAN, NAN};
}

/* Enough places to show four digits of `scale`. */
static int decimals_for(double scale) {
    return scale > 0 ? (int)fmax(0, fmin(9, 3 - floor(log10(scale)))) : 0;
}

static int stream_decimals(const vod_run *run) {
    return decimals_for(vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean);
}

static int gbps_decimals(const vod_run *run) {
    double largest = 0;
    for (size_t policy = 0; policy < run->policy_count; policy++)
        largest = fmax(largest, vod_run_estimate(run, policy, VOD_METRIC_TOTAL_GBPS).mean);
    return decimals_for(largest);
}

static int total_decimals(const vod_run *run) {
    return vod_measure_of(run) == &vod_in_gbps ? gbps_decimals(run) : stream_decimals(run);
}

static bool is_shown(size_t column, table_kind kind, cli_metric_set shown) {
    return (columns[column].tables & kind) && (shown >> columns[column].metric & 1);
}

static void add_headings(cli_table *table, table_kind kind, cli_metric_set shown) {
    cli_table_column(table, "policy", NULL);
    for (size_t i = 0; i < VOD_COUNT(columns); i++)
        if (is_shown(i, kind, shown))
            cli_table_column(table, vod_metric_name(columns[i].metric), columns[i].heading);
}

static void add_for_people(cli_table *table, const vod_run *run, size_t policy, table_kind kind,
                           cli_metric_set shown) {
    vod_buffer name = {0};
    vod_buffer_printf(&name, "%s%s", run->results[policy].policy,
                      run->results[policy].sees_future ? " *" : "");
    cli_table_buffer(table, &name);
    for (size_t i = 0; i < VOD_COUNT(columns); i++) {
        if (!is_shown(i, kind, shown))
            continue;
        const vod_metric metric = columns[i].metric;
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        const int decimals = columns[i].unit == GBPS ? gbps_decimals(run) : stream_decimals(run);
        if (columns[i].unit == SHARE)
            cli_table_percent(table, estimate.mean, 1);
        else if (metric == vod_measure_of(run)->total)
            cli_table_estimate(table, estimate, decimals);
        else if (metric == VOD_METRIC_PEAK_SERVER_LOAD || metric == VOD_METRIC_PEAK_TOTAL_LOAD)
            cli_table_number(table, estimate.mean, VOD_MIN(decimals, 3)); /* a stream or more */
        else
            cli_table_number(table, estimate.mean, decimals);
    }
}

/* The bound says nothing of hits, or of how much of the load is fill. */
static void add_bound_row(cli_table *table, const vod_run *run, cli_metric_set shown) {
    cli_table_text(table, "lower bound");
    for (size_t i = 0; i < VOD_COUNT(columns); i++) {
        if (!is_shown(i, IN_RUN, shown))
            continue;
        if (columns[i].metric == VOD_METRIC_TOTAL_LOAD)
            cli_table_number(table, vod_bound_load(run, &vod_in_streams), stream_decimals(run));
        else if (columns[i].metric == VOD_METRIC_TOTAL_GBPS)
            cli_table_number(table, vod_bound_load(run, &vod_in_gbps), gbps_decimals(run));
        else if (columns[i].metric == VOD_METRIC_BYTE_OFFLOAD)
            cli_table_percent(table, vod_run_estimate(run, 0, VOD_METRIC_BOUND_OFFLOAD).mean, 1);
        else
            cli_table_text(table, NULL);
    }
    while (!cli_table_failed(table) && table->cell_count % table->column_count != 0)
        cli_table_text(table, NULL);
}

static bool is_among(vod_metric metric, bool later) {
    return later ? vod_metric_name(metric) != NULL : metric < FIRST_LATER_METRIC;
}

static void add_exact_columns(cli_table *table, const char *const *totals, bool later) {
    for (; totals && *totals; totals++)
        cli_table_column(table, *totals, NULL);
    for (vod_metric metric = later ? FIRST_LATER_METRIC : 0; is_among(metric, later); metric++) {
        char pair[96];
        snprintf(pair, sizeof pair, "%s,%s_ci95", vod_metric_name(metric), vod_metric_name(metric));
        cli_table_columns(table, pair);
    }
}

static void add_exact(cli_table *table, vod_estimate estimate) {
    cli_table_number(table, estimate.mean, 0);
    cli_table_number(table, estimate.margin, 0);
}

static void add_exact_cells(cli_table *table, const vod_run *run, size_t policy,
                            const char *const *totals, bool later) {
    for (; totals && *totals; totals++)
        cli_table_number(table, vod_mean_total(run, policy, *totals), 0);
    for (vod_metric metric = later ? FIRST_LATER_METRIC : 0; is_among(metric, later); metric++)
        add_exact(table, vod_run_estimate(run, policy, metric));
}

void cli_add_sweep_columns(cli_table *table, cli_metric_set shown) {
    if (table->format == CLI_FORMAT_TABLE) {
        add_headings(table, IN_SWEEP, shown);
        return;
    }
    cli_table_columns(table, "policy,sees_future");
    add_exact_columns(table, NULL, false);
    add_exact_columns(table, NULL, true);
    cli_table_column(table, "observed", NULL);
}

void cli_add_sweep_cells(cli_table *table, const vod_run *run, size_t policy,
                         cli_metric_set shown) {
    if (table->format == CLI_FORMAT_TABLE) {
        add_for_people(table, run, policy, IN_SWEEP, shown);
        return;
    }
    cli_table_text(table, run->results[policy].policy);
    cli_table_integer(table, run->results[policy].sees_future);
    add_exact_cells(table, run, policy, NULL, false);
    add_exact_cells(table, run, policy, NULL, true);
    cli_table_integer(table, vod_result_is_observed(&run->results[policy]));
}

static bool print_for_programs(const vod_run *run, cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    cli_table_columns(&table, "policy,run_id,status,replications,sees_future");
    add_exact_columns(&table, first_totals, false);
    cli_table_columns(&table, "total_above_best,total_above_best_ci95");
    add_exact_columns(&table, later_totals, true);
    cli_table_columns(&table, "gbps_above_best,gbps_above_best_ci95,observed");
    const size_t best = vod_run_best(run, run->policy_count);
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        cli_table_text(&table, run->results[policy].policy);
        cli_table_number(&table, run->id > 0 ? (double)run->id : NAN, 0);
        cli_table_text(&table, vod_run_status_name(run->status));
        cli_table_integer(&table, (int64_t)run->replication_count);
        cli_table_integer(&table, run->results[policy].sees_future);
        add_exact_cells(&table, run, policy, first_totals, false);
        add_exact(&table, above_best(run, policy, best, VOD_METRIC_TOTAL_LOAD));
        add_exact_cells(&table, run, policy, later_totals, true);
        add_exact(&table, above_best(run, policy, best, VOD_METRIC_TOTAL_GBPS));
        cli_table_integer(&table, vod_result_is_observed(&run->results[policy]));
    }
    return cli_table_finish(&table, true, error);
}

static void add_verdict(vod_buffer *text, const vod_run *run, size_t best) {
    const size_t second = vod_run_best(run, best);
    if (second == run->policy_count)
        return;
    const vod_estimate lead = above_best(run, second, best, VOD_METRIC_TOTAL_GBPS);
    const double share = lead.mean / vod_run_estimate(run, second, VOD_METRIC_TOTAL_GBPS).mean;
    const bool ahead = share > VOD_LEVEL_SHARE;
    vod_buffer_add(text, "Least total load: ");
    vod_buffer_plain(text, run->results[best].policy);
    if (ahead)
        vod_buffer_printf(text, ", %.3g%% below ", 100 * share);
    else
        vod_buffer_add(text, ", level with ");
    vod_buffer_plain(text, run->results[second].policy);
    vod_buffer_add(text, ahead && lead.mean <= lead.margin ? " (within the interval).\n" : ".\n");
}

static void add_units(vod_buffer *text, const vod_run *run) {
    const double demand = vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean;
    if (isnan(demand)) {
        vod_buffer_add(text, "\nThe run stopped before the warm-up was over.\n");
        return;
    }
    vod_buffer_printf(text,
                      "\nLoads are in streams; with no caches the server would send %s. Total is "
                      "server plus fill.\n",
                      vod_format_grouped(demand, stream_decimals(run)).text);
    const double gbps = vod_run_estimate(run, 0, VOD_METRIC_DEMAND_GBPS).mean;
    if (vod_measure_of(run) == &vod_in_gbps)
        vod_buffer_printf(
            text, "Offload and the best policy go by bytes, of which the demand is %s Gbit/s.\n",
            vod_format_grouped(gbps, decimals_for(gbps)).text);
    if (vod_metric_applies(run, VOD_METRIC_PARENT_SHARE))
        vod_buffer_add(text, "From parents is the share of the demand's bytes that they serve.\n");
    if (vod_metric_applies(run, VOD_METRIC_OVERFLOW_SHARE))
        vod_buffer_add(text, "Overflow is the share of the demand's bytes that the server sends "
                             "for lack of cache bandwidth.\n");
    if (vod_metric_applies(run, VOD_METRIC_PEAK_TOTAL_LOAD))
        vod_buffer_add(text, "Peak with fill leaves out fill that takes no time, such as a "
                             "parent's or a reactive policy's.\n");
}

static void add_observed(vod_buffer *text, const vod_run *run) {
    const size_t observed = vod_run_observed(run), nearest = vod_nearest_to_observed(run);
    if (observed < run->policy_count)
        vod_buffer_printf(text, "%s is what really happened, and no candidate.",
                          run->results[observed].policy);
    if (nearest < run->policy_count) {
        vod_buffer_add(text, " Nearest to it: ");
        vod_buffer_plain(text, run->results[nearest].policy);
        vod_buffer_printf(text, ", %.1f points of offload away.",
                          fabs(vod_points_from_observed(run, nearest)));
    }
    vod_buffer_add(text, observed < run->policy_count ? "\n" : "");
}

static void add_future(vod_buffer *text, const vod_run *run) {
    bool seen = false;
    for (size_t policy = 0; policy < run->policy_count; policy++)
        seen |= run->results[policy].sees_future;
    vod_buffer_add(text, seen ? CLI_FUTURE_FOOTNOTE : "");
    if (vod_metric_applies(run, VOD_METRIC_BOUND_OFFLOAD))
        vod_buffer_add(text, "The lower bound is proven: no policy has less total load, even if it "
                             "sees the future.\n");
    else if (seen && run->results->cache_count == 1 &&
             !vod_settings_find(&run->parameters, "bound"))
        vod_buffer_add(text, "That need not make it the best possible; --bound proves how low the "
                             "total load can be.\n");
}

static bool print_footer(const vod_run *run, size_t best, vod_error *error) {
    vod_buffer text = {0};
    add_units(&text, run);
    if (run->replication_count > 1)
        vod_buffer_printf(&text, "± is a 95%% interval over %zu replications%s.\n",
                          run->replication_count,
                          run->policy_count > 1 ? "; differences are paired" : "");
    add_future(&text, run);
    if (run->status != VOD_RUN_COMPLETE)
        vod_buffer_add(&text, "The run was interrupted: this is what it had measured.\n");
    add_observed(&text, run);
    add_verdict(&text, run, best);
    if (best < run->policy_count &&
        vod_run_estimate(run, best, VOD_METRIC_BYTE_OFFLOAD).mean < -1e-9)
        vod_buffer_add(&text, "No caches at all would be less: fill costs more than it saves.\n");
    return cli_output_save("-", &text, error);
}

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error) {
    if (format != CLI_FORMAT_TABLE)
        return print_for_programs(run, format, error);
    cli_table table = {.format = format};
    const cli_metric_set shown = cli_metrics_of(run);
    const vod_measure *measure = vod_measure_of(run);
    const size_t best = vod_run_best(run, run->policy_count), observed = vod_run_observed(run);
    const bool paired = run->replication_count > 1 && run->policy_count > 1;
    add_headings(&table, IN_RUN, shown);
    if (paired)
        cli_table_column(&table, "above_best",
                         measure == &vod_in_gbps ? "Gbit/s above\nthe best" : "above\nthe best");
    if (observed < run->policy_count) {
        char heading[32];
        snprintf(heading, sizeof heading, "points from\n%s", run->results[observed].policy);
        cli_table_column(&table, "from_observed", heading);
    }
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        add_for_people(&table, run, policy, IN_RUN, shown);
        if (paired)
            cli_table_estimate(&table,
                               policy == best ? (vod_estimate){0, NAN}
                                              : above_best(run, policy, best, measure->total),
                               total_decimals(run));
        if (observed < run->policy_count)
            cli_table_number(&table, vod_points_from_observed(run, policy), 1);
    }
    if (vod_metric_applies(run, VOD_METRIC_BOUND_OFFLOAD))
        add_bound_row(&table, run, shown);
    return cli_table_finish(&table, true, error) && print_footer(run, best, error);
}
