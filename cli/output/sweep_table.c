#include "cli/output/sweep_table.h"

#include "cli/output/run_table.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static const char *axis_name(const cli_grid *grid, size_t axis) {
    return grid->axes[axis].items[0].name;
}

bool cli_print_sweep_plan(const cli_grid *grid, const int64_t *ids, cli_format format,
                          vod_error *error) {
    cli_table table = {.format = format};
    cli_table_column(&table, "number", NULL);
    for (size_t axis = 0; axis < grid->axis_count; axis++)
        cli_table_column(&table, axis_name(grid, axis), NULL);
    cli_table_column(&table, "status", NULL);
    cli_table_column(&table, "run_id", "run");
    for (size_t i = 0; i < cli_grid_share(grid); i++) {
        const size_t number = cli_grid_number(grid, i);
        cli_table_integer(&table, (int64_t)number);
        for (size_t axis = 0; axis < grid->axis_count; axis++)
            cli_table_text(&table, cli_grid_value(grid, number, axis));
        cli_table_text(&table, ids[i] ? "complete" : "pending");
        cli_table_number(&table, ids[i] ? (double)ids[i] : NAN, 0);
    }
    return cli_table_finish(&table, error);
}

static const struct {
    vod_metric metric;
    const char *heading; /* NULL: not shown to people */
} figures[] = {{VOD_METRIC_HIT_RATIO, "hit\nratio"},     {VOD_METRIC_DEMAND, "mean\ndemand"},
               {VOD_METRIC_SERVER_LOAD, "mean\nserver"}, {VOD_METRIC_PEAK_SERVER_LOAD, NULL},
               {VOD_METRIC_FILL_LOAD, "mean\nfill"},     {VOD_METRIC_TOTAL_LOAD, "total\nstreams"},
               {VOD_METRIC_P95_TOTAL_LOAD, NULL},        {VOD_METRIC_TOTAL_GBPS, NULL},
               {VOD_METRIC_OFFLOAD, "offload"}};

/* Every row names its policy anyway. */
static bool has_column(const cli_grid *grid, size_t axis) {
    return strcmp(axis_name(grid, axis), "policy") != 0;
}

static void add_columns(cli_table *table, const cli_grid *grid) {
    const bool people = table->format == CLI_FORMAT_TABLE;
    cli_table_column(table, "run_id", "run");
    for (size_t axis = 0; axis < grid->axis_count; axis++)
        if (has_column(grid, axis))
            cli_table_column(table, axis_name(grid, axis), NULL);
    cli_table_column(table, "policy", NULL);
    if (!people)
        cli_table_column(table, "sees_future", NULL);
    for (size_t i = 0; i < VOD_COUNT(figures); i++) {
        if (!people)
            cli_add_metric_columns(table, figures[i].metric);
        else if (figures[i].heading)
            cli_table_column(table, vod_metric_name(figures[i].metric), figures[i].heading);
    }
}

static void add_for_people(cli_table *table, const vod_run *run, size_t policy) {
    cli_add_policy(table, &run->results[policy]);
    const int decimals = cli_load_decimals(run);
    for (size_t i = 0; i < VOD_COUNT(figures); i++) {
        const vod_metric metric = figures[i].metric;
        const vod_estimate estimate = vod_run_estimate(run, policy, metric);
        if (metric == VOD_METRIC_HIT_RATIO || metric == VOD_METRIC_OFFLOAD)
            cli_table_percent(table, estimate.mean, 1);
        else if (metric == VOD_METRIC_TOTAL_LOAD)
            cli_add_estimate(table, estimate, decimals);
        else if (figures[i].heading)
            cli_table_number(table, estimate.mean, decimals);
    }
}

static void add_for_programs(cli_table *table, const vod_run *run, size_t policy) {
    cli_table_text(table, run->results[policy].policy);
    cli_table_integer(table, run->results[policy].sees_future);
    for (size_t i = 0; i < VOD_COUNT(figures); i++) {
        const vod_estimate estimate = vod_run_estimate(run, policy, figures[i].metric);
        cli_table_number(table, estimate.mean, 0);
        cli_table_number(table, estimate.margin, 0);
    }
}

bool cli_print_sweep(vod_db *db, const cli_grid *grid, const int64_t *ids, cli_format format,
                     vod_error *error) {
    cli_table table = {.format = format};
    add_columns(&table, grid);
    bool intervals = false, yardsticks = false;
    for (size_t i = 0; i < cli_grid_share(grid) && !cli_table_failed(&table); i++) {
        vod_run run;
        if (!vod_db_load_summary(db, ids[i], &run, error)) {
            cli_table_discard(&table);
            return false;
        }
        intervals |= run.replication_count > 1;
        for (size_t policy = 0; policy < run.policy_count; policy++) {
            yardsticks |= run.results[policy].sees_future;
            cli_table_integer(&table, run.id);
            for (size_t axis = 0; axis < grid->axis_count; axis++)
                if (has_column(grid, axis))
                    cli_table_text(&table, cli_grid_value(grid, cli_grid_number(grid, i), axis));
            (format == CLI_FORMAT_TABLE ? add_for_people : add_for_programs)(&table, &run, policy);
        }
        vod_run_free(&run);
    }
    if (!cli_table_finish(&table, error))
        return false;
    if (format == CLI_FORMAT_TABLE)
        printf("\nLoads are in streams. Total is server plus fill.\n%s%s",
               intervals ? "± is a 95% interval over the replications.\n" : "",
               yardsticks ? CLI_FUTURE_FOOTNOTE : "");
    return true;
}
