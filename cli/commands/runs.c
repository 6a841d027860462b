/* vodemu runs */
#include "cli/command.h"
#include "cli/options/database.h"
#include "cli/options/scenario_file.h"
#include "cli/options/sweep_grid.h"
#include "cli/output/file.h"
#include "cli/output/run_table.h"
#include "cli/output/terminal.h"
#include "model/estimate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const vod_param runs_options[] = {
    {"label", VOD_PARAM_TEXT, NULL, "list only the runs with this label"},
    {"as-scenario", VOD_PARAM_FLAG, "false",
     "print the run, by default the latest, as a scenario file that repeats it"},
    {0}};

static void add_run(cli_table *table, const vod_run *run) {
    const char *trace = vod_settings_find(&run->parameters, "trace");
    const size_t best = vod_run_best(run, run->policy_count);
    const bool has_best = best < run->policy_count;
    vod_buffer text = {0};
    cli_table_integer(table, run->id);
    cli_table_text(table, run->started_at);
    cli_table_text(table, vod_run_status_name(run->status));
    cli_table_text(table, run->label);
    cli_point_describe(&run->varied, &text);
    cli_table_buffer(table, &text);
    cli_table_text(table, trace);
    cli_table_integer(table, (int64_t)run->replication_count);
    cli_table_text(table, has_best ? run->results[best].policy : NULL);
    const double byte_offload =
        has_best ? vod_run_estimate(run, best, VOD_METRIC_BYTE_OFFLOAD).mean : NAN;
    const double offload = has_best ? vod_run_estimate(run, best, VOD_METRIC_OFFLOAD).mean : NAN;
    cli_table_percent(table, table->format == CLI_FORMAT_TABLE ? byte_offload : offload, 1);
    for (size_t i = 0; i < run->policy_count; i++)
        vod_buffer_printf(&text, "%s%s", i ? "," : "", run->results[i].policy);
    cli_table_buffer(table, &text);
    if (table->format != CLI_FORMAT_TABLE)
        cli_table_number(table, byte_offload, 0);
}

static bool list_runs(vod_db *db, const vod_params *options, vod_error *error) {
    cli_table table = {.format = cli_format_of(options)};
    cli_table_columns(&table, "run_id=run,started_at=started,status,label,point,trace,replications="
                              "reps,best_policy=best,best_offload=offload,policies");
    if (table.format != CLI_FORMAT_TABLE)
        cli_table_column(&table, "best_byte_offload", NULL);
    const char *label = vod_params_text(options, "label");
    int64_t *ids = NULL;
    size_t count = 0;
    bool ok = vod_db_list(db, &ids, &count, error);
    for (size_t i = 0; ok && i < count && !cli_table_failed(&table); i++) {
        vod_run run;
        ok = vod_db_load_summary(db, ids[i], &run, error);
        if (ok && (!label || strcmp(label, run.label) == 0))
            add_run(&table, &run);
        vod_run_free(&run);
    }
    free(ids);
    return cli_table_finish(&table, ok, error);
}

static bool show_run(vod_db *db, int64_t id, const vod_params *options, vod_error *error) {
    vod_run run;
    bool ok = vod_db_load_summary(db, id, &run, error);
    if (ok && vod_params_flag(options, "as-scenario")) {
        vod_buffer text = {0};
        cli_scenario_write(&run, &text);
        ok = cli_output_save("-", &text, error);
    } else if (ok) {
        cli_print_notes(&run.notes, NULL);
        cli_print_policy_warnings(&run);
        ok = cli_print_summary(&run, cli_format_of(options), error);
    }
    vod_run_free(&run);
    return ok;
}

static bool runs_command(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    const bool scenario = vod_params_flag(options, "as-scenario");
    const bool one = arguments->operand_count > 0 || scenario;
    int64_t id = VOD_DB_LATEST;
    if (arguments->operand_count > 1)
        return vod_misuse(error, "give one run's id, or none to list them all");
    if (one && vod_params_given(options, "label"))
        return vod_misuse(error, "--label narrows the list of runs; choose one run by its id");
    if (scenario && vod_params_given(options, "format"))
        return vod_misuse(error, "--as-scenario prints an INI file; leave --format out");
    if (arguments->operand_count > 0 && !cli_parse_run_id(arguments->operands[0], &id, error))
        return false;
    vod_db *db = cli_database_open(options, VOD_DB_READ, error);
    const bool ok = db && (one ? show_run(db, id, options, error) : list_runs(db, options, error));
    vod_db_close(db);
    return ok;
}

const cli_command cli_runs_command = {
    .name = "runs",
    .summary = "list the stored runs, show one again, or print it as a scenario",
    .operands = "[ID|latest]",
    .details = "The list names each run's best policy: of those that could be run, the one for "
               "which the server sends the fewest bytes.",
    .example = "vodemu runs\n"
               "vodemu runs 3\n"
               "vodemu runs 3 --as-scenario > again.ini",
    .groups = (const cli_group[]){{"Runs", runs_options},
                                  {"Output", cli_format_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = runs_command,
};
