/* What a sweep prints. `ids` has the stored run of each of the shard's points, or 0. */
#ifndef VODEMU_CLI_OUTPUT_SWEEP_TABLE_H
#define VODEMU_CLI_OUTPUT_SWEEP_TABLE_H

#include "cli/options/sweep_grid.h"
#include "cli/output/table.h"
#include "db/database.h"

/* A row for each point: whether it is complete. */
bool cli_print_sweep_plan(const cli_grid *grid, const int64_t *ids, cli_format format,
                          vod_error *error);

/* A row for each point and policy, averaged over replications. */
bool cli_print_sweep(vod_db *db, const cli_grid *grid, const int64_t *ids, cli_format format,
                     vod_error *error);

#endif
