/* vodemu report */

#include "report/report.h"
#include "cli/command.h"
#include "cli/options/database.h"
#include "cli/options/file_clashes.h"
#include "cli/output/file.h"
#include "model/support/memory.h"
#include "report/charts/svg.h"
#include "report/run/loads.h"

#include <string.h>

static const vod_param report_options[] = {
    {"out", VOD_PARAM_OUTPUT, NULL,
     "the file to write; - is standard output (default: report.html, or load.svg with --chart)"},
    {"label", VOD_PARAM_TEXT, NULL, "compare the runs with this label"},
    {"all", VOD_PARAM_FLAG, "false", "compare every stored run"},
    {"chart", VOD_PARAM_CHOICE, NULL, "write only this load of one run over time, as SVG",
     .choices = "total|streaming|fill"},
    {0}};

typedef struct {
    int64_t *ids;
    size_t count;
} selection;

static bool select_named(vod_db *db, const cli_arguments *arguments, selection *runs,
                         vod_error *error) {
    runs->ids = vod_alloc(arguments->operand_count, sizeof *runs->ids, error);
    bool ok = runs->ids != NULL;
    for (size_t i = 0; ok && i < arguments->operand_count; i++) {
        int64_t id = 0;
        vod_run run = {0};
        ok = cli_parse_run_id(arguments->operands[i], &id, error) &&
             vod_db_load_summary(db, id, &run, error);
        size_t place = 0;
        while (place < runs->count && runs->ids[place] != run.id)
            place++;
        if (ok && place == runs->count)
            runs->ids[runs->count++] = run.id;
        vod_run_free(&run);
    }
    return ok;
}

static bool select_labelled(vod_db *db, const char *label, selection *runs, vod_error *error) {
    size_t stored = 0;
    bool ok = vod_db_list(db, &runs->ids, &stored, error);
    for (size_t i = 0; ok && i < stored; i++) {
        vod_run run;
        ok = vod_db_load_summary(db, runs->ids[i], &run, error);
        if (ok && strcmp(run.label, label) == 0)
            runs->ids[runs->count++] = run.id;
        vod_run_free(&run);
    }
    return ok && (runs->count > 0 ||
                  vod_fail(error, "no run has the label '%s'; 'vodemu runs' lists them", label));
}

static bool select_runs(vod_db *db, const cli_arguments *arguments, selection *runs,
                        vod_error *error) {
    const vod_params *options = arguments->options;
    if (arguments->operand_count > 0)
        return select_named(db, arguments, runs, error);
    if (vod_params_given(options, "label"))
        return select_labelled(db, vod_params_text(options, "label"), runs, error);
    if (vod_params_flag(options, "all"))
        return vod_db_list(db, &runs->ids, &runs->count, error);
    return vod_report_find_sweep(db, VOD_DB_LATEST, &runs->ids, &runs->count, error);
}

static char *draw_chart(vod_db *db, const vod_params *options, selection runs, vod_error *error) {
    vod_run run;
    if ((runs.count != 1 &&
         !vod_misuse(error, "--chart draws one run, not %zu; give its id", runs.count)) ||
        !vod_db_load(db, runs.ids[0], &run, error))
        return NULL;
    vod_chart chart;
    vod_word x_label;
    vod_buffer svg = {0};
    vod_load_chart(&run,
                   vod_params_is(options, "chart", "total")  ? VOD_LOAD_TOTAL
                   : vod_params_is(options, "chart", "fill") ? VOD_LOAD_FILL
                                                             : VOD_LOAD_STREAMING,
                   &chart, &x_label);
    if (run.status != VOD_RUN_COMPLETE)
        chart.title = "Load over time, until the run was interrupted";
    vod_chart_svg(&chart, &svg);
    vod_chart_free(&chart);
    vod_run_free(&run);
    if (!vod_buffer_check(&svg, error))
        vod_buffer_free(&svg);
    return svg.bytes;
}

static bool report_command(const cli_arguments *arguments, vod_error *error) {
    vod_params *options = arguments->options;
    const bool chart = vod_params_given(options, "chart") > 0;
    const int ways = (arguments->operand_count > 0) + (vod_params_given(options, "label") > 0) +
                     vod_params_flag(options, "all");
    if (ways > 1)
        return vod_misuse(error, "choose runs in one way: by their ids, --label or --all");
    if ((!vod_params_given(options, "out") &&
         !vod_params_set(options, "out", chart ? "load.svg" : "report.html", error)) ||
        !cli_refuse_clashes(options, error))
        return false;
    const char *path = vod_params_text(options, "out");
    selection runs = {0};
    cli_output output = {0};
    vod_db *db = cli_output_open(&output, path, error)
                     ? cli_database_open(options, VOD_DB_READ, error)
                     : NULL;
    const bool ok = db && select_runs(db, arguments, &runs, error) &&
                    cli_output_report(&output, path,
                                      chart ? draw_chart(db, options, runs, error)
                                            : vod_report_stored(db, runs.ids, runs.count, error),
                                      error);
    cli_output_discard(&output);
    free(runs.ids);
    vod_db_close(db);
    return ok;
}

const cli_command cli_report_command = {
    .name = "report",
    .summary = "draw stored runs as one HTML page that needs no network",
    .operands = "[RUN...]",
    .details =
        "With no RUN it draws the latest run, or the whole sweep or sizing if that run is part of "
        "one. A RUN is an id that 'vodemu runs' lists, or 'latest'; several are compared.",
    .example = "vodemu report\n"
               "vodemu report 3 4 --out before-and-after.html",
    .groups = (const cli_group[]){{"Options", report_options}, {NULL, cli_database_options}, {0}},
    .run = report_command,
};
