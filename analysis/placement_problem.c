#include "analysis/placement_problem.h"

#include "emulator/system.h"
#include "model/support/arena.h"
#include "model/support/wall_clock.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/hosts/planner_host.h"
#include "placement/solvers/router.h"
#include "workloads/generators/generator.h"
#include "workloads/ladder.h"
#include "workloads/readers/system/files.h"
#include "workloads/readers/trace/trace.h"

#include <math.h>
#include <string.h>

const vod_param vod_problem_options[] = {
    {"peers", VOD_PARAM_INTEGER, "40000", "number of peers, each watching one video", .max = 1e9},
    {"videos", VOD_PARAM_INTEGER, "2000", "number of videos, named 1, 2, ... by popularity",
     .min = 1, .max = 1e8},
    {"zipf", VOD_PARAM_NUMBER, "0.8", "exponent of popularity by rank; 0 makes all videos equal",
     .max = 20},
    {"demand", VOD_PARAM_FILE, NULL, "who watches what, as CSV: peer,video"},
    {"catalog", VOD_PARAM_FILE, NULL, "the videos, most popular first: video,length[,size]"},
    {"video-length", VOD_PARAM_DURATION, "1h", "length of a video that has no other", .min = 1e-6},
    {"length-spread", VOD_PARAM_NUMBER, "0",
     "standard deviation of the lengths, as a share of --video-length", .max = 10},
    {"bitrate", VOD_PARAM_BITRATE, "5Mbit/s", "playback rate of a video that has no other",
     .min = 1, .max = 1e12},
    {"ladder", VOD_PARAM_TEXT, NULL,
     "renditions, and the share of viewings that plays each: 1Mbit/s:20%,3Mbit/s:80%",
     .choices = "RATE:SHARE,..."},
    {"regional-taste", VOD_PARAM_NUMBER, "0",
     "share of the peers that watch their own region's videos; needs --regions", .max = 1},
    {"catalog-columns", VOD_PARAM_TEXT, NULL,
     "the columns of --catalog, if not the usual ones: video=id,length=runtime:min",
     .choices = "ROLE=COLUMN[:UNIT],..."},
    {"decimal", VOD_PARAM_CHOICE, "auto", "the decimal mark in the files",
     .choices = "auto|point|comma"},
    {"encoding", VOD_PARAM_TEXT, "auto", "of the files, unless they have a byte-order mark",
     .choices = "NAME"},
    {0}};

struct vod_problem {
    const vod_params *options;
    vod_system system;
    vod_arena arena;
    vod_inputs inputs;
    vod_topology *topology;
    vod_workload *population; /* NULL when the demand file alone names the videos */
    vod_catalog *named;       /* the catalogue in that case */
    double *counted;          /* the popularity, when it is the demand file's own */
    vod_play *plays;          /* view.live_count of them, until `live` takes over */
    vod_viewing *live;
    vod_demand demand;
    vod_services services;
    vod_view view;
};

static bool given(const vod_problem *problem, const char *name) {
    return vod_params_given(problem->options, name) > 0;
}

static const vod_topology *listed(const vod_problem *problem) {
    return given(problem, "topology") ? problem->topology : NULL;
}

static const vod_catalog *catalog_of(const vod_problem *problem) {
    return problem->population ? problem->population->catalog : problem->named;
}

/* The closed population of `vodemu run`, whose time zero is this instant. */
static bool open_population(vod_problem *problem, vod_error *error) {
    const vod_param *const tables[] = {vod_generator_options, vod_workload_options,
                                       vod_system_options, vod_trace_options, NULL};
    const bool no_peers = vod_params_integer(problem->options, "peers") == 0;
    vod_params *options = vod_params_create(tables, error);
    bool ok = options != NULL;
    const vod_param *row = NULL;
    for (size_t i = 0; ok && (row = vod_params_row(options, i)); i++)
        if (vod_params_find(problem->options, row->name) && given(problem, row->name) &&
            !(no_peers && strcmp(row->name, "peers") == 0))
            ok = vod_params_set(options, row->name, vod_params_text(problem->options, row->name),
                                error);
    if (ok)
        problem->population = vod_ladder_apply(
            vod_generator_create(options, listed(problem), &problem->inputs, error), options,
            &problem->inputs, error);
    vod_params_free(options);
    return problem->population != NULL;
}

static bool draw_demand(vod_problem *problem, uint64_t seed, vod_error *error) {
    const vod_peer *keys = NULL;
    size_t peers = (size_t)vod_params_integer(problem->options, "peers");
    if (peers > 0 && listed(problem))
        peers = vod_topology_peers(problem->topology, &keys);
    vod_play_source *source = NULL;
    problem->plays = vod_alloc(peers, sizeof *problem->plays, error);
    if (!problem->plays || !open_population(problem, error) ||
        !problem->population->open(problem->population, seed, &source, error))
        return false;
    bool ok = true;
    for (size_t count = 1, *drawn = &problem->view.live_count; ok && count > 0 && *drawn < peers;
         *drawn += count)
        ok = source->read(source, problem->plays + *drawn, peers - *drawn, &count, error);
    source->close(source);
    return ok;
}

static bool read_viewings(vod_problem *problem, vod_names *videos, bool may_add, vod_error *error) {
    return vod_read_demand(vod_params_text(problem->options, "demand"), problem->options,
                           listed(problem), videos, may_add, &problem->plays,
                           &problem->view.live_count, &problem->inputs, error);
}

/* Makes the catalogue from the videos that the demand file names. */
static bool read_names(vod_problem *problem, vod_error *error) {
    vod_names *names = vod_names_create(error);
    const bool ok = names && read_viewings(problem, names, true, error);
    if (!ok || vod_names_count(names) == 0) {
        vod_names_free(names);
        return ok && open_population(problem, error);
    }
    const vod_time length = vod_params_time(problem->options, "video-length");
    const double bytes = vod_seconds(length) * vod_params_number(problem->options, "bitrate") / 8;
    problem->named = vod_catalog_create(vod_names_count(names), names, length, bytes, error);
    return problem->named != NULL;
}

/* Popularity counts requests, and a long video has more viewings running for each. */
static bool count_popularity(vod_problem *problem, vod_error *error) {
    const vod_catalog *catalog = catalog_of(problem);
    double *popularity = VOD_ARENA_NEW(&problem->arena, problem->counted, catalog->count, error);
    if (!popularity)
        return false;
    for (size_t i = 0; i < problem->view.live_count; i++)
        popularity[problem->plays[i].video]++;
    double total = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        total += popularity[video] /= vod_seconds(catalog->length[video]);
    for (vod_video video = 0; video < catalog->count; video++)
        popularity[video] = total > 0 ? popularity[video] / total : 1.0 / catalog->count;
    return vod_notes_put(&problem->inputs.notes, "popularity", NAN,
                         "popularity is counted from the demand file; with --zipf it follows the "
                         "videos' ranks instead",
                         error);
}

static bool read_demand(vod_problem *problem, vod_error *error) {
    if (given(problem, "ladder"))
        return vod_misuse(error, "--ladder applies to drawn demand; in --demand, name each "
                                 "rendition as a video, and give its size in --catalog");
    static const char *const drawn[] = {"peers", "length-spread", "regional-taste"};
    for (size_t i = 0; i < VOD_COUNT(drawn); i++) {
        char name[32] = "unused_";
        strncat(name, drawn[i], sizeof name - sizeof "unused_");
        const bool used = i > 0 && (given(problem, "zipf") || given(problem, "videos"));
        if (given(problem, drawn[i]) && !used &&
            !vod_notes_printf(&problem->inputs.notes, name, NAN, error,
                              "--%s has no effect with --demand", drawn[i]))
            return false;
    }
    const bool known =
        given(problem, "catalog") || given(problem, "videos") || given(problem, "zipf");
    const bool ok = known ? open_population(problem, error) &&
                                read_viewings(problem, catalog_of(problem)->names, false, error)
                          : read_names(problem, error);
    return ok && (given(problem, "zipf") || count_popularity(problem, error));
}

/* The future of an instant is its own viewings, running on together. */
typedef struct {
    vod_play_source source;
    const vod_viewing *next, *end;
    vod_time watch;
} replay;

static bool read_replay(vod_play_source *source, vod_play *requests, size_t room, size_t *count,
                        vod_error *error) {
    (void)error;
    replay *self = (replay *)source;
    for (*count = 0; *count < room && self->next < self->end; self->next++)
        requests[(*count)++] = (vod_play){0, self->watch, self->next->peer, self->next->video};
    return true;
}

static void close_replay(vod_play_source *source) {
    free(source);
}

static bool open_future(void *context, const vod_view *view, vod_play_source **plays,
                        vod_error *error) {
    (void)view;
    const vod_problem *problem = context;
    replay *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    *self = (replay){{read_replay, close_replay},
                     problem->live,
                     problem->live + problem->view.live_count,
                     problem->services.end};
    *plays = &self->source;
    return true;
}

static bool read_placement(void *context, const vod_view *view, const char *path,
                           vod_placement *placement, size_t *unknown_videos, vod_error *error) {
    const vod_problem *problem = context;
    return vod_read_placement(path, problem->options, view->catalog, view->topology, placement,
                              unknown_videos, NULL, error);
}

static bool describe(vod_problem *problem, uint64_t seed, vod_error *error) {
    const size_t count = problem->view.live_count;
    vod_view *view = &problem->view;
    if (!vod_system_equip(&problem->system, problem->topology, catalog_of(problem),
                          &problem->inputs.notes, error))
        return false;
    *view = vod_system_view(&problem->system, catalog_of(problem), problem->topology, seed);
    view->popularity = problem->counted ? problem->counted : problem->population->popularity;
    if (view->uncoded && view->cache_bandwidth)
        return vod_misuse(error, "one instant cannot share bandwidth among uncoded stripes; leave "
                                 "out --coding none, or use vodemu run");
    view->closed_population = true;
    view->notes = &problem->inputs.notes;
    view->live = VOD_ARENA_NEW(&problem->arena, problem->live, count, error);
    view->live_count = count;
    view->services = &problem->services;
    problem->services = (vod_services){.context = problem,
                                       .open_future = open_future,
                                       .end = VOD_TIME_MAX,
                                       .mean_streams = (double)count,
                                       .read_placement = read_placement};
    for (vod_video video = 0; video < view->catalog->count; video++)
        problem->services.end = VOD_MIN(problem->services.end, view->catalog->length[video]);

    const uint32_t caches = vod_topology_caches(problem->topology);
    bool *up = vod_arena_alloc(&problem->arena, caches, sizeof *up, error);
    if (problem->arena.failed)
        return false;
    view->cache_up = memset(up, true, caches);
    vod_demand_entry *entries = vod_alloc(count, sizeof *entries, error);
    for (size_t i = 0; entries && i < count; i++) {
        problem->live[i] = (vod_viewing){problem->plays[i].peer, problem->plays[i].video};
        entries[i] = (vod_demand_entry){problem->live[i].peer, problem->live[i].video, 1};
    }
    free(problem->plays);
    problem->plays = NULL;
    const bool ok = entries && vod_demand_build(&problem->demand, view, entries, count, error);
    free(entries);
    return ok;
}

static bool note_listed(vod_problem *problem, const char *name, const char *note,
                        vod_error *error) {
    return !listed(problem) || !given(problem, name) ||
           vod_notes_printf(&problem->inputs.notes, note, NAN, error,
                            "--%s has no effect with --topology", name);
}

vod_problem *vod_problem_open(const vod_params *options, uint64_t seed, vod_error *error) {
    vod_problem *problem = vod_alloc(1, sizeof *problem, error);
    if (!problem)
        return NULL;
    problem->options = options;
    const char *path = vod_params_text(options, "topology");
    if (vod_system_open(&problem->system, options, &problem->inputs, error))
        problem->topology = path ? vod_read_topology(path, options, NULL, &problem->inputs, error)
                                 : vod_system_topology(&problem->system, seed, error);
    if (problem->topology && note_listed(problem, "caches", "unused_caches", error) &&
        note_listed(problem, "links", "unused_links", error) &&
        (given(problem, "demand") ? read_demand(problem, error)
                                  : draw_demand(problem, seed, error)) &&
        describe(problem, seed, error))
        return problem;
    vod_problem_free(problem);
    return NULL;
}

void vod_problem_free(vod_problem *problem) {
    if (!problem)
        return;
    if (problem->population)
        problem->population->destroy(problem->population);
    vod_catalog_free(problem->named);
    vod_topology_free(problem->topology);
    vod_system_close(&problem->system);
    vod_inputs_free(&problem->inputs);
    vod_demand_free(&problem->demand);
    free(problem->plays);
    vod_arena_free(&problem->arena);
    free(problem);
}

const vod_view *vod_problem_view(const vod_problem *problem) {
    return &problem->view;
}

const vod_demand *vod_problem_demand(const vod_problem *problem) {
    return &problem->demand;
}

static vod_planner_host *create_planner(const vod_problem *problem, const vod_policy_spec *policy,
                                        vod_error *error) {
    vod_view system = problem->view;
    system.live = NULL;
    system.live_count = 0;
    vod_planner_host *planner = NULL;
    if (policy->type->planner && vod_params_given(policy->params, "replan")) {
        vod_misuse(error, "policy %s: replan applies to a run over time, not to one instant",
                   policy->text);
        return NULL;
    }
    if (policy->type->planner) {
        planner = vod_planner_create(policy, &system, NULL, error);
        if (!planner || !vod_planner_instance(planner)->needs.watched)
            return planner;
    }
    vod_error_set(error, VOD_USAGE, "policy %s %s, and one instant has none; use 'vodemu run'",
                  policy->text, planner ? "learns from past demand" : "acts on a run of requests");
    vod_planner_free(planner);
    return NULL;
}

bool vod_problem_check(const vod_problem *problem, const vod_policy_spec *policy,
                       vod_error *error) {
    vod_planner_host *planner = create_planner(problem, policy, error);
    const bool ok = planner != NULL;
    vod_planner_free(planner);
    return ok;
}

/* With limits on bandwidth, the peers are routed so that the caches serve the most bytes. */
/* The streams of one video that its distinct stripes serve. `shares` has room for one peer's. */
static double served_uncoded(const vod_demand *demand, const vod_placement *placement,
                             const vod_stripes *stripes, vod_video video, vod_share *shares) {
    double served = 0;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        uint32_t count = 0;
        for (size_t i = demand->first_link[row]; i < demand->first_link[row + 1]; i++)
            if (vod_placement_get(placement, demand->links[i], video) > 0)
                shares[count++].cache = demand->links[i];
        served +=
            demand->streams[row] * vod_stripes_share_out(stripes, video, shares, count, 0, NULL);
    }
    return served;
}

static bool count_served(const vod_problem *problem, const vod_stripes *stripes, vod_placed *placed,
                         vod_error *error) {
    const vod_view *view = &problem->view;
    vod_arena arena = {0};
    vod_router router = {0};
    placed->video_served = vod_alloc(view->catalog->count, sizeof(double), error);
    vod_share *shares =
        vod_arena_alloc(&arena, vod_topology_max_links(view->topology), sizeof *shares, error);
    const bool ok =
        placed->video_served && shares &&
        (!view->cache_bandwidth || vod_router_open(&router, &arena, view, &problem->demand, error));
    if (ok && view->cache_bandwidth)
        vod_router_carry(&router, placed->placement);
    for (vod_video video = 0; ok && video < view->catalog->count; video++)
        placed->video_served[video] =
            stripes ? served_uncoded(&problem->demand, placed->placement, stripes, video, shares)
            : router.overflows
                ? vod_router_video_served(&router, video)
                : vod_demand_video_served(&problem->demand, placed->placement, video);
    vod_arena_free(&arena);
    return ok;
}

static bool measure(const vod_problem *problem, const vod_planner_host *planner, vod_placed *placed,
                    vod_error *error) {
    const vod_instance *instance = vod_planner_instance(planner);
    const vod_catalog *catalog = problem->view.catalog;
    placed->sees_future = instance->needs.future;
    placed->placement =
        vod_placement_create(vod_topology_caches(problem->topology), catalog->count, error);
    if (!placed->placement ||
        !vod_placement_assign(placed->placement, instance->view.stored, error) ||
        !count_served(problem, vod_planner_stripes(planner), placed, error))
        return false;
    for (vod_video video = 0; video < catalog->count; video++) {
        const double served = placed->video_served[video];
        placed->served += served;
        placed->served_bytes += served * vod_catalog_bytes_per_second(catalog, video);
        placed->copies += vod_placement_copies(placed->placement, video);
    }
    return vod_notes_merge(&placed->notes, &instance->notes, error);
}

bool vod_problem_place(const vod_problem *problem, const vod_policy_spec *policy,
                       vod_placed *placed, vod_error *error) {
    *placed = (vod_placed){0};
    const double started = vod_wall_seconds();
    vod_planner_host *planner = create_planner(problem, policy, error);
    if (!planner)
        return false;
    const vod_instance *instance = vod_planner_instance(planner);
    vod_fill fill;
    bool ok = vod_planner_replan(planner, 0, instance->needs.live ? problem->live : NULL,
                                 instance->needs.live ? problem->view.live_count : 0, &fill, error);
    placed->seconds = vod_wall_seconds() - started;
    ok = ok && measure(problem, planner, placed, error);
    vod_planner_free(planner);
    return ok;
}

void vod_placed_free(vod_placed *placed) {
    vod_placement_free(placed->placement);
    free(placed->video_served);
    vod_notes_free(&placed->notes);
    *placed = (vod_placed){0};
}

vod_held vod_placement_held(const vod_placement *placement, vod_video video) {
    const vod_holders holders = vod_placement_holders(placement, video);
    for (uint32_t i = 0; i < holders.count; i++)
        if (vod_holders_at(holders, i).fraction < VOD_WHOLE)
            return VOD_HELD_FRACTIONAL;
    return holders.count > 0 ? VOD_HELD_WHOLE : VOD_HELD_NOT;
}
