#include "drive/drive.h"

#include "drive/traffic_notes.h"
#include "emulator/experiment.h"
#include "emulator/record.h"
#include "emulator/scheduling/loop.h"
#include "model/estimate.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

const vod_param vod_drive_options[] = {
    {"target", VOD_PARAM_TEXT, NULL, "the cache under test, such as http://127.0.0.1:8080",
     .choices = "URL"},
    {"origin", VOD_PARAM_TEXT, NULL,
     "where vodemu plays that cache's origin; an ADDRESS opens it beyond loopback",
     .choices = "[ADDRESS:]PORT"},
    {"allow-remote", VOD_PARAM_FLAG, "false",
     "allow a --target beyond loopback, which must be yours to test"},
    {"pace", VOD_PARAM_NUMBER, NULL,
     "overlap the fetches as in the workload, this many times as fast (default: one after another)",
     .min = 1e-3, .max = 1e9},
    /* With the origin's, they stay within the usual limit of 1,024 descriptors. */
    {"connections", VOD_PARAM_INTEGER, "64", "with --pace, the most requests under way at once",
     .min = 1, .max = 256},
    {"timeout", VOD_PARAM_DURATION, "10s", "the longest that one request may take", .min = 0.1,
     .max = 3600},
    {0}};

const vod_param vod_prediction_options[] = {
    {"policy", VOD_PARAM_TEXT, "lru", "the policies to set beside it; see 'vodemu policies'",
     .choices = "LIST"},
    {"capacity", VOD_PARAM_AMOUNT, "100",
     "what the real cache holds: bytes (256MiB), a share of the catalogue, or videos of mean size"},
    {"caches", VOD_PARAM_INTEGER, "1", "a drive has one cache", .min = 1, .max = 1e6},
    {"links", VOD_PARAM_INTEGER, "1", "and every peer is linked to it", .min = 1, .max = 1e6},
    {"seed", VOD_PARAM_INTEGER, "1", "of every random choice", .max = 1e15},
    {"warmup", VOD_PARAM_DURATION, NULL, "time that is played, but left out of the summaries"},
    {"interval", VOD_PARAM_DURATION, NULL, "length of a bucket of the time series", .min = 1e-9},
    {"replan", VOD_PARAM_DURATION, NULL, "time between a planner's placements", .min = 1e-9},
    {"label", VOD_PARAM_TEXT, "", "a name to find the run by"},
    {"threads", VOD_PARAM_INTEGER, NULL, "policies emulated at once (default: all cores)", .min = 1,
     .max = 4096},
    {0}};

struct vod_drive {
    vod_target target;
    vod_listener origin;
    vod_scenario scenario;
    vod_replay_settings replay;
    vod_run description;
    double opened_at;
};

static bool open_ends(vod_drive *drive, const vod_params *options, vod_error *error) {
    const char *url = vod_params_text(options, "target");
    const char *origin = vod_params_text(options, "origin");
    if (!url || !origin)
        return vod_misuse(error, "say where the cache is and where it looks for its origin, as in "
                                 "--target http://127.0.0.1:8080 --origin 8081");
    if (!vod_target_parse(&drive->target, url, vod_params_flag(options, "allow-remote"), error) ||
        !vod_target_resolve(&drive->target, error))
        return vod_fail_in(error, "--target: ");
    return vod_listener_open(&drive->origin, origin, error) || vod_fail_in(error, "--origin: ");
}

/* The options of the run that predicts the drive. It has no pace: the replay keeps that. */
static vod_params *run_options(const vod_params *options, vod_error *error) {
    vod_params *run = vod_experiment_options(error);
    bool ok = run && vod_params_set(run, "policy", vod_params_text(options, "policy"), error) &&
              vod_params_set(run, "caches", "1", error);
    const vod_param *row = NULL;
    for (size_t i = 0; ok && (row = vod_params_row(run, i)); i++)
        for (size_t j = 0; ok && j < vod_params_given(options, row->name); j++)
            ok = vod_params_set(run, row->name, vod_params_item(options, row->name, j), error);
    if (!ok) {
        vod_params_free(run);
        return NULL;
    }
    vod_params_unset(run, "pace");
    return run;
}

static bool open_scenario(vod_scenario *scenario, const vod_params *options, vod_error *error) {
    if (vod_params_integer(options, "caches") > 1 || vod_params_integer(options, "links") > 1)
        return vod_misuse(error, "a drive tests one cache; leave out --caches and --links");
    vod_params *run = run_options(options, error);
    const bool ok = run && vod_scenario_open(scenario, run, NULL, error);
    vod_params_free(run);
    if (!ok)
        return false;
    if (scenario->settings.fleet->count > 1)
        return vod_misuse(error, "a drive tests one cache, and the log names several; keep "
                                 "the rows of one, or leave out --log-caches and the role 'cache'");
    if (!vod_scenario_logged_pieces(scenario) && scenario->system.segment == 0)
        return vod_misuse(error, "players fetch segments; add --segment, as in --segment 4s, or "
                                 "give an access log as --trace");
    return vod_record_prepare(scenario, error);
}

static void warn_not_empty(void *context) {
    vod_drive *drive = context;
    const vod_hooks *hooks = drive->replay.hooks;
    vod_notes warning = {0};
    vod_error ignored; /* the count at the end tells the same */
    if (vod_notes_put(
            &warning, "not_empty", NAN,
            "warning: the cache was not empty at the start, and the prediction assumes "
            "that it was; restart it empty, or give a --warmup that outlasts what it held",
            &ignored) &&
        hooks->log_notes)
        hooks->log_notes(hooks->context, &warning);
    vod_notes_merge(&drive->description.notes, &warning, &ignored);
    vod_notes_free(&warning);
}

vod_drive *vod_drive_open(const vod_params *options, vod_error *error) {
    vod_drive *drive = vod_alloc(1, sizeof *drive, error);
    if (!drive)
        return NULL;
    drive->origin.socket = -1;
    drive->opened_at = vod_wall_seconds();
    if (open_ends(drive, options, error) && open_scenario(&drive->scenario, options, error))
        drive->replay =
            (vod_replay_settings){.scenario = &drive->scenario,
                                  .target = &drive->target,
                                  .origin = &drive->origin,
                                  .pace = vod_params_number(options, "pace"),
                                  .connections = (size_t)vod_params_integer(options, "connections"),
                                  .timeout = vod_params_time(options, "timeout"),
                                  .measurement = vod_measurement_open(&drive->scenario, error),
                                  .context = drive,
                                  .not_empty = warn_not_empty};
    if (drive->replay.measurement &&
        vod_record_describe(&drive->scenario, &drive->description, error) &&
        vod_note_plan(&drive->replay, options, &drive->description.notes, error))
        return drive;
    vod_drive_free(drive);
    return NULL;
}

void vod_drive_free(vod_drive *drive) {
    if (!drive)
        return;
    vod_measurement_close(drive->replay.measurement);
    vod_scenario_close(&drive->scenario);
    vod_run_free(&drive->description);
    if (drive->origin.socket >= 0)
        close(drive->origin.socket);
    free(drive);
}

const vod_notes *vod_drive_notes(const vod_drive *drive) {
    return &drive->description.notes;
}

/* Emulates as far as the drive got. */
static bool predict(vod_scenario *scenario, vod_time until, const vod_hooks *hooks, vod_run *run,
                    vod_error *error) {
    bool has_results = false;
    scenario->settings.end = until;
    vod_workers *workers = vod_workers_create(scenario, NULL, false, error);
    const bool ok = workers && vod_loop_run(scenario, workers, hooks, &has_results, error);
    if (ok)
        vod_workers_take_results(workers, run);
    vod_workers_free(workers);
    return ok;
}

/* It goes before a log's `observed`, since tables measure from the first real row. */
static bool add_measured(vod_run *run, vod_result *measured, vod_error *error) {
    size_t room = run->policy_count, place = 0;
    if (!VOD_RESERVE(run->results, room, run->policy_count + 1, error))
        return false;
    while (place < run->policy_count && !vod_result_is_observed(&run->results[place]))
        place++;
    memmove(run->results + place + 1, run->results + place,
            (run->policy_count - place) * sizeof *run->results);
    run->results[place] = *measured;
    run->policy_count++;
    *measured = (vod_result){0};
    return true;
}

/* A fingerprint of its own, so that no sweep takes a drive for a run that it has done. The `fault`,
 * if any, is stored, but counts as told: the caller tells it. */
static bool describe(vod_drive *drive, const vod_replay_outcome *outcome, const vod_error *fault,
                     vod_run *run, vod_error *error) {
    vod_notes *told = &drive->description.notes;
    if (!vod_record_describe(&drive->scenario, run, error))
        return false;
    vod_buffer fingerprint = {0};
    vod_buffer_printf(&fingerprint, "drive-%s", run->fingerprint);
    free(run->fingerprint);
    run->fingerprint = fingerprint.bytes;
    run->status = fault ? VOD_RUN_INTERRUPTED : VOD_RUN_COMPLETE;
    return vod_buffer_check(&fingerprint, error) &&
           (!fault || vod_notes_printf(told, "failure", NAN, error,
                                       "warning: the drive stopped early: %s", fault->message)) &&
           vod_notes_merge(&run->notes, told, error) &&
           vod_note_outcome(&drive->replay, outcome, &run->notes, error);
}

bool vod_drive_run(vod_drive *drive, const vod_hooks *hooks, vod_run *run, vod_error *error) {
    *run = (vod_run){0};
    drive->replay.hooks = hooks;
    vod_replay_outcome outcome;
    const bool complete = vod_replay(drive->replay, &outcome, error);
    /* The first failure is the one told. */
    vod_error later, *cause = complete ? error : &later;
    vod_result measured;
    vod_time until = outcome.reached;
    const bool stored =
        vod_measurement_result(drive->replay.measurement, &until, &measured, cause) && until > 0 &&
        vod_measurement_counts(drive->replay.measurement)->requests > 0 &&
        describe(drive, &outcome, complete ? NULL : error, run, cause) &&
        predict(&drive->scenario, until, hooks, run, cause) && add_measured(run, &measured, cause);
    vod_result_free(&measured);
    if (stored)
        run->wall_seconds = vod_wall_seconds() - drive->opened_at;
    else
        vod_run_free(run);
    return complete && stored;
}
