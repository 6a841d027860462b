#include "emulator/scenario.h"

#include "emulator/engine/holdings/observed.h"
#include "emulator/system.h"
#include "emulator/timing.h"
#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/limits/window.h"
#include "workloads/readers/system/files.h"

const vod_param vod_run_options[] = {
    {"policy", VOD_PARAM_TEXT, VOD_PAPER_POLICIES,
     "the policies to compare, with parameters after colons; see 'vodemu policies'",
     .choices = "LIST"},
    {"replications", VOD_PARAM_INTEGER, "1", "repeat with the next seeds, for 95% intervals",
     .min = 1, .max = 1e5},
    {"warmup", VOD_PARAM_DURATION, NULL,
     "time left out of the summaries (default: suits the workload; none for a trace)"},
    {"interval", VOD_PARAM_DURATION, NULL,
     "length of a bucket of the time series (default: suits the workload)", .min = 1e-9},
    {"replan", VOD_PARAM_DURATION, NULL,
     "time between a planner's placements (default: suits the workload)", .min = 1e-9},
    {"outage", VOD_PARAM_TEXT, NULL, "a cache drops out, then returns empty: 0@6h+30m; repeats",
     .choices = "CACHE@START[+LENGTH]", .repeats = true},
    {"utc-offset", VOD_PARAM_NUMBER, "0",
     "hours by which the clock of --fill-window is ahead of a trace's UTC", .min = -14, .max = 14,
     .choices = "HOURS"},
    {"sample", VOD_PARAM_TEXT, NULL,
     "replay only this share of a trace's videos, in caches scaled to match: 1%; each replication "
     "is another sample",
     .choices = "SHARE"},
    {"bound", VOD_PARAM_FLAG, NULL,
     "for one cache: also prove a lower bound on the total load of any policy"},
    {"follow", VOD_PARAM_FLAG, "false", "read --trace from a pipe as its rows arrive"},
    {0}};

const vod_param vod_control_options[] = {
    {"label", VOD_PARAM_TEXT, "", "a name to find the run by"},
    {"threads", VOD_PARAM_INTEGER, NULL,
     "policies and replications run at once (default: all cores)", .min = 1, .max = 4096},
    {"pace", VOD_PARAM_NUMBER, NULL, "tie virtual time to the wall clock, this many times as fast",
     .min = 1e-3, .max = 1e9},
    /* A few minutes of work; the paper's system makes 432 million in segments of 4 s. */
    {"most-fetches", VOD_PARAM_NUMBER, "2e9", "refuse a --segment that makes more for one policy",
     .min = 1},
    {0}};

static bool open_future(void *context, const vod_view *view, vod_play_source **plays,
                        vod_error *error) {
    const vod_scenario *scenario = context;
    return scenario->workload->open(scenario->workload, view->seed, plays, error);
}

static bool read_placement(void *context, const vod_view *view, const char *path,
                           vod_placement *placement, size_t *unknown_videos, vod_error *error) {
    vod_scenario *scenario = context;
    return vod_read_placement(path, scenario->options, view->catalog, view->topology, placement,
                              unknown_videos, scenario->opened ? NULL : &scenario->inputs, error);
}

static bool refuse_share(const char *what, const char *name, vod_error *error) {
    return vod_misuse(error,
                      "a followed log's catalogue is not known in advance; give %s%s in bytes "
                      "(2TB) or videos (100), or add --catalog",
                      what, name);
}

static bool refuse_shares(const vod_scenario *scenario, vod_error *error) {
    static const char *const options[] = {"capacity", "parent-capacity", "mean-capacity"};
    for (size_t i = 0; i < VOD_COUNT(options); i++) {
        const char *text = vod_params_text(scenario->options, options[i]);
        vod_amount amount;
        if (text && vod_parse_amount(text, &amount) && amount.unit == VOD_AMOUNT_SHARE)
            return refuse_share("--", options[i], error);
    }
    const vod_cache_table *table = &scenario->equipment.table;
    for (uint32_t i = 0; table->names && i < vod_names_count(table->names); i++)
        if (table->rows[i].has_capacity && table->rows[i].capacity.unit == VOD_AMOUNT_SHARE)
            return refuse_share("the capacity of cache ", vod_names_text(table->names, i), error);
    return true;
}

static bool open_follower(vod_scenario *scenario, vod_error *error) {
    const vod_params *options = scenario->options;
    if (vod_params_given(options, "trace") > 1)
        return vod_misuse(error, "--follow reads one log; give --trace once");
    if (vod_params_given(options, "pace"))
        return vod_misuse(error, "--follow takes its pace from the log; leave --pace out");
    if (!vod_params_given(options, "catalog") && !refuse_shares(scenario, error))
        return false;
    if (!vod_params_given(options, "trace") &&
        !vod_params_set(scenario->options, "trace", "-", error))
        return false;
    const char *name =
        vod_params_is(options, "trace", "-") ? "standard input" : vod_params_text(options, "trace");
    scenario->follower =
        vod_follower_create(name, options, scenario->listed, &scenario->inputs, error);
    return scenario->follower != NULL;
}

static const vod_catalog *catalog_of(const vod_scenario *scenario) {
    return scenario->workload ? scenario->workload->catalog
                              : vod_follower_catalog(scenario->follower);
}

static void describe_system(vod_scenario *scenario) {
    const vod_params *options = scenario->options;
    const vod_workload *workload = scenario->workload;

    scenario->system = vod_system_view(&scenario->equipment, catalog_of(scenario), NULL, 0);
    scenario->system.popularity = workload ? workload->popularity : NULL;
    scenario->system.closed_population = workload && workload->closed_population;
    scenario->system.replan = vod_params_time(options, "replan");
    scenario->system.segment = vod_params_time(options, "segment");
    scenario->system.services = &scenario->services;

    const vod_time duration = vod_params_time(options, "duration");
    scenario->settings = (vod_engine_settings){.warmup = vod_params_time(options, "warmup"),
                                               .interval = vod_params_time(options, "interval"),
                                               .end = workload       ? workload->end
                                                      : duration > 0 ? duration
                                                                     : VOD_NEVER,
                                               .fleet = &scenario->equipment.fleet,
                                               .parent_policy = scenario->parent_policy.items,

                                               .options = options};
    scenario->services = (vod_services){.context = scenario,
                                        .cancel = &scenario->cancel,
                                        .open_future = workload ? open_future : NULL,
                                        .warmup = scenario->settings.warmup,
                                        .end = scenario->settings.end,
                                        .mean_streams = workload ? workload->mean_streams : 0,
                                        .read_placement = read_placement};
    scenario->shortest_step = scenario->settings.interval;
    for (size_t i = 0; i < scenario->policies.count; i++) {
        const vod_policy_spec *spec = &scenario->policies.items[i];
        const vod_time own = vod_params_time(spec->params, "replan");
        if (spec->type->planner)
            scenario->shortest_step =
                VOD_MIN(scenario->shortest_step, own ? own : scenario->system.replan);
    }
}

bool vod_scenario_check_steps(const vod_scenario *scenario, vod_time end, vod_error *error) {
    const bool buckets = scenario->shortest_step == scenario->settings.interval;
    return end / scenario->shortest_step <= VOD_MOST_STEPS ||
           vod_misuse(error,
                      "a run of %s would have %s %s, and the limit is %s; raise --%s, or "
                      "look for a stray timestamp",
                      vod_format_span(end).text,
                      vod_format_grouped((double)end / (double)scenario->shortest_step, 0).text,
                      buckets ? "buckets" : "re-plans", vod_format_grouped(VOD_MOST_STEPS, 0).text,
                      buckets ? "interval" : "replan");
}

bool vod_scenario_origin(const vod_scenario *scenario, int64_t *unix_ns) {
    if (scenario->follower)
        return vod_follower_origin(scenario->follower, unix_ns);
    *unix_ns = scenario->workload->origin_unix_ns;
    return scenario->workload->has_origin;
}

const vod_catalog *vod_scenario_logged_pieces(const vod_scenario *scenario) {
    return scenario->follower ? vod_follower_pieces(scenario->follower)
                              : scenario->workload->pieces;
}

static vod_time time_of_day(const vod_scenario *scenario) {
    int64_t origin = 0;
    if (!vod_scenario_origin(scenario, &origin))
        return 0;
    const vod_time offset =
        vod_time_from_seconds(3600 * vod_params_number(scenario->options, "utc-offset"));
    return (origin % VOD_DAY + offset + 2 * VOD_DAY) % VOD_DAY;
}

vod_engine *vod_scenario_engine(vod_scenario *scenario, const vod_policy_spec *policy,
                                uint64_t seed, vod_topology **topology, vod_error *error) {
    *topology = scenario->listed ? NULL : vod_system_topology(&scenario->equipment, seed, error);
    vod_view system = scenario->system;
    system.topology = scenario->listed ? scenario->listed : *topology;
    system.seed = seed;
    system.time_of_day = time_of_day(scenario);
    vod_engine_settings settings = scenario->settings;
    settings.logged_pieces = vod_scenario_logged_pieces(scenario);
    system.segment = settings.logged_pieces ? 0 : system.segment;
    return system.topology ? vod_engine_create(policy, &system, &settings, error) : NULL;
}

/* Creating each policy once finds a bad parameter or placement file before any long work. */
static bool try_policies(vod_scenario *scenario, vod_error *error) {
    const uint64_t seed = (uint64_t)vod_params_integer(scenario->options, "seed");
    scenario->sees_future = vod_alloc(scenario->policies.count, sizeof(bool), error);
    bool ok = scenario->sees_future != NULL;
    for (size_t i = 0; ok && i < scenario->policies.count; i++) {
        vod_topology *topology = NULL;
        vod_engine *engine =
            vod_scenario_engine(scenario, &scenario->policies.items[i], seed, &topology, error);
        ok = engine != NULL;
        scenario->sees_future[i] = ok && vod_engine_instance(engine)->needs.future;
        vod_engine_free(engine);
        vod_topology_free(topology);
    }
    return ok;
}

static bool take_reading(vod_scenario *scenario, vod_error *error) {
    if (!scenario->reading) {
        scenario->reading = &scenario->own_reading;
        if (!vod_reading_open(scenario->reading, scenario->options, error))
            return false;
    }
    const vod_reading *reading = scenario->reading;
    const vod_settings *checksums = &reading->inputs.checksums;
    scenario->listed = reading->from_file;
    scenario->workload = reading->workload;
    for (size_t i = 0; i < checksums->count; i++)
        if (!vod_settings_add(&scenario->inputs.checksums, checksums->items[i].name,
                              checksums->items[i].value, error))
            return false;
    return vod_notes_merge(&scenario->inputs.notes, &reading->inputs.notes, error) &&
           (scenario->workload || open_follower(scenario, error));
}

/* Without a topology from a file or a log, one is `drawn` to stand for those of all seeds. */
static bool open_inputs(vod_scenario *scenario, vod_topology **drawn, vod_error *error) {
    if (!vod_system_open(&scenario->equipment, scenario->options, &scenario->inputs, error) ||
        (!vod_params_given(scenario->options, "topology") &&
         !(*drawn = vod_system_topology(&scenario->equipment, 0, error))) ||
        !take_reading(scenario, error))
        return false;
    const vod_workload *workload = scenario->workload;
    if (workload && workload->topology)
        scenario->listed = workload->topology;
    return !workload || !workload->observed ||
           vod_policy_list_append(&scenario->policies, &vod_observed_type, error);
}

static bool choose_parent_policy(vod_scenario *scenario, vod_error *error) {
    const char *text = vod_params_text(scenario->options, "parent-policy");
    vod_policy_list *list = &scenario->parent_policy;
    if (!vod_policy_list_parse(text ? text : "lru", list, error))
        return vod_fail_in(error, "--parent-policy: ");
    if (list->count > 1)
        return vod_misuse(error,
                          "--parent-policy takes one policy; to compare several, use sweep --vary");
    return list->items->type->reactive ||
           vod_misuse(error,
                      "--parent-policy: %s is a planner, but a parent has no peers to plan for; "
                      "choose a reactive policy, such as lru",
                      text);
}

/* A sample has its share of every disk. Limits on rates cannot be scaled so, since a narrow link
 * overflows far more often than a wide one at the same load. */
static bool fit_workload(vod_scenario *scenario, vod_error *error) {
    vod_reading *reading = scenario->reading;
    vod_fleet *fleet = &scenario->equipment.fleet;
    bool sliced = false;
    bool limited =
        fleet->limited || fleet->timed || vod_params_given(scenario->options, "fill-budget");
    for (size_t i = 0; i < scenario->policies.count; i++) {
        const vod_policy_spec *spec = &scenario->policies.items[i];
        sliced |= vod_engine_slices(spec->type, fleet);
        limited |= spec->type->planner && vod_params_given(spec->params, "fill-budget");
    }
    if (limited && reading->share < 1)
        return vod_misuse(error,
                          "limits on bandwidth and fill do not scale down to a sample; leave "
                          "them or --sample out");
    for (vod_cache cache = 0; cache < fleet->count; cache++)
        fleet->capacity_bytes[cache] *= reading->share;
    const bool ok = vod_reading_prepare(reading, scenario->options, sliced, error) &&
                    vod_notes_merge(&scenario->inputs.notes, &reading->inputs.notes, error);
    scenario->workload = reading->workload;
    return ok;
}

static bool open_system(vod_scenario *scenario, const vod_topology *topology, vod_error *error) {
    /* The places that a followed log has yet to fill are no measure of capacity. */
    vod_catalog known = *(scenario->workload ? scenario->reading->catalog : catalog_of(scenario));
    known.count = VOD_MAX(1, vod_names_count(known.names));
    if (!vod_system_equip(&scenario->equipment, topology, &known, &scenario->inputs.notes, error))
        return false;
    const vod_fleet *fleet = &scenario->equipment.fleet;
    if (!fit_workload(scenario, error) ||
        !vod_timing_resolve(scenario->options, scenario->workload, error))
        return false;
    describe_system(scenario);

    const vod_time end = scenario->settings.end;
    return (end == VOD_NEVER || vod_scenario_check_steps(scenario, end, error)) &&
           vod_outages_parse(scenario->options, fleet, topology, end, &scenario->settings.outages,
                             error);
}

bool vod_scenario_open(vod_scenario *scenario, const vod_params *options, vod_reading *shared,
                       vod_error *error) {
    *scenario = (vod_scenario){
        .options = vod_params_copy(options, error), .reading = shared, .started_at = time(NULL)};
    if (!scenario->options ||
        !vod_policy_list_parse(vod_params_text(options, "policy"), &scenario->policies, error))
        return false;
    /* Each planner reads it again, but a mistake is refused with no planner too, and at once. */
    const char *window = vod_params_text(options, "fill-window");
    if (window && !vod_window_parse(window, 0, &(vod_window){0}, error))
        return false;
    vod_topology *drawn = NULL;
    const bool ok = choose_parent_policy(scenario, error) && open_inputs(scenario, &drawn, error) &&
                    open_system(scenario, scenario->listed ? scenario->listed : drawn, error) &&
                    try_policies(scenario, error);
    vod_topology_free(drawn);
    scenario->opened = true;
    return ok;
}

void vod_scenario_close(vod_scenario *scenario) {
    vod_follower_free(scenario->follower);
    vod_reading_close(&scenario->own_reading);
    vod_system_close(&scenario->equipment);
    vod_policy_list_free(&scenario->parent_policy);
    vod_policy_list_free(&scenario->policies);
    vod_inputs_free(&scenario->inputs);
    vod_params_free(scenario->options);
    free(scenario->settings.outages.events);
    free(scenario->sees_future);
}
