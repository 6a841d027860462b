#include "cli/output/run_table.h"

#include "model/estimate.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <math.h>
#include <stdio.h>

typedef struct {
    vod_metric metric;
    const char *heading; /* NULL: not shown to people */
} metric_column;

static const metric_column metrics[] = {
    {VOD_METRIC_HIT_RATIO, "hit\nratio"},     {VOD_METRIC_DEMAND, NULL},
    {VOD_METRIC_SERVER_LOAD, "mean\nserver"}, {VOD_METRIC_PEAK_SERVER_LOAD, "peak\nserver"},
    {VOD_METRIC_FILL_LOAD, "mean\nfill"},     {VOD_METRIC_TOTAL_LOAD, "total\nstreams"},
    {VOD_METRIC_P95_TOTAL_LOAD, NULL},        {VOD_METRIC_TOTAL_GBPS, "total\nGbit/s"},
    {VOD_METRIC_OFFLOAD, "offload"}};

static const char *const totals[] = {"requests",      "hits",           "demand_seconds",
                                     "cache_seconds", "server_seconds", "fill_seconds",
                                     "server_bytes",  "fill_bytes"};

static void add_totals(cli_table *table, const vod_run *run, size_t policy) {
    double sums[VOD_COUNT(totals)] = {0};
    for (size_t r = 0; r < run->replication_count; r++) {
        const vod_summary *summary = &run->results[r * run->policy_count + policy].summary;
        const double values[VOD_COUNT(totals)] = {(double)summary->requests, (double)summary->hits,
                                                  summary->demand_seconds,   summary->cache_seconds,
                                                  summary->server_seconds,   summary->fill_seconds,
                                                  summary->server_bytes,     summary->fill_bytes};
        for (size_t i = 0; i < VOD_COUNT(totals); i++)
            sums[i] += values[i];
    }
    for (size_t i = 0; i < VOD_COUNT(totals); i++)
        cli_table_number(table, sums[i] / (double)run->replication_count, 0);
}

static vod_estimate above_best(const vod_run *run, size_t policy, size_t best) {
    return best < run->policy_count ? vod_run_difference(run, policy, best, VOD_METRIC_TOTAL_LOAD)
                                    : (vod_estimate){NAN, NAN};
}

void cli_add_metric_columns(cli_table *table, vod_metric metric) {
    char margin[48];
    snprintf(margin, sizeof margin, "%s_ci95", vod_metric_name(metric));
    cli_table_column(table, vod_metric_name(metric), NULL);
    cli_table_column(table, margin, NULL);
}

static bool print_for_programs(const vod_run *run, cli_format format, vod_error *error) {
    static const char *const first[] = {"policy", "run_id", "status", "replications",
                                        "sees_future"};
    cli_table table = {.format = format};
    for (size_t i = 0; i < VOD_COUNT(first); i++)
        cli_table_column(&table, first[i], NULL);
    for (size_t i = 0; i < VOD_COUNT(totals); i++)
        cli_table_column(&table, totals[i], NULL);
    for (size_t i = 0; i < VOD_COUNT(metrics); i++)
        cli_add_metric_columns(&table, metrics[i].metric);
    cli_table_column(&table, "total_above_best", NULL);
    cli_table_column(&table, "total_above_best_ci95", NULL);

    const size_t best = vod_run_best(run, run->policy_count);
    for (size_t policy = 0; policy < run->policy_count; policy++) {
        cli_table_text(&table, run->results[policy].policy);
        cli_table_number(&table, run->id > 0 ? (double)run->id : NAN, 0);
        cli_table_text(&table, vod_run_status_name(run->status));
        cli_table_integer(&table, (int64_t)run->replication_count);
        cli_table_integer(&table, run->results[policy].sees_future);
        add_totals(&table, run, policy);
        for (size_t i = 0; i <= VOD_COUNT(metrics); i++) {
            const vod_estimate estimate = i < VOD_COUNT(metrics)
                                              ? vod_run_estimate(run, policy, metrics[i].metric)
                                              : above_best(run, policy, best);
            cli_table_number(&table, estimate.mean, 0);
            cli_table_number(&table, estimate.margin, 0);
        }
    }
    return cli_table_finish(&table, error);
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

int cli_load_decimals(const vod_run *run) {
    return decimals_for(vod_run_estimate(run, 0, VOD_METRIC_DEMAND).mean);
}

void cli_add_estimate(cli_table *table, vod_estimate estimate, int decimals) {
    char shown[2 * sizeof(vod_word) + 8];
    const bool interval = !isnan(estimate.margin);
    snprintf(shown, sizeof shown, "%s%s%s", vod_format_grouped(estimate.mean, decimals).text,
             interval ? " ± " : "",
             interval ? vod_format_grouped(estimate.margin, decimals).text : "");
    cli_table_shown(table, estimate.mean, shown);
}

void cli_add_policy(cli_table *table, const vod_result *result) {
    vod_buffer name = {0};
    vod_buffer_printf(&name, "%s%s", result->policy, result->sees_future ? " *" : "");
    cli_table_text(table, vod_buffer_text(&name));
    table->text.failed |= name.failed;
    vod_buffer_free(&name);
}

static void add_row(cli_table *table, const vod_run *run, size_t policy, size_t best,
                    int decimals) {
    cli_add_policy(table, &run->results[policy]);
    for (size_t i = 0; i < VOD_COUNT(metrics); i++) {
        const vod_metric metric = metrics[i].metric;
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        if (metric == VOD_METRIC_HIT_RATIO || metric == VOD_METRIC_OFFLOAD)
            cli_table_percent(table, estimate.mean, 1);
        else if (metric == VOD_METRIC_TOTAL_GBPS)
            cli_table_number(table, estimate.mean, decimals_for(largest_mean(run, metric)));
        else if (metric == VOD_METRIC_TOTAL_LOAD)
            cli_add_estimate(table, estimate, decimals);
        else if (metric == VOD_METRIC_PEAK_SERVER_LOAD) /* a stream or more, however rare */
            cli_table_number(table, estimate.mean, VOD_MIN(decimals, 3));
        else if (metrics[i].heading)
            cli_table_number(table, estimate.mean, decimals);
    }
    if (run->replication_count > 1 && run->policy_count > 1)
        cli_add_estimate(table,
                         policy == best ? (vod_estimate){0, NAN} : above_best(run, policy, best),
                         decimals);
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
    const bool ok = vod_buffer_check(&text, error);
    fputs(vod_buffer_text(&text), stdout);
    fflush(stdout);
    vod_buffer_free(&text);
    return ok;
}

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error) {
    if (format != CLI_FORMAT_TABLE)
        return print_for_programs(run, format, error);
    cli_table table = {.format = format};
    cli_table_column(&table, "policy", NULL);
    for (size_t i = 0; i < VOD_COUNT(metrics); i++)
        if (metrics[i].heading)
            cli_table_column(&table, vod_metric_name(metrics[i].metric), metrics[i].heading);
    if (run->replication_count > 1 && run->policy_count > 1)
        cli_table_column(&table, "total_above_best", "above\nthe best");
    const size_t best = vod_run_best(run, run->policy_count);
    const int decimals = cli_load_decimals(run);
    for (size_t policy = 0; policy < run->policy_count; policy++)
        add_row(&table, run, policy, best, decimals);
    return cli_table_finish(&table, error) && print_footer(run, best, decimals, error);
}
