/* vodemu sweep */
#include "cli/options/database.h"
#include "cli/options/file_clashes.h"
#include "cli/options/scenario_file.h"
#include "cli/output/sweep_table.h"
#include "cli/output/terminal.h"
#include "cli/running.h"
#include "cli/signals.h"
#include "model/support/memory.h"

#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const vod_param sweep_options[] = {
    {"dry-run", VOD_PARAM_FLAG, "false", "check the points and list them, without running any"},
    {0}};

typedef struct {
    const vod_params *options;
    cli_grid grid;
    size_t count;      /* of this shard's points */
    vod_run *expected; /* by point: only what vod_db_find_complete needs */
    int64_t *ids;      /* by point: its complete run, or 0 */
    vod_db *db;
    vod_notes shown;
} sweep;

static bool can_be_read_again(const char *path) {
    struct stat status;
    return strcmp(path, "-") != 0 &&
           (stat(path, &status) != 0 || S_ISREG(status.st_mode) || S_ISDIR(status.st_mode));
}

static bool check_inputs(const vod_params *options, vod_error *error) {
    if (vod_params_flag(options, "follow"))
        return vod_misuse(error, "a sweep cannot --follow a log; save it to a file first");
    const vod_param *row = NULL;
    for (size_t i = 0; (row = vod_params_row(options, i)); i++) {
        if (row->type != VOD_PARAM_FILE || strcmp(row->name, "scenario") == 0)
            continue;
        for (size_t j = 0; j < vod_params_given(options, row->name); j++)
            if (!can_be_read_again(vod_params_item(options, row->name, j)))
                return vod_misuse(error,
                                  "a sweep reads --%s again for each point, so it cannot be a "
                                  "pipe; save it to a file first",
                                  row->name);
    }
    return cli_refuse_clashes(options, error);
}

static bool blame(const vod_settings *point, vod_error *error) {
    vod_buffer text = {0};
    cli_point_describe(point, &text);
    if (error->status != VOD_INTERRUPTED)
        vod_fail_in(error, "at %s: ", vod_buffer_text(&text));
    vod_buffer_free(&text);
    return false;
}

/* Also records in `expected` which run the point will give. */
static vod_experiment *open_point(const sweep *self, vod_run *expected, vod_error *error) {
    vod_params *options = vod_params_copy(self->options, error);
    vod_experiment *experiment = options && cli_point_apply(&expected->varied, options, error) &&
                                         check_inputs(options, error)
                                     ? vod_experiment_open(options, error)
                                     : NULL;
    vod_params_free(options);
    if (!experiment)
        return NULL;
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

/* One at a time, since each may hold a whole trace. */
static bool check_points(sweep *self, vod_error *error) {
    self->count = cli_grid_share(&self->grid);
    self->expected = vod_alloc(self->count, sizeof *self->expected, error);
    self->ids = vod_alloc(self->count, sizeof *self->ids, error);
    if (!self->expected || !self->ids)
        return false;
    for (size_t i = 0; i < self->count; i++) {
        vod_run *expected = &self->expected[i];
        if (!cli_grid_point(&self->grid, cli_grid_number(&self->grid, i), &expected->varied, error))
            return false;
        vod_experiment *experiment = open_point(self, expected, error);
        if (!experiment)
            return blame(&expected->varied, error);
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

static bool run_point(sweep *self, size_t index, vod_error *error) {
    vod_run *expected = &self->expected[index];
    vod_buffer name = {0};
    cli_point_describe(&expected->varied, &name);
    cli_note("[%zu/%zu] %s", index + 1, self->count, vod_buffer_text(&name));
    vod_buffer_free(&name);

    vod_experiment *experiment = open_point(self, expected, error);
    vod_run run = {0};
    bool ok = experiment &&
              print_new_notes(self, &vod_experiment_describe(experiment)->notes, error) &&
              cli_run_experiment(experiment, NULL, &run, error);
    vod_experiment_free(experiment);
    if (ok) {
        run.varied = expected->varied;
        expected->varied = (vod_settings){0};
        cli_print_policy_warnings(&run);
        ok = cli_store_run(self->db, self->options, &run, error) &&
             print_new_notes(self, &run.notes, error) && cli_signals_resume(error);
        self->ids[index] = run.id;
    } else {
        blame(&expected->varied, error);
    }
    vod_run_free(&run);
    return ok;
}

static bool run_points(sweep *self, vod_error *error) {
    for (size_t i = 0; i < self->count; i++) {
        /* Another process may have got there since the survey. */
        if ((self->ids[i] || find_complete(self, i, error)) &&
            (self->ids[i] || run_point(self, i, error)))
            continue;
        if (i > 0)
            cli_note("the points before this one are stored, and the same command will skip them");
        return false;
    }
    return true;
}

static bool sweep_command(const cli_arguments *arguments, vod_error *error) {
    vod_params *options = arguments->options;
    sweep self = {.options = options};
    bool ok = cli_grid_parse(&self.grid, options, arguments->typed, error) &&
              check_inputs(options, error) && check_points(&self, error);
    const bool dry = vod_params_flag(options, "dry-run");
    const cli_format format = cli_format_of(options);
    ok = ok && survey(&self, dry, error) &&
         (dry ? cli_print_sweep_plan(&self.grid, self.ids, format, error)
              : run_points(&self, error) &&
                    cli_print_sweep(self.db, &self.grid, self.ids, format, error));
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
    .details = "Every point is checked before the first is run. Started again, a sweep skips the "
               "points that the database has complete. To spread one over cores or machines, run "
               "its shards side by side and join their databases with 'vodemu merge'.",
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
