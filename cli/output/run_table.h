/* The table that ends a run: a row for each policy, averaged over replications. */
#ifndef VODEMU_CLI_OUTPUT_RUN_TABLE_H
#define VODEMU_CLI_OUTPUT_RUN_TABLE_H

#include "cli/output/table.h"

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error);

/* Its columns from the policy on, and their cells, as a sweep has them. */
void cli_add_sweep_columns(cli_table *table);
void cli_add_sweep_cells(cli_table *table, const vod_run *run, size_t policy);

#define CLI_FUTURE_FOOTNOTE "* sees the future: a yardstick, not a policy that can be run.\n"

#endif
