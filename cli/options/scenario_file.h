/* Scenario files: a command's options, written down as INI. */
#ifndef VODEMU_CLI_OPTIONS_SCENARIO_FILE_H
#define VODEMU_CLI_OPTIONS_SCENARIO_FILE_H

#include "model/params.h"
#include "model/results.h"
#include "model/support/buffer.h"

/* --scenario. */
extern const vod_param cli_scenario_options[];

/* Fills in, from the file that --scenario names, the options that were not given. Does nothing
 * without --scenario. */
bool cli_scenario_apply(vod_params *options, vod_error *error);

/* The same for a file's contents. `name` is for messages. */
bool cli_scenario_parse(const char *name, const char *bytes, size_t length, vod_params *options,
                        vod_error *error);

/* Adds the scenario that repeats `run`. */
void cli_scenario_write(const vod_run *run, vod_buffer *text);

#endif
