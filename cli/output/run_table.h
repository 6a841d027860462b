/* The table that ends a run: a row for each policy, averaged over replications. */
#ifndef VODEMU_CLI_OUTPUT_RUN_TABLE_H
#define VODEMU_CLI_OUTPUT_RUN_TABLE_H

#include "cli/output/table.h"
#include "model/estimate.h"

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error);

/* Its cells, for other tables of runs. A policy that sees the future gains a star. */
void cli_add_policy(cli_table *table, const vod_result *result);
void cli_add_estimate(cli_table *table, vod_estimate estimate, int decimals);
int cli_load_decimals(const vod_run *run);
#define CLI_FUTURE_FOOTNOTE "* sees the future: a yardstick, not a policy that can be run.\n"

/* For CSV and JSON: the column of a metric, and that of its interval. */
void cli_add_metric_columns(cli_table *table, vod_metric metric);

#endif
