/* vodemu size */
#include "analysis/sizing/options.h"
#include "analysis/sizing/sizer.h"
#include "cli/options/database.h"
#include "cli/options/scenario_file.h"
#include "cli/output/file.h"
#include "cli/output/size_table.h"
#include "cli/output/terminal.h"
#include "cli/running.h"
#include "cli/signals.h"
#include "report/sizing/sizing_page.h"

#include <inttypes.h>

static const vod_param report_options[] = {
    {"report", VOD_PARAM_OUTPUT, NULL, "also draw the answer and the curves as an HTML page"}, {0}};

typedef struct {
    const vod_params *options;
    vod_db *db;
    vod_notes shown;
    size_t stored;
} sizing_command;

static bool begin_round(void *context, unsigned round, size_t points, const vod_notes *notes,
                        vod_error *error) {
    sizing_command *self = context;
    cli_print_notes(notes, &self->shown);
    if (round == 0)
        cli_note("running %zu point%s", points, points == 1 ? "" : "s");
    else if (round == 1)
        cli_note("searching from there");
    return vod_notes_merge(&self->shown, notes, error);
}

static bool run_point(void *context, vod_experiment *experiment, vod_run *run, vod_error *error) {
    (void)context;
    return cli_run_experiment(experiment, NULL, run, error);
}

static bool store_points(void *context, vod_run *runs, size_t count, vod_error *error) {
    sizing_command *self = context;
    cli_signals_defer();
    if (!cli_store_runs(self->db, self->options, runs, count, error))
        return false;
    self->stored += count;
    return cli_signals_resume(error);
}

/* Small capacities draw warnings that say nothing about the answer. */
static void warn_of_answers(const vod_sizing *sizing) {
    for (size_t i = 0; i < sizing->curve_count; i++) {
        const vod_size_curve *curve = &sizing->curves[i];
        cli_print_policy_warnings(
            (sizing->has_target && curve->least ? curve->least : curve->best)->run);
    }
}

static bool conclude(const sizing_command *self, const vod_sizer *sizer, cli_output *report,
                     vod_error *error) {
    size_t count = 0;
    const vod_run *runs = vod_sizer_points(sizer, &count);
    vod_sizing sizing;
    bool ok = vod_sizing_open(&sizing, runs, count, error);
    if (ok) {
        warn_of_answers(&sizing);
        cli_note("stored as runs %" PRId64 " to %" PRId64 " in %s%s", runs[0].id,
                 runs[count - 1].id, vod_params_text(self->options, "db"),
                 report->stream ? "" : "; 'vodemu report' draws them");
        ok = cli_print_sizing(&sizing, cli_format_of(self->options), error);
        cli_recall_warnings(&self->shown);
    }
    if (ok && report->stream) {
        vod_buffer html = {0};
        vod_sizing_page(&sizing, &html);
        if (!vod_buffer_check(&html, error))
            vod_buffer_free(&html);
        ok = cli_output_report(report, vod_params_text(self->options, "report"), html.bytes, error);
    }
    vod_sizing_free(&sizing);
    return ok;
}

static bool size_command(const cli_arguments *arguments, vod_error *error) {
    vod_params *options = arguments->options;
    /* A scenario's own capacity is the very thing in question. */
    if (!vod_params_given(arguments->typed, "capacity"))
        vod_params_unset(options, "capacity");
    sizing_command self = {options};
    cli_output report = {0};
    vod_sizer *sizer =
        cli_report_open(&report, options, error) ? vod_sizer_open(options, error) : NULL;
    self.db = sizer ? cli_database_open(options, VOD_DB_WRITE, error) : NULL;
    const vod_sizer_calls calls = {&self, begin_round, run_point, store_points};
    bool ok = self.db && vod_sizer_run(sizer, &calls, error);
    if (!ok && self.stored > 0)
        cli_note("the %zu points that were finished are stored, and 'vodemu report' draws them",
                 self.stored);
    ok = ok && conclude(&self, sizer, &report, error);
    cli_output_discard(&report);
    vod_notes_free(&self.shown);
    vod_db_close(self.db);
    vod_sizer_free(sizer);
    return ok;
}

const cli_command cli_size_command = {
    .name = "size",
    .summary = "find how much storage a workload needs, and under which policy",
    .operands = "[TRACE...]",
    .operand_option = "trace",
    .details = "It shows offload and the server's 95th percentile against the capacity of each "
               "cache. With a target it finds each policy's least capacity to within 1%, and with "
               "prices the cheapest. For a trace it does not assume the paper's system: unless the "
               "options say otherwise, it takes the log's own caches or else one, and cuts videos "
               "into segments. It says what it chose.",
    .example = "vodemu size --trace access.log --target-offload 80% --report report.html\n"
               "vodemu size --trace views.csv --caches 8 --links 1 --storage-price 20 "
               "--traffic-price 0.02",
    .groups = (const cli_group[]){{"Sizing", vod_size_options},
                                  CLI_EXPERIMENT_GROUPS,
                                  {"Scenario", cli_scenario_options},
                                  {"Output", cli_format_options},
                                  {NULL, report_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = size_command,
};
