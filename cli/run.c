/* vodemu run */
#include "cli/database.h"
#include "cli/output.h"
#include "cli/running.h"
#include "cli/scenario.h"
#include "cli/summary.h"

#include <inttypes.h>

static bool conclude(vod_db *db, const vod_params *options, vod_run *run, vod_error *error) {
    cli_print_policy_warnings(run);
    const bool stored = cli_store_run(db, options, run, error);
    if (stored)
        cli_note("stored as run %" PRId64 " in %s", run->id, vod_params_text(options, "db"));
    /* Results that could not be stored are still shown, and that failure is the one to report. */
    vod_error second;
    return cli_print_summary(run, cli_format_of(options), stored ? error : &second) && stored;
}

static bool run_command(const cli_arguments *arguments, vod_error *error) {
    vod_params *options = arguments->options;
    if (!cli_scenario_apply(options, error) || !cli_output_check_distinct(options, "db", error))
        return false;
    vod_experiment *experiment = vod_experiment_open(options, error);
    vod_db *db = experiment ? cli_database_open(options, VOD_DB_WRITE, error) : NULL;
    vod_run run = {0};
    bool ok = db != NULL;
    if (ok) {
        cli_print_notes(&vod_experiment_describe(experiment)->notes, NULL);
        ok = cli_run_experiment(experiment, NULL, &run, error);
    }
    if (run.results) {
        cli_print_notes(&run.notes, &vod_experiment_describe(experiment)->notes);
        ok = conclude(db, options, &run, error) && ok;
    }
    vod_run_free(&run);
    vod_db_close(db);
    vod_experiment_free(experiment);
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
                                  {NULL, cli_database_options},
                                  {0}},
    .run = run_command,
};
