/* The table that ends a run: a row for each policy, averaged over replications. */
#ifndef VODEMU_CLI_OUTPUT_RUN_TABLE_H
#define VODEMU_CLI_OUTPUT_RUN_TABLE_H

#include "cli/output/table.h"

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error);

/* Some metrics, a bit each. */
typedef uint64_t cli_metric_set;
/* Those that bear on this run. People are shown no others. */
cli_metric_set cli_metrics_of(const vod_run *run);

/* The columns from the policy on, and their cells, as a sweep has them. */
void cli_add_sweep_columns(cli_table *table, cli_metric_set shown);
void cli_add_sweep_cells(cli_table *table, const vod_run *run, size_t policy, cli_metric_set shown);

#define CLI_FUTURE_FOOTNOTE "* sees the future: a yardstick, not a policy that can be run.\n"

#endif
