/* What the commands that emulate share: their options, and running in a terminal. */
#ifndef VODEMU_CLI_RUNNING_H
#define VODEMU_CLI_RUNNING_H

#include "cli/command.h"
#include "emulator/experiment.h"
#include "emulator/scenario.h"
#include "emulator/system.h"
#include "placement/hosts/planner_host.h"
#include "report/server.h"
#include "workloads/generators/generator.h"
#include "workloads/readers/trace/trace.h"

/* Every option of vod_experiment_options, as entries for a command's `groups`. */
#define CLI_EXPERIMENT_GROUPS                                                                      \
    {"Run", vod_run_options}, {NULL, vod_control_options}, {"System", vod_system_options},         \
        {"Parents", vod_parent_options}, {"Fill", vod_planner_options},                            \
        {"Workload", vod_workload_options}, {"Generated workload", vod_generator_options}, {       \
        "Trace", vod_trace_options                                                                 \
    }

/* Work that gives a run, and its notes that have been printed already. */
typedef struct {
    void *work;
    bool (*run)(void *work, const vod_hooks *hooks, vod_run *run, vod_error *error);
    const vod_notes *shown;
} cli_job;

/* Does the work, stopped by Ctrl-C, with a progress bar when standard error is a terminal. `server`
 * may be NULL. Signals are left deferred, for storing the run: see cli_signals_resume. */
bool cli_run_job(cli_job job, vod_server *server, vod_run *run, vod_error *error);
/* The same for vod_experiment_run. */
bool cli_run_experiment(vod_experiment *experiment, vod_server *server, vod_run *run,
                        vod_error *error);

#endif
