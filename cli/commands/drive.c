/* vodemu drive */
#include "drive/drive.h"

#include "cli/options/scenario_file.h"
#include "cli/output/table.h"
#include "cli/output/terminal.h"
#include "cli/run_outputs.h"
#include "cli/running.h"

static bool play(void *drive, const vod_hooks *hooks, vod_run *run, vod_error *error) {
    return vod_drive_run(drive, hooks, run, error);
}

/* A scenario from someone else must not be able to aim the load. */
static bool check_consent(const cli_arguments *arguments, vod_error *error) {
    return !vod_params_flag(arguments->options, "allow-remote") ||
           vod_params_flag(arguments->typed, "allow-remote") ||
           vod_misuse(error, "--allow-remote counts only on the command line; take it out of the "
                             "scenario file");
}

static bool drive_command(const cli_arguments *arguments, vod_error *error) {
    cli_run_outputs outputs = {arguments->options};
    vod_run run = {0};
    vod_drive *drive = check_consent(arguments, error) &&
                               cli_report_open(&outputs.report, arguments->options, error)
                           ? vod_drive_open(arguments->options, error)
                           : NULL;
    bool ok = drive && cli_open_database(&outputs, error);
    if (ok) {
        cli_print_notes(vod_drive_notes(drive), NULL);
        ok = cli_run_job((cli_job){drive, play, vod_drive_notes(drive)}, NULL, &run, error);
    }
    if (run.results)
        ok = cli_conclude_run(&outputs, &run, vod_drive_notes(drive), error) && ok;
    vod_run_free(&run);
    cli_close_outputs(&outputs);
    vod_drive_free(drive);
    return ok;
}

const cli_command cli_drive_command = {
    .name = "drive",
    .summary = "play a workload through a real HTTP cache, and store it beside the prediction",
    .details =
        "vodemu plays the peers towards --target, and the cache's origin on --origin. What "
        "the origin really sent is stored as the policy 'measured'. Start the cache empty, "
        "and give its size as --capacity. The workload needs --segment, or is an access log. "
        "The manual has configurations for Varnish, nginx and Traffic Server.",
    .example = "vodemu drive --target http://127.0.0.1:8080 --origin 8081 --capacity 64MiB \\\n"
               "    --peers 50 --videos 100 --video-length 10m --segment 4s --bitrate 64kbit/s",
    .groups = (const cli_group[]){{"The real cache", vod_drive_options},
                                  {"Prediction", vod_prediction_options},
                                  {"Workload", vod_workload_options},
                                  {"Generated workload", vod_generator_options},
                                  {"Trace", vod_trace_options},
                                  {"Scenario", cli_scenario_options},
                                  {"Output", cli_format_options},
                                  {NULL, cli_report_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = drive_command,
};
