/* What `run` and `sweep` share: their options, and running an experiment in a terminal. */
#ifndef VODEMU_CLI_RUNNING_H
#define VODEMU_CLI_RUNNING_H

#include "cli/command.h"
#include "emulator/experiment.h"
#include "emulator/scenario.h"
#include "emulator/system.h"
#include "placement/hosts/planner_host.h"
#include "workloads/generators/generator.h"
#include "workloads/readers/trace/trace.h"

/* Every option of vod_experiment_options, as entries for a command's `groups`. */
#define CLI_EXPERIMENT_GROUPS                                                                      \
    {"Run", vod_run_options}, {NULL, vod_control_options}, {"System", vod_system_options},         \
        {"Fill limits", vod_planner_options}, {"Workload", vod_workload_options},                  \
        {"Generated workload", vod_generator_options}, {                                           \
        "Trace", vod_trace_options                                                                 \
    }

/* vod_experiment_run, stopped by Ctrl-C, with a progress bar when standard error is a terminal.
 * `extra` may be NULL; its attach and detach are used. Signals are left deferred, for storing the
 * run: see cli_signals_resume. */
bool cli_run_experiment(vod_experiment *experiment, const vod_hooks *extra, vod_run *run,
                        vod_error *error);

/* On standard error: the notes that `shown`, which may be NULL, does not already have. */
void cli_print_notes(const vod_notes *notes, const vod_notes *shown);
/* On standard error: the warnings of each policy. */
void cli_print_policy_warnings(const vod_run *run);

#endif
