/* Where one run goes: into the database, onto standard output, and into a report if asked. */
#ifndef VODEMU_CLI_RUN_OUTPUTS_H
#define VODEMU_CLI_RUN_OUTPUTS_H

#include "cli/options/database.h"
#include "cli/output/file.h"

/* --report. */
extern const vod_param cli_report_options[];

/* Start with `options`, and open the report with cli_report_open. */
typedef struct {
    const vod_params *options;
    cli_output report;
    vod_db *db;
} cli_run_outputs;

/* This makes a file, so it comes after the inputs have been checked. */
bool cli_open_database(cli_run_outputs *outputs, vod_error *error);

/* Gives a run that has results to all of them, with its notes that were not `shown` before. */
bool cli_conclude_run(cli_run_outputs *outputs, vod_run *run, const vod_notes *shown,
                      vod_error *error);
void cli_close_outputs(cli_run_outputs *outputs);

#endif
