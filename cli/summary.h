/* The table that ends a run: a row for each policy, averaged over replications. */
#ifndef VODEMU_CLI_SUMMARY_H
#define VODEMU_CLI_SUMMARY_H

#include "cli/table.h"
#include "model/results.h"

bool cli_print_summary(const vod_run *run, cli_format format, vod_error *error);

#endif
