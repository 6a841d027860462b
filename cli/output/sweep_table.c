#include "cli/output/sweep_table.h"

#include "cli/output/run_table.h"
#include "model/estimate.h"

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
    cli_table_columns(&table, "status,run_id=run");
    for (size_t i = 0; i < cli_grid_share(grid); i++) {
        const size_t number = cli_grid_number(grid, i);
        cli_table_integer(&table, (int64_t)number);
        for (size_t axis = 0; axis < grid->axis_count; axis++)
            cli_table_text(&table, cli_grid_value(grid, number, axis));
        cli_table_text(&table, ids[i] ? "complete" : "pending");
        cli_table_number(&table, ids[i] ? (double)ids[i] : NAN, 0);
    }
    return cli_table_finish(&table, true, error);
}

/* Every row names its policy anyway. */
static bool has_column(const cli_grid *grid, size_t axis) {
    return strcmp(axis_name(grid, axis), "policy") != 0;
}

/* What any of the points calls for. */
typedef struct {
    cli_metric_set metrics;
    bool intervals, yardsticks, observed;
} needs;

static bool survey(vod_db *db, const int64_t *ids, size_t count, needs *found, vod_error *error) {
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++) {
        vod_run run;
        ok = vod_db_load_summary(db, ids[i], &run, error);
        found->metrics |= cli_metrics_of(&run);
        found->intervals |= run.replication_count > 1;
        for (size_t policy = 0; policy < run.policy_count; policy++) {
            found->yardsticks |= run.results[policy].sees_future;
            found->observed |= vod_result_is_observed(&run.results[policy]);
        }
        vod_run_free(&run);
    }
    return ok;
}

bool cli_print_sweep(vod_db *db, const cli_grid *grid, const int64_t *ids, cli_format format,
                     vod_error *error) {
    needs found = {0};
    bool ok = format != CLI_FORMAT_TABLE || survey(db, ids, cli_grid_share(grid), &found, error);
    cli_table table = {.format = format};
    cli_table_column(&table, "run_id", "run");
    for (size_t axis = 0; axis < grid->axis_count; axis++)
        if (has_column(grid, axis))
            cli_table_column(&table, axis_name(grid, axis), NULL);
    cli_add_sweep_columns(&table, found.metrics);
    for (size_t i = 0; ok && i < cli_grid_share(grid) && !cli_table_failed(&table); i++) {
        vod_run run;
        ok = vod_db_load_summary(db, ids[i], &run, error);
        for (size_t policy = 0; policy < run.policy_count; policy++) {
            cli_table_integer(&table, run.id);
            for (size_t axis = 0; axis < grid->axis_count; axis++)
                if (has_column(grid, axis))
                    cli_table_text(&table, cli_grid_value(grid, cli_grid_number(grid, i), axis));
            cli_add_sweep_cells(&table, &run, policy, found.metrics);
        }
        vod_run_free(&run);
    }
    if (!cli_table_finish(&table, ok, error))
        return false;
    if (format == CLI_FORMAT_TABLE)
        printf("\nLoads are in streams, and shares of demand go by bytes. Total is server plus "
               "fill.\n%s%s%s",
               found.intervals ? "± is a 95% interval over the replications.\n" : "",
               found.yardsticks ? CLI_FUTURE_FOOTNOTE : "",
               found.observed ? "observed is what really happened.\n" : "");
    return true;
}
