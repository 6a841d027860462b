/* vodemu sweep */
#include "cli/options/database.h"
#include "cli/options/file_clashes.h"
#include "cli/options/scenario_file.h"
#include "cli/options/sweep_readings.h"
#include "cli/output/file.h"
#include "cli/output/sweep_table.h"
#include "cli/output/terminal.h"
#include "cli/running.h"
#include "cli/signals.h"
#include "emulator/scheduling/lineup.h"
#include "model/support/memory.h"
#include "report/report.h"

#include <unistd.h>

static const vod_param sweep_options[] = {
    {"dry-run", VOD_PARAM_FLAG, "false", "check the points and list them, without running any"},
    {"report", VOD_PARAM_OUTPUT, NULL, "also draw the sweep as an HTML page"},
    {0}};

typedef struct {
    const vod_params *options;
    cli_grid grid;
    size_t count;      /* of this shard's points */
    vod_run *expected; /* by point: only what vod_db_find_complete needs */
    int64_t *ids;      /* by point: its complete run, or 0 */
    cli_readings readings;
    size_t first, done; /* turns: at which the lineup under way starts, and how many are over */
    vod_db *db;
    vod_notes shown;
} sweep;

static bool blame(const vod_settings *point, vod_error *error) {
    vod_buffer text = {0};
    cli_point_describe(point, &text);
    if (error->status != VOD_INTERRUPTED)
        vod_fail_in(error, "at %s: ", vod_buffer_text(&text));
    vod_buffer_free(&text);
    return false;
}

/* Also records in `expected` which run the point will give. */
static vod_experiment *open_point(sweep *self, size_t turn, vod_error *error) {
    vod_run *expected = &self->expected[self->readings.turns[turn].point];
    vod_params *options = vod_params_copy(self->options, error);
    vod_reading *reading = NULL;
    vod_experiment *experiment =
        options && cli_point_apply(&expected->varied, options, error) &&
                cli_refuse_clashes(options, error) &&
                cli_readings_get(&self->readings, turn, options, &reading, error)
            ? vod_experiment_create(options, reading, error)
            : NULL;
    vod_params_free(options);
    if (!experiment) {
        blame(&expected->varied, error);
        return NULL;
    }
    const vod_run *description = vod_experiment_describe(experiment);
    free(expected->label);
    free(expected->fingerprint);
    expected->label = vod_strdup(description->label, error);
    expected->fingerprint = vod_strdup(description->fingerprint, error);
    if (expected->label && expected->fingerprint)
        return experiment;
    vod_experiment_free(experiment);
    return NULL;
}

static bool check_points(sweep *self, vod_error *error) {
    self->count = cli_grid_share(&self->grid);
    self->expected = vod_alloc(self->count, sizeof *self->expected, error);
    self->ids = vod_alloc(self->count, sizeof *self->ids, error);
    if (!self->expected || !self->ids ||
        !cli_readings_plan(&self->readings, &self->grid, self->options, error))
        return false;
    for (size_t turn = 0; turn < self->count; turn++) {
        const size_t i = self->readings.turns[turn].point;
        vod_experiment *experiment = cli_grid_point(&self->grid, cli_grid_number(&self->grid, i),
                                                    &self->expected[i].varied, error)
                                         ? open_point(self, turn, error)
                                         : NULL;
        if (!experiment)
            return false;
        vod_experiment_free(experiment);
    }
    return true;
}

static bool find_complete(sweep *self, size_t index, vod_error *error) {
    return vod_db_find_complete(self->db, &self->expected[index], &self->ids[index], error);
}

/* A dry run creates no file. */
static bool survey(sweep *self, bool dry, vod_error *error) {
    const char *path = vod_params_text(self->options, "db");
    size_t complete = 0;
    if (!dry || access(path, F_OK) == 0) {
        self->db = cli_database_open(self->options, dry ? VOD_DB_READ : VOD_DB_WRITE, error);
        if (!self->db)
            return false;
    }
    for (size_t i = 0; self->db && i < self->count; i++) {
        if (!find_complete(self, i, error))
            return false;
        complete += self->ids[i] != 0;
    }
    cli_note("%zu point%s%s: %zu complete in %s, %zu to run", self->count,
             self->count == 1 ? "" : "s", self->grid.shard_count > 1 ? " in this shard" : "",
             complete, path, self->count - complete);
    return true;
}

/* Most notes are the same at every point. */
static bool print_new_notes(sweep *self, const vod_notes *notes, vod_error *error) {
    cli_print_notes(notes, &self->shown);
    return vod_notes_merge(&self->shown, notes, error);
}

/* Another process may have got to the point since the survey. */
static bool begin_point(void *context, size_t index, vod_experiment **experiment,
                        vod_error *error) {
    sweep *self = context;
    const size_t turn = self->first + index, point = self->readings.turns[turn].point;
    if (!self->ids[point] && !find_complete(self, point, error))
        return false;
    *experiment = self->ids[point] ? NULL : open_point(self, turn, error);
    return self->ids[point] || *experiment;
}

static bool conclude_point(void *context, size_t index, vod_experiment *experiment,
                           vod_error *error) {
    sweep *self = context;
    self->done = self->first + index;
    const size_t point = self->readings.turns[self->done].point;
    vod_run *expected = &self->expected[point];
    vod_buffer name = {0};
    cli_point_describe(&expected->varied, &name);
    cli_note("[%zu/%zu] %s", self->done + 1, self->count, vod_buffer_text(&name));
    vod_buffer_free(&name);

    vod_run run = {0};
    bool ok = print_new_notes(self, &vod_experiment_describe(experiment)->notes, error) &&
              cli_run_experiment(experiment, NULL, &run, error);
    if (ok) {
        run.varied = expected->varied;
        expected->varied = (vod_settings){0};
        cli_print_policy_warnings(&run);
        ok = cli_store_runs(self->db, self->options, &run, 1, error) &&
             print_new_notes(self, &run.notes, error) && cli_signals_resume(error);
        self->ids[point] = run.id;
    } else {
        blame(&expected->varied, error);
    }
    self->done += ok;
    vod_run_free(&run);
    return ok;
}

/* A lineup is the points of one reading. Points that vary --threads are there to be timed, so each
 * runs alone. */
static bool run_points(sweep *self, vod_error *error) {
    const bool alone = cli_grid_varies(&self->grid, "threads");
    vod_threads *threads =
        alone ? NULL
              : vod_threads_create((size_t)vod_params_integer(self->options, "threads"), error);
    bool ok = alone || threads;
    while (ok && self->first < self->count) {
        const vod_lineup lineup = {self, cli_readings_stretch(&self->readings, self->first),
                                   begin_point, conclude_point};
        ok = vod_lineup_run(&lineup, threads, error);
        self->first += lineup.count;
    }
    if (!ok && self->done > 0)
        cli_note("the points before this one are stored, and the same command will skip them");
    vod_threads_free(threads);
    return ok;
}

static bool run_sweep(sweep *self, vod_error *error) {
    const vod_params *options = self->options;
    const cli_format format = cli_format_of(options);
    const bool dry = vod_params_flag(options, "dry-run");
    cli_output report = {0};
    const bool ok =
        (dry || cli_report_open(&report, options, error)) && check_points(self, error) &&
        survey(self, dry, error) &&
        (dry ? cli_print_sweep_plan(&self->grid, self->ids, format, error)
             : run_points(self, error) &&
                   cli_print_sweep(self->db, &self->grid, self->ids, format, error)) &&
        (!report.stream || self->count == 0 ||
         cli_output_report(&report, vod_params_text(options, "report"),
                           vod_report_stored(self->db, self->ids, self->count, error), error));
    cli_output_discard(&report);
    return ok;
}

static bool sweep_command(const cli_arguments *arguments, vod_error *error) {
    sweep self = {.options = arguments->options};
    const bool ok = cli_grid_parse(&self.grid, self.options, arguments->typed, error) &&
                    run_sweep(&self, error);
    cli_readings_free(&self.readings);
    for (size_t i = 0; self.expected && i < self.count; i++)
        vod_run_free(&self.expected[i]);
    free(self.expected);
    free(self.ids);
    vod_notes_free(&self.shown);
    vod_db_close(self.db);
    cli_grid_free(&self.grid);
    return ok;
}

const cli_command cli_sweep_command = {
    .name = "sweep",
    .summary = "run every combination of some options' values, and store each as a run",
    .details = "Every point is checked before the first is run. A trace is read once, and points "
               "run side by side. Started again, a sweep skips the points that the database has "
               "complete. To spread one over machines, run its shards there and join their "
               "databases with 'vodemu merge'.",
    .example = "vodemu sweep --vary capacity=50,100,200 --vary links=1,2,4 --policy hybrid,lru\n"
               "vodemu sweep --scenario grid.ini --shard 0/4 --db shard-0.db",
    .groups = (const cli_group[]){{"Sweep", cli_grid_options},
                                  {NULL, sweep_options},
                                  CLI_EXPERIMENT_GROUPS,
                                  {"Scenario", cli_scenario_options},
                                  {"Output", cli_format_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = sweep_command,
};
