#include "emulator/record.h"

#include "emulator/bound/bound.h"
#include "emulator/system.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "placement/hosts/planner_host.h"
#include "workloads/generators/generator.h"
#include "workloads/readers/trace/trace.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <xxhash.h>

static vod_word hash_text(const vod_buffer *buffer) {
    const XXH128_hash_t hash = XXH3_128bits(vod_buffer_text(buffer), buffer->length);
    vod_word word;
    snprintf(word.text, sizeof word.text, "%016" PRIx64 "%016" PRIx64, hash.high64, hash.low64);
    return word;
}

static bool hash_plugin(const char *path, vod_settings *checksums, vod_error *error) {
    FILE *file = fopen(path, "rbe");
    vod_buffer bytes = {0};
    char block[4096];
    for (size_t count = 0; file && (count = fread(block, 1, sizeof block, file)) > 0;)
        vod_buffer_append(&bytes, block, count);
    const bool ok =
        ((file && !ferror(file)) || vod_fail(error, "cannot read %s: %s", path, strerror(errno))) &&
        vod_buffer_check(&bytes, error) &&
        vod_settings_add(checksums, path, hash_text(&bytes).text, error);
    if (file)
        fclose(file);
    vod_buffer_free(&bytes);
    return ok;
}

/* One file's checksum is its own, as `xxhsum -H2` prints it; that of several is of theirs. */
static bool add_checksums(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    const vod_settings *checksums = &scenario->inputs.checksums;
    vod_buffer all = {0};
    bool ok = true;
    for (size_t i = 0; ok && i < checksums->count; i++) {
        char name[40];
        snprintf(name, sizeof name, "checksum_%zu", i + 1);
        vod_buffer_add(&all, checksums->items[i].value);
        ok = vod_notes_printf(&run->notes, name, NAN, error, "%s  %s", checksums->items[i].value,
                              checksums->items[i].name);
    }
    if (ok && vod_buffer_check(&all, error))
        run->input_checksum =
            vod_strdup(checksums->count > 1 ? hash_text(&all).text : vod_buffer_text(&all), error);
    vod_buffer_free(&all);
    return run->input_checksum != NULL;
}

static bool add_parameter(const vod_params *options, const char *name, vod_run *run,
                          vod_error *error) {
    const size_t given = vod_params_given(options, name);
    const char *text = vod_params_text(options, name);
    if (given <= 1)
        return !text || vod_settings_add(&run->parameters, name, text, error);
    for (size_t i = 0; i < given; i++)
        if (!vod_settings_add(&run->parameters, name, vod_params_item(options, name, i), error))
            return false;
    return true;
}

static bool note_unused(const vod_params *options, const char *name, const char *because,
                        vod_run *run, vod_error *error) {
    char note[80];
    snprintf(note, sizeof note, "unused_%s", name);
    return !vod_params_given(options, name) ||
           vod_notes_printf(&run->notes, note, NAN, error, "warning: --%s is not used %s", name,
                            because);
}

/* Why an option has no bearing on this scenario, or NULL when it has. */
static const char *unused_because(const vod_scenario *scenario, const vod_param *table,
                                  const char *name) {
    const vod_params *options = scenario->options;
    const bool trace = vod_params_given(options, "trace") > 0;
    const bool files = scenario->inputs.checksums.count > 0;
    if (table == vod_generator_options && trace)
        return "with --trace";
    /* How files are read matters to a catalogue or a topology too. */
    if (table == vod_trace_options && !trace && !(files && vod_params_given(options, name)))
        return "without --trace";
    if (scenario->listed && (strcmp(name, "caches") == 0 || strcmp(name, "links") == 0))
        return vod_params_given(options, "topology") ? "with --topology"
                                                     : "with a trace that names its caches";
    if (scenario->equipment.edge_names && strcmp(name, "caches") == 0)
        return "with --cache-table";
    /* The topology's peers are then the default, which the table's would override on a repeat. */
    if (scenario->listed && strcmp(name, "peers") == 0 && !vod_params_given(options, name))
        return "with --topology";
    return NULL;
}

static bool is_changed(const vod_params *options, const char *name) {
    const char *fallback = vod_params_find(options, name)->fallback;
    return !fallback || !vod_params_is(options, name, fallback);
}

/* These stay among the parameters, so that a sweep over one of them still tells its runs apart. */
static bool note_idle_options(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    const vod_params *options = scenario->options;
    bool planners = false, reactive = false, window = vod_params_given(options, "fill-window") > 0;
    for (size_t i = 0; i < scenario->policies.count; i++) {
        const vod_policy_spec *spec = &scenario->policies.items[i];
        planners |= spec->type->planner != NULL;
        reactive |= spec->type->reactive != NULL;
        window |= spec->type->planner && vod_params_given(spec->params, "fill-window");
    }
    const bool parents = scenario->equipment.fleet.tiers > 1;
    int64_t origin = 0;
    const bool clock = scenario->follower || vod_scenario_origin(scenario, &origin);
    const bool offset = vod_params_number(options, "utc-offset") != 0;
    const char *no_bound = vod_bound_obstacle(scenario);
    const struct {
        const char *name, *because;
        bool idle;
    } cases[] = {
        {"fill-budget", "without a planner among the policies", !planners},
        {"fill-window", "without a planner among the policies", !planners},
        {"fill-rate", "without a planner among the policies", !planners},
        {"stripes", "without a planner among the policies", !planners},
        {"capacity", "with a --cache-table that gives every capacity",
         !parents && is_changed(options, "capacity") &&
             !vod_params_given(options, "mean-capacity") &&
             vod_system_lists_capacities(&scenario->equipment)},
        {"parent-capacity", "without parents", !parents},
        {"parent-bandwidth", "without parents", !parents},
        {"parent-policy", "without parents", !parents},
        {"replan", "in a run that ends sooner: planners place only at time zero",
         planners && scenario->system.replan >= scenario->settings.end},
        {"utc-offset", "without a fill window", offset && !window},
        {"utc-offset", "without a trace whose times are dates", offset && !clock},
        {"segment", "with an access log, whose rows are fetches already",
         vod_scenario_logged_pieces(scenario) != NULL},
        {"bound", no_bound, no_bound && vod_params_flag(options, "bound")},
        {"catalog-columns", "without --catalog", !vod_params_given(options, "catalog")},
        {"follow-videos", "without --follow",
         !scenario->follower && is_changed(options, "follow-videos")},
        {"follow-objects", "without --follow",
         !scenario->follower && is_changed(options, "follow-objects")},
        {"slice", "without an access log",
         !vod_scenario_logged_pieces(scenario) && is_changed(options, "slice")},
        {"max-watch", "with an access log, whose rows have no watch",
         vod_scenario_logged_pieces(scenario) != NULL},
        {"regions", "with --topology, except by --regional-taste",
         scenario->listed && vod_params_integer(options, "regions") > 1 &&
             (vod_params_given(options, "trace") ||
              vod_params_number(options, "regional-taste") == 0)},
    };
    for (size_t i = 0; i < VOD_COUNT(cases); i++)
        if (cases[i].idle && !note_unused(options, cases[i].name, cases[i].because, run, error))
            return false;
    const bool limits = vod_params_given(options, "fill-budget") ||
                        vod_params_given(options, "fill-window") || scenario->equipment.fleet.timed;
    return !(limits && planners && reactive) ||
           vod_notes_put(
               &run->notes, "fill_limits", NAN,
               "fill limits hold for the planners only; reactive policies fill as requests arrive",
               error);
}

static bool add_parameters(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    const vod_param *const tables[] = {
        vod_run_options,       vod_system_options, vod_parent_options, vod_workload_options,
        vod_generator_options, vod_trace_options,  vod_planner_options};
    for (size_t i = 0; i < VOD_COUNT(tables); i++)
        for (const vod_param *row = tables[i]; row->name; row++) {
            const char *because = unused_because(scenario, tables[i], row->name);
            if (!(because ? note_unused(scenario->options, row->name, because, run, error)
                          : add_parameter(scenario->options, row->name, run, error)))
                return false;
        }
    return note_idle_options(scenario, run, error);
}

bool vod_record_prepare(vod_scenario *scenario, vod_error *error) {
    vod_settings *checksums = &scenario->inputs.checksums;
    for (size_t i = 0; i <= scenario->policies.count; i++) {
        const char *path = (i < scenario->policies.count ? &scenario->policies.items[i]
                                                         : scenario->parent_policy.items)
                               ->plugin_path;
        if (path && !vod_settings_find(checksums, path) && !hash_plugin(path, checksums, error))
            return false;
    }
    vod_params *options = scenario->options;
    return (scenario->listed ||
            vod_params_set(options, "links",
                           vod_format_number(vod_system_links(&scenario->equipment)).text,
                           error)) &&
           (vod_params_given(options, "trace") ||
            vod_params_set(options, "duration", vod_format_duration(scenario->settings.end).text,
                           error));
}

static bool note_parents(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    const vod_fleet *fleet = &scenario->equipment.fleet;
    const uint32_t count = fleet->count - fleet->edges;
    double bytes = 0;
    for (vod_cache cache = fleet->edges; cache < fleet->count; cache++)
        bytes += fleet->capacity_bytes[cache] / scenario->reading->share;
    return count == 0 ||
           vod_notes_printf(&run->notes, "parent_capacity_bytes", bytes, error,
                            "%u parent%s under %s, with %s in all", count, count == 1 ? "" : "s",
                            scenario->parent_policy.items->text, vod_format_bytes(bytes).text);
}

static bool note_system(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    const vod_params *options = scenario->options;
    const vod_view *system = &scenario->system;
    const vod_fleet *fleet = &scenario->equipment.fleet;
    const double caches = fleet->edges;
    const double links = scenario->listed ? vod_topology_mean_links(scenario->listed)
                                          : vod_system_links(&scenario->equipment);
    const vod_time end = scenario->settings.end;
    const double capacity = system->capacity_bytes / scenario->reading->share;
    char share[96] = "";
    const double catalog_bytes =
        scenario->workload ? vod_catalog_bytes(scenario->reading->catalog) : 0;
    if (scenario->workload && capacity > catalog_bytes * (1 + 1e-9))
        snprintf(share, sizeof share, " (more than the catalogue's %s)",
                 vod_format_bytes(catalog_bytes).text);
    else if (scenario->workload)
        snprintf(share, sizeof share, " (%.3g%% of the catalogue's %s)",
                 100 * capacity / catalog_bytes, vod_format_bytes(catalog_bytes).text);
    return vod_notes_printf(&run->notes, "capacity_bytes", capacity, error,
                            "%s cache%s of %s%s%s%s, %.3g link%s a peer",
                            vod_format_grouped(caches, 0).text, caches == 1 ? "" : "s",
                            vod_format_bytes(capacity).text,
                            system->cache_capacity_bytes ? " on average" : "", share,
                            system->pooled ? ", pooled" : "", links, links == 1 ? "" : "s") &&
           note_parents(scenario, run, error) &&
           vod_notes_printf(
               &run->notes, "duration_seconds", end == VOD_NEVER ? NAN : vod_seconds(end), error,
               "runs %s%s: --warmup %s --interval %s --replan %s",
               end == VOD_NEVER ? "until the log ends" : "for ",
               end == VOD_NEVER ? "" : vod_format_span(end).text,
               vod_params_text(options, "warmup"), vod_params_text(options, "interval"),
               vod_params_text(options, "replan"));
}

static bool add_fingerprint(vod_run *run, vod_error *error) {
    vod_buffer all = {0};
    vod_buffer_printf(&all, "%s %s", run->version, run->input_checksum);
    for (size_t i = 0; i < run->parameters.count; i++) {
        const vod_setting *setting = &run->parameters.items[i];
        vod_buffer_printf(&all, " %s %zu %s", setting->name, strlen(setting->value),
                          setting->value);
    }
    if (vod_buffer_check(&all, error))
        run->fingerprint = vod_strdup(hash_text(&all).text, error);
    vod_buffer_free(&all);
    return run->fingerprint != NULL;
}

static vod_word utc_text(time_t time) {
    struct tm parts;
    vod_word word = {""};
    if (gmtime_r(&time, &parts))
        strftime(word.text, sizeof word.text, "%Y-%m-%dT%H:%M:%SZ", &parts);
    return word;
}

bool vod_record_describe(const vod_scenario *scenario, vod_run *run, vod_error *error) {
    int64_t origin = 0;
    *run = (vod_run){
        .label = vod_strdup(vod_params_text(scenario->options, "label"), error),
        .version = vod_strdup(PACKAGE_VERSION, error),
        .started_at = vod_strdup(utc_text(scenario->started_at).text, error),
        .warmup_seconds = vod_seconds(scenario->settings.warmup),
        .interval_seconds = vod_seconds(scenario->settings.interval),
        .origin_unix_seconds = vod_scenario_origin(scenario, &origin) ? vod_seconds(origin) : NAN,
        .policy_count = scenario->policies.count,
        .replication_count = (size_t)vod_params_integer(scenario->options, "replications")};
    return run->label && run->version && run->started_at &&
           vod_notes_merge(&run->notes, &scenario->inputs.notes, error) &&
           note_system(scenario, run, error) && add_parameters(scenario, run, error) &&
           add_checksums(scenario, run, error) && add_fingerprint(run, error);
}
