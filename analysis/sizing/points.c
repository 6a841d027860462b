#include "analysis/sizing/points.h"

#include "model/derived/percentile.h"
#include "model/figures.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"
#include "model/system/topology_build.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

void vod_size_points_free(vod_size_points *points) {
    for (size_t i = 0; i < points->count; i++)
        vod_run_free(&points->runs[i]);
    free(points->runs);
    vod_reading_close(&points->reading);
    vod_params_free(points->options);
    vod_notes_free(&points->notes);
}

/* As an option's value that reads back exactly: 1.25TB where that does, and otherwise in bytes. */
static vod_word spell_capacity(double bytes) {
    vod_word word = vod_format_bytes(bytes);
    char *space = strchr(word.text, ' ');
    memmove(space, space + 1, strlen(space));
    vod_amount read = {0};
    if (!vod_parse_amount(word.text, &read) || fabs(read.value - bytes) > 1e-15 * bytes)
        snprintf(word.text, sizeof word.text, "%.40sB", vod_format_number(bytes).text);
    return word;
}

vod_experiment *vod_size_points_experiment(vod_size_points *points, const char *policy,
                                           double capacity_bytes, vod_error *error) {
    vod_params *options = vod_params_copy(points->options, error);
    const vod_word capacity = spell_capacity(capacity_bytes);
    const bool ok =
        options && vod_params_set(options, "capacity", capacity.text, error) &&
        (!points->scales_table || vod_params_set(options, "mean-capacity", capacity.text, error)) &&
        (!policy || vod_params_set(options, "policy", policy, error));
    vod_experiment *experiment =
        ok ? vod_experiment_create(options, &points->reading, error) : NULL;
    vod_params_free(options);
    return experiment;
}

/* Longer buckets flatten the peaks that a bill is made of. */
static bool warn_of_interval(const vod_size_points *points, const vod_scenario *scenario,
                             vod_notes *notes, vod_error *error) {
    const vod_time interval = scenario->settings.interval;
    return (isnan(points->question.target_p95_gbps) && isnan(points->question.p95_price)) ||
           vod_params_given(points->options, "interval") || interval <= 5 * VOD_MINUTE ||
           vod_notes_printf(notes, "p95_interval", vod_seconds(interval), error,
                            "warning: the 95th percentile is over means of %s, but transit is "
                            "usually billed by 5 minutes; for that, add --interval 5m",
                            vod_format_span(interval).text);
}

static bool note_what_varies(const vod_size_points *points, const vod_system *system,
                             vod_notes *notes, vod_error *error) {
    const bool parents_follow =
        system->fleet.hashed_parents && !vod_params_given(points->options, "parent-capacity");
    return (!system->table.names ||
            vod_notes_put(
                notes, "table_sized", NAN,
                points->scales_table
                    ? "the table's caches that have peers are scaled in proportion, and a "
                      "capacity is their mean"
                    : "a capacity is that of each cache that the table gives none",
                error)) &&
           (!parents_follow ||
            vod_notes_put(
                notes, "parents_sized", NAN,
                "each parent is as large as each other cache; --parent-capacity would fix it",
                error));
}

bool vod_size_points_begin(vod_size_points *points, const vod_experiment *base, vod_error *error) {
    const vod_run *description = &base->description;
    const uint64_t hash =
        XXH3_64bits_withSeed(description->fingerprint, strlen(description->fingerprint),
                             (uint64_t)(base->opened_at * 1e9));
    snprintf(points->name.text, sizeof points->name.text, "%08" PRIx64, hash >> 32);
    points->question.edges = base->scenario.equipment.fleet.edges;
    points->question.sample_share = points->reading.share < 1 ? points->reading.share : NAN;
    vod_notes notes = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < description->notes.count; i++) {
        const vod_note *note = &description->notes.items[i];
        ok = strstr(note->name, "capacity_bytes") ||
             vod_notes_put(&notes, note->name, note->value, note->text, error);
    }
    ok = ok && vod_notes_merge(&notes, &points->notes, error) &&
         note_what_varies(points, &base->scenario.equipment, &notes, error) &&
         warn_of_interval(points, &base->scenario, &notes, error);
    vod_notes_free(&points->notes);
    points->notes = notes;
    return ok;
}

static bool find_demand_p95(vod_size_points *points, const vod_run *run, vod_error *error) {
    double sum = 0;
    for (size_t i = 0; i < run->replication_count; i++) {
        double p95 = 0;
        if (!vod_find_demand_p95(&run->results[i * run->policy_count], run->warmup_seconds, &p95,
                                 error))
            return false;
        sum += p95;
    }
    points->question.demand_p95_gbps = sum / (double)run->replication_count;
    return true;
}

bool vod_size_points_add(vod_size_points *points, const vod_scenario *scenario, vod_run *run,
                         vod_size_setting setting, vod_error *error) {
    setting.storage_bytes = 0;
    for (vod_cache cache = 0; cache < scenario->equipment.fleet.count; cache++)
        setting.storage_bytes +=
            scenario->equipment.fleet.capacity_bytes[cache] / points->reading.share;
    setting.storage_bytes = round(setting.storage_bytes);
    if ((points->count == 0 && !find_demand_p95(points, run, error)) ||
        !vod_settings_add(&run->varied, VOD_SIZING_AXIS, points->name.text, error) ||
        !vod_settings_add(&run->varied, "capacity", spell_capacity(setting.capacity_bytes).text,
                          error) ||
        !vod_notes_merge(&run->notes, &points->notes, error) ||
        !vod_sizing_mark(run, &points->question, setting, error) ||
        !VOD_RESERVE(points->runs, points->room, points->count + 1, error))
        return false;
    points->runs[points->count++] = *run;
    *run = (vod_run){0};
    return true;
}

bool vod_size_points_add_passed(vod_size_points *points, const char *policy, double capacity_bytes,
                                vod_result *results, size_t stride, vod_error *error) {
    vod_experiment *experiment = vod_size_points_experiment(points, policy, capacity_bytes, error);
    if (!experiment)
        return false;
    vod_run *run = &experiment->description;
    run->status = VOD_RUN_COMPLETE;
    run->wall_seconds = NAN;
    run->policy_count = 1;
    run->results = vod_alloc(run->replication_count, sizeof *run->results, error);
    bool ok = run->results != NULL;
    for (size_t i = 0; ok && i < run->replication_count; i++) {
        run->results[i] = results[i * stride];
        results[i * stride] = (vod_result){0};
        run->results[i].policy = vod_strdup(policy, error);
        ok = run->results[i].policy != NULL;
    }
    const vod_size_setting setting = {.capacity_bytes = capacity_bytes, .one_pass = 1};
    ok = ok && vod_size_points_add(points, &experiment->scenario, run, setting, error);
    vod_experiment_destroy(experiment);
    return ok;
}

static void trim(vod_result *result) {
    vod_figures *figures = vod_figures_attach(result, &(vod_error){0});
    for (size_t i = 0; i < result->video_count; i++)
        free(result->videos[i].video);
    free(result->videos);
    free(result->buckets);
    free(figures->buckets);
    result->videos = NULL;
    result->buckets = NULL;
    figures->buckets = NULL;
    result->video_count = result->bucket_count = 0;
}

void vod_size_points_trim(vod_size_points *points, size_t first) {
    for (const vod_run *run = points->runs + first; run < points->runs + points->count; run++)
        for (size_t i = 0; i < run->policy_count * run->replication_count; i++)
            trim(&run->results[i]);
}
