/* vodemu run */
#include "cli/options/scenario_file.h"
#include "cli/output/table.h"
#include "cli/output/terminal.h"
#include "cli/run_outputs.h"
#include "cli/running.h"
#include "report/server.h"

#include <string.h>

static const vod_param view_options[] = {
    {"serve", VOD_PARAM_TEXT, NULL,
     "show the run live in a browser; 0 picks a free port, and an ADDRESS opens it beyond loopback",
     .choices = "[ADDRESS:]PORT"},
    {0}};

typedef struct {
    const vod_params *options;
    cli_run_outputs outputs;
    vod_server *server;
    vod_experiment *experiment;
} runner;

static bool snapshot(void *context, vod_run *run, vod_error *error) {
    return vod_experiment_snapshot(((runner *)context)->experiment, run, error);
}

static bool open_server(runner *self, vod_error *error) {
    const vod_server_options options = {vod_params_text(self->options, "serve"), snapshot, self};
    if (!options.address)
        return true;
    self->server = vod_server_open(&options, error);
    return self->server || vod_fail_in(error, "--serve: ");
}

/* The quick checks come first, since opening the experiment reads the whole trace. */
static bool prepare(runner *self, vod_error *error) {
    if (!cli_report_open(&self->outputs.report, self->options, error) || !open_server(self, error))
        return false;
    self->experiment = vod_experiment_open(self->options, error);
    return self->experiment && cli_open_database(&self->outputs, error);
}

/* Someone who brings only a trace hardly has the paper's system in mind. */
static void point_to_size(const vod_params *options, const vod_run *run) {
    const char *caches = vod_settings_find(&run->parameters, "caches");
    if (vod_settings_find(&run->parameters, "trace") && caches &&
        strcmp(caches, vod_params_find(options, "caches")->fallback) == 0)
        cli_note("those %s caches are the paper's system; to find how much storage this trace "
                 "needs, and which policy, give it to 'vodemu size'",
                 caches);
}

static bool run_command(const cli_arguments *arguments, vod_error *error) {
    runner self = {arguments->options, {arguments->options}};
    vod_run run = {0};
    bool ok = prepare(&self, error);
    if (ok) {
        cli_print_notes(&vod_experiment_describe(self.experiment)->notes, NULL);
        point_to_size(arguments->options, vod_experiment_describe(self.experiment));
        ok = cli_run_experiment(self.experiment, self.server, &run, error);
    }
    vod_server_close(self.server);
    if (run.results)
        ok = cli_conclude_run(&self.outputs, &run, &vod_experiment_describe(self.experiment)->notes,
                              error) &&
             ok;
    vod_run_free(&run);
    cli_close_outputs(&self.outputs);
    vod_experiment_free(self.experiment);
    return ok;
}

const cli_command cli_run_command = {
    .name = "run",
    .summary = "emulate a workload over time under one or more policies, and store the results",
    .details = "With no options it runs the paper's system under the paper's five policies. All "
               "policies see the same requests and the same links.",
    .example =
        "vodemu run --policy hybrid,lru,fill-aware --replications 5 --report report.html\n"
        "vodemu run --trace views.csv --caches 8 --links 2 --capacity 2% --policy lru,fill-aware",
    .groups = (const cli_group[]){CLI_EXPERIMENT_GROUPS,
                                  {"Scenario", cli_scenario_options},
                                  {"Output", cli_format_options},
                                  {NULL, cli_report_options},
                                  {NULL, view_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = run_command,
};
