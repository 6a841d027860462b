#include "cli/run_outputs.h"

#include "cli/output/run_table.h"
#include "cli/output/terminal.h"
#include "cli/signals.h"
#include "report/report.h"

#include <inttypes.h>

const vod_param cli_report_options[] = {
    {"report", VOD_PARAM_OUTPUT, NULL, "also draw the run as an HTML page"}, {0}};

bool cli_open_database(cli_run_outputs *outputs, vod_error *error) {
    outputs->db = cli_database_open(outputs->options, VOD_DB_WRITE, error);
    return outputs->db != NULL;
}

/* Each output is tried whatever became of those before, and the first failure is the one told. */
bool cli_conclude_run(cli_run_outputs *outputs, vod_run *run, const vod_notes *shown,
                      vod_error *error) {
    const vod_params *options = outputs->options;
    vod_error later;
    cli_print_notes(&run->notes, shown);
    cli_print_policy_warnings(run);
    bool ok = cli_store_runs(outputs->db, options, run, 1, error);
    if (ok)
        cli_note("stored as run %" PRId64 " in %s", run->id, vod_params_text(options, "db"));
    cli_signals_resume(&later); /* the run is over, so there is nothing left for one to stop */
    ok = cli_print_summary(run, cli_format_of(options), ok ? error : &later) && ok;
    if (!outputs->report.stream)
        return ok;
    vod_error *cause = ok ? error : &later;
    return cli_output_report(&outputs->report, vod_params_text(options, "report"),
                             vod_report_run(run, cause), cause) &&
           ok;
}

void cli_close_outputs(cli_run_outputs *outputs) {
    cli_output_discard(&outputs->report);
    vod_db_close(outputs->db);
}
