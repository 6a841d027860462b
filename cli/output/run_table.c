#include "cli/output/run_table.h"

#include "cli/output/file.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "report/run/means.h"

#include <math.h>
#include <stdio.h>

typedef enum { IN_RUN, IN_SWEEP } table_kind;

static const struct {
    vod_metric metric;
    const char *headings[2]; /* by table_kind; NULL: not shown to people */
} metrics[] = {{VOD_METRIC_HIT_RATIO, {"hit\nratio", "hit\nratio"}},
               {VOD_METRIC_DEMAND, {NULL, "mean\ndemand"}},
               {VOD_METRIC_SERVER_LOAD, {"mean\nserver", "mean\nserver"}},
               {VOD_METRIC_PEAK_SERVER_LOAD, {"peak\nserver"}},
               {VOD_METRIC_FILL_LOAD, {"mean\nfill", "mean\nfill"}},
               {VOD_METRIC_TOTAL_LOAD, {"total\nstreams", "total\nstreams"}},
               {VOD_METRIC_P95_TOTAL_LOAD},
               {VOD_METRIC_TOTAL_GBPS, {"total\nGbit/s"}},
               {VOD_METRIC_OFFLOAD, {"offload", "offload"}}};

static vod_estimate above_best(const vod_run *run, size_t policy, size_t best) {
    return best < run->policy_count ? vod_run_difference(run, policy, best, VOD_METRIC_TOTAL_LOAD)
                                    : (vod_estimate){NAN, NAN};
}

/* Enough places to show four digits of `scale`. */
static int decimals_for(double scale) {
    return scale > 0 ? (int)fmax(0, fmin(9, 3 - floor(log10(scale)))) : 0;
}

static double largest_mean(const vod_run *run, vod_metric metric) {
    double largest = 0;
    for (size_t policy = 0; policy < run->policy_count; policy++)
        largest = fmax(largest, vod_run_estimate(run, policy, metric).mean);
    return largest;
}

static int load_decimals(const vod_run *run) {
    return decimals_for(vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean);
}

static void add_metric_columns(cli_table *table, table_kind kind) {
    for (size_t i = 0; i < VOD_COUNT(metrics); i++) {
        const char *name = vod_metric_name(metrics[i].metric);
        char pair[96];
        snprintf(pair, sizeof pair, "%s,%s_ci95", name, name);
        if (table->format != CLI_FORMAT_TABLE)
            cli_table_columns(table, pair);
        else if (metrics[i].headings[kind])
            cli_table_column(table, name, metrics[i].headings[kind]);
    }
}

static void add_exact(cli_table *table, vod_estimate estimate) {
    cli_table_number(table, estimate.mean, 0);
    cli_table_number(table, estimate.margin, 0);
}

static void add_metrics(cli_table *table, const vod_run *run, size_t policy, table_kind kind) {
    const int decimals = load_decimals(run);
    for (size_t i = 0; i < VOD_COUNT(metrics); i++) {
        const vod_metric metric = metrics[i].metric;
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        if (table->format != CLI_FORMAT_TABLE)
            add_exact(table, estimate);
        else if (!metrics[i].headings[kind])
            continue;
        else if (metric == VOD_METRIC_HIT_RATIO || metric == VOD_METRIC_OFFLOAD)
            cli_table_percent(table, estimate.mean, 1);
        else if (metric == VOD_METRIC_TOTAL_GBPS)
            cli_table_number(table, estimate.mean, decimals_for(largest_mean(run, metric)));
        else if (metric == VOD_METRIC_TOTAL_LOAD)
            cli_table_estimate(table, estimate, decimals);
        else if (metric == VOD_METRIC_PEAK_SERVER_LOAD) /* a stream or more, however rare */
            cli_table_number(table, estimate.mean, VOD_MIN(decimals, 3));
        else
            cli_table_number(table, estimate.mean, decimals);
    }
}

static void add_policy(cli_table *table, const vod_result *result) {
    const bool starred = result->sees_future && table->format == CLI_FORMAT_TABLE;
    vod_buffer name = {0};
    vod_buffer_printf(&name, "%s%s", result->policy, starred ? " *" : "");
    cli_table_buffer(table, &name);
}

void cli_add_sweep_columns(cli_table *table) {
    cli_table_columns(table, table->format == CLI_FORMAT_TABLE ? "policy" : "policy,sees_future");
    add_metric_columns(table, IN_SWEEP);
}

void cli_add_sweep_cells(cli_table *table, const vod_run *run, size_t policy) {
    add_policy(table, &run->results[policy]);
    if (table->format != CLI_FORMAT_TABLE)
        cli_table_integer(table, run->results[policy].sees_future);
    add_metrics(table, run, policy, IN_SWEEP);
}

static bool print_for_programs(const vod_run *run, cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    cli_table_columns(&table, "policy,run_id,status,replications,sees_future");
    for (size_t i = 0; i < VOD_TOTALS; i++)
        cli_table_column(&table, vod_total_names[i], NULL);
    add_metric_columns(&table, IN_RUN);
    cli_table_columns(&table, "total_above_best,total_above_best_ci95");
    const size_t best = vod_run_best(run, run->policy_count);
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        add_policy(&table, &run->results[policy]);
        cli_table_number(&table, run->id > 0 ? (double)run->id : NAN, 0);
        cli_table_text(&table, vod_run_status_name(run->status));
        cli_table_integer(&table, (int64_t)run->replication_count);
        cli_table_integer(&table, run->results[policy].sees_future);
        for (size_t i = 0; i < VOD_TOTALS; i++)
            cli_table_number(&table, vod_mean_total(run, policy, i), 0);
        add_metrics(&table, run, policy, IN_RUN);
        add_exact(&table, above_best(run, policy, best));
    }
    return cli_table_finish(&table, true, error);
}

static void add_verdict(vod_buffer *text, const vod_run *run, size_t best) {
    const size_t second = vod_run_best(run, best);
    if (second == run->policy_count)
        return;
    const vod_estimate lead = above_best(run, second, best);
    vod_buffer_add(text, "Least total load: ");
    vod_buffer_plain(text, run->results[best].policy);
    if (lead.mean > 0)
        vod_buffer_printf(text, ", %.3g%% below ",
                          100 * lead.mean /
                              vod_run_estimate(run, second, VOD_METRIC_TOTAL_LOAD).mean);
    else
        vod_buffer_add(text, ", level with ");
    vod_buffer_plain(text, run->results[second].policy);
    vod_buffer_add(text,
                   lead.mean > 0 && lead.mean <= lead.margin ? " (within the interval).\n" : ".\n");
}

static bool print_footer(const vod_run *run, size_t best, int decimals, vod_error *error) {
    const double demand = vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean;
    vod_buffer text = {0};
    if (isnan(demand))
        vod_buffer_add(&text, "\nThe run stopped before the warm-up was over.\n");
    else
        vod_buffer_printf(&text,
                          "\nLoads are in streams; with no caches the server would send %s. "
                          "Total is server plus fill.\n",
                          vod_format_grouped(demand, decimals).text);
    if (run->replication_count > 1)
        vod_buffer_printf(&text, "± is a 95%% interval over %zu replications%s.\n",
                          run->replication_count,
                          run->policy_count > 1 ? "; differences are paired" : "");
    for (size_t policy = 0; policy < run->policy_count; policy++)
        if (run->results[policy].sees_future) {
            vod_buffer_add(&text, CLI_FUTURE_FOOTNOTE);
            break;
        }
    if (run->status != VOD_RUN_COMPLETE)
        vod_buffer_add(&text, "The run was interrupted: this is what it had measured.\n");
    add_verdict(&text, run, best);
    if (best < run->policy_count && vod_run_estimate(run, best, VOD_METRIC_OFFLOAD).mean < -1e-9)
        vod_buffer_add(&text, "No caches at all would be less: fill costs more than it saves.\n");
    return cli_output_save("-", &text, error);
}

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error) {
    if (format != CLI_FORMAT_TABLE)
        return print_for_programs(run, format, error);
    cli_table table = {.format = format};
    cli_table_column(&table, "policy", NULL);
    add_metric_columns(&table, IN_RUN);
    const bool paired = run->replication_count > 1 && run->policy_count > 1;
    if (paired)
        cli_table_column(&table, "total_above_best", "above\nthe best");
    const size_t best = vod_run_best(run, run->policy_count);
    const int decimals = load_decimals(run);
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        add_policy(&table, &run->results[policy]);
        add_metrics(&table, run, policy, IN_RUN);
        if (paired)
            cli_table_estimate(
                &table, policy == best ? (vod_estimate){0, NAN} : above_best(run, policy, best),
                decimals);
    }
    return cli_table_finish(&table, true, error) && print_footer(run, best, decimals, error);
}
