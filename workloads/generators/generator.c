#include "workloads/generators/generator.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_tables.h"
#include "workloads/generators/requests.h"
#include "workloads/generators/videos.h"

#include <math.h>
#include <string.h>

#define MOST_REQUESTS 1e12
/* What the emulator can hold; it would otherwise find out only when it got there. */
#define MOST_VIEWINGS 1e8

const vod_param vod_generator_options[] = {
    {"workload", VOD_PARAM_CHOICE, NULL,
     "peers that always watch, or that arrive and leave (default: closed, but open with "
     "--arrival-rate or --daily-cycle)",
     .choices = "closed|open"},
    {"peers", VOD_PARAM_INTEGER, "40000", "number of peers; if open, the mean number watching",
     .min = 1, .max = 1e9},
    {"arrival-rate", VOD_PARAM_NUMBER, NULL, "mean arrivals a second, in place of --peers",
     .min = 1e-9, .max = 1e9},
    {"videos", VOD_PARAM_INTEGER, "2000", "number of videos", .min = 1, .max = 1e8},
    {"zipf", VOD_PARAM_NUMBER, "0.8", "exponent of popularity by rank; 0 makes all videos equal",
     .max = 20},
    {"length-spread", VOD_PARAM_NUMBER, "0",
     "standard deviation of the videos' lengths, as a share of --video-length", .max = 10},
    {"abandon", VOD_PARAM_NUMBER, "0", "share of viewings that stop early", .max = 1},
    {"abandon-point", VOD_PARAM_NUMBER, "0.1", "mean share of the video that those viewings play",
     .min = 1e-6, .max = 0.99},
    {"retention", VOD_PARAM_CHOICE, NULL,
     "a built-in curve of the audience at each position; or give --retention-file",
     .choices = "short-video|film"},
    {"retention-file", VOD_PARAM_FILE, NULL, "that curve, as CSV: position,retention"},
    {"resume", VOD_PARAM_NUMBER, "0", "share of sessions that pick up in the middle of their video",
     .max = 1},
    {"seeks", VOD_PARAM_NUMBER, "0",
     "mean jumps to a random position, in a session as long as its video", .max = 1000},
    {"daily-cycle", VOD_PARAM_NUMBER, "0",
     "swing of the arrival rate over a day, as a share of its mean", .max = 1},
    {"daily-peak", VOD_PARAM_TEXT, "21:00", "time of day with most arrivals; time zero is midnight",
     .choices = "HH:MM"},
    {"releases", VOD_PARAM_NUMBER, "0", "new videos a day, whose popularity decays", .max = 1e9},
    {"release-half-life", VOD_PARAM_DURATION, "1d", "time in which a release's popularity halves",
     .min = 1, .max = 1e8},
    {"release-share", VOD_PARAM_NUMBER, "0.5",
     "share of requests for releases, when they are as popular as on average", .min = 1e-6,
     .max = 0.999},
    {"regional-taste", VOD_PARAM_NUMBER, "0",
     "share of a peer's requests that go to its own region's videos; needs --regions", .max = 1},
    {"flash-crowd", VOD_PARAM_TEXT, NULL,
     "extra peers for one video, by default a new one: "
     "at=20h:peers=10000[:half-life=5m][:video=ID]",
     .choices = "CROWD", .repeats = true},
    {"catalog-seed", VOD_PARAM_INTEGER, "1",
     "of the lengths and releases, which --seed leaves alone", .max = 1e15},
    {0}};

static void destroy(vod_workload *workload) {
    vod_generator *generator = (vod_generator *)workload;
    vod_catalog_free(generator->catalog);
    vod_arena_free(&generator->arena);
    free(generator);
}

bool vod_generator_has_offsets(const vod_params *options) {
    return vod_params_given(options, "retention-file") ||
           vod_params_number(options, "resume") > 0 || vod_params_number(options, "seeks") > 0;
}

static bool read_habits(vod_generator *generator, const vod_params *options, vod_inputs *inputs,
                        vod_error *error) {
    vod_habits *habits = &generator->habits;
    habits->resume_chance = vod_params_number(options, "resume");
    habits->seeks = vod_params_number(options, "seeks");
    generator->cuts_sessions =
        vod_generator_has_offsets(options) || vod_params_given(options, "retention");
    return vod_retention_open(&habits->retention, &generator->arena, options, inputs, error);
}

static bool read_behaviour(vod_generator *generator, const vod_params *options, vod_error *error) {
    generator->cycle_depth = vod_params_number(options, "daily-cycle");
    const char *peak = vod_params_text(options, "daily-peak");
    if (!vod_parse_time_of_day(peak, &generator->cycle_peak))
        return vod_misuse(error, "daily-peak: '%s' is not a time of day such as 21:00", peak);
    const char *arrivals = vod_params_given(options, "arrival-rate") ? "arrival-rate"
                           : generator->cycle_depth > 0              ? "daily-cycle"
                                                                     : NULL;
    if (arrivals && vod_params_is(options, "workload", "closed"))
        return vod_misuse(error,
                          "%s: the peers of a closed population always watch; use --workload open",
                          arrivals);
    generator->workload.closed_population =
        !arrivals && !vod_params_is(options, "workload", "open");
    return true;
}

/* A stored run's scenario spells out the defaults too, and those are no request for anything. */
static bool changed(const vod_params *options, const char *name) {
    return !vod_params_is(options, name, vod_params_find(options, name)->fallback);
}

static bool read_peers(vod_generator *generator, const vod_params *options,
                       const vod_topology *listed, vod_error *error) {
    generator->peers = (uint32_t)vod_params_integer(options, "peers");
    if (!listed)
        return true;
    const vod_peer *peers = NULL;
    const size_t count = vod_topology_peers(listed, &peers);
    if (count == 0 || count > (size_t)MOST_VIEWINGS)
        return vod_fail(error, "the topology must list from 1 to %.0f peers", MOST_VIEWINGS);
    if (!VOD_ARENA_NEW(&generator->arena, generator->listed, count, error))
        return false;
    memcpy(generator->listed, peers, count * sizeof *peers);
    generator->listed_count = (uint32_t)count;
    if (generator->workload.closed_population || !vod_params_given(options, "peers"))
        generator->peers = generator->listed_count;
    return true;
}

static bool read_crowds(vod_generator *generator, const vod_params *options, vod_error *error) {
    generator->crowd_count = (uint32_t)vod_params_given(options, "flash-crowd");
    VOD_ARENA_NEW(&generator->arena, generator->crowds, generator->crowd_count, error);
    bool ok = generator->crowds != NULL;
    for (uint32_t i = 0; ok && i < generator->crowd_count; i++)
        ok = vod_crowd_parse(vod_params_item(options, "flash-crowd", i), generator->catalog,
                             &generator->crowds[i], error);
    return ok;
}

static double round_up(double value, double step) {
    return ceil(value / step) * step;
}

static vod_time capped_time(double seconds) {
    return vod_time_from_seconds(fmin(seconds, vod_seconds(VOD_TIME_MAX)));
}

/* In seconds: a span long enough to show each feature, after the system is steady. */
static void suit_span(const vod_generator *generator, const vod_params *options, double *warmup,
                      double *duration) {
    const vod_catalog *library = generator->catalog;
    double total = 0, longest = 0;
    for (vod_video video = 0; video < library->count; video++) {
        total += vod_seconds(library->length[video]);
        longest = fmax(longest, vod_seconds(library->length[video]));
    }
    const double length = library->alike ? longest
                          : vod_params_text(options, "catalog")
                              ? ceil(total / library->count)
                              : vod_params_number(options, "video-length");
    /* An open system starts empty, and is stationary once its longest video can have ended. */
    *warmup =
        fmax(2 * length, generator->workload.closed_population ? 0 : round_up(longest, length));
    double measured = 10 * length;
    if (vod_params_number(options, "releases") > 0) {
        const double half_life = vod_params_number(options, "release-half-life");
        *warmup = fmax(*warmup, half_life);
        measured = fmax(measured, 6 * half_life);
    }
    if (generator->cycle_depth > 0) {
        const double day = vod_seconds(VOD_DAY);
        *warmup = round_up(*warmup, day);
        measured = round_up(fmax(measured, 2 * day), day);
    }
    *duration = fmax(*warmup, vod_params_number(options, "warmup")) + measured;
    for (uint32_t i = 0; i < generator->crowd_count; i++) {
        const vod_crowd *crowd = &generator->crowds[i];
        const double arrived = vod_seconds(crowd->at) + 10 * vod_seconds(crowd->half_life);
        *duration = fmax(*duration, round_up(arrived, length) + 2 * length);
        *warmup = fmin(*warmup, vod_seconds(crowd->at));
    }
}

static bool choose_span(vod_generator *generator, const vod_params *options, vod_error *error) {
    vod_workload *workload = &generator->workload;
    double warmup_seconds = 0, duration_seconds = 0;
    suit_span(generator, options, &warmup_seconds, &duration_seconds);
    workload->end = vod_params_given(options, "duration") ? vod_params_time(options, "duration")
                                                          : capped_time(duration_seconds);
    workload->warmup = VOD_MIN(capped_time(warmup_seconds), workload->end / 2);
    for (uint32_t i = 0; i < generator->crowd_count; i++)
        if (generator->crowds[i].at >= workload->end)
            return vod_misuse(error, "flash-crowd %s: the run is over by then; raise --duration",
                              vod_params_item(options, "flash-crowd", i));
    return true;
}

static bool choose_videos(vod_generator *generator, const vod_params *options, vod_error *error) {
    vod_catalog *catalog = generator->catalog;
    vod_taste *taste = &generator->taste;
    const uint32_t library = catalog->count;
    const uint64_t seed = (uint64_t)vod_params_integer(options, "catalog-seed");
    if (library == 0)
        return vod_fail(error, "the catalogue has no videos");
    if (!vod_zipf_open(&taste->library, &generator->arena, library,
                       vod_params_number(options, "zipf"), error) ||
        !vod_releases_open(&taste->releases, &generator->arena, options, &taste->library,
                           generator->workload.end, error) ||
        !vod_library_extend(catalog, library, "release", taste->releases.count, seed, error))
        return false;
    uint32_t premieres = 0;
    for (uint32_t i = 0; i < generator->crowd_count; i++)
        if (generator->crowds[i].video == VOD_NONE)
            generator->crowds[i].video = catalog->count + premieres++;
    return vod_library_extend(catalog, library, "premiere", premieres, seed, error) &&
           vod_taste_open(taste, &generator->arena, options, catalog, error);
}

/* Writes each region's share of the requests and returns the mean length that they ask for. */
static double share_regions(const vod_generator *generator, double *shares) {
    const vod_taste *taste = &generator->taste;
    const bool closed = generator->workload.closed_population;
    const uint32_t peers = generator->listed ? generator->listed_count
                           : closed          ? generator->peers
                                             : taste->regions;
    for (uint32_t region = 0; !generator->listed && region < taste->regions; region++) {
        const uint32_t members = peers / taste->regions + (region < peers % taste->regions);
        shares[region] = members;
    }
    for (uint32_t i = 0; generator->listed && i < peers; i++)
        shares[vod_peer_region(generator->listed[i], taste->regions)]++;
    double total = 0, mean_seconds = 0;
    for (uint32_t region = 0; region < taste->regions; region++) {
        /* A peer who always watches asks more often when its videos are short. */
        shares[region] /= closed ? vod_taste_mean_seconds(taste, region) : 1;
        total += shares[region];
    }
    for (uint32_t region = 0; region < taste->regions; region++) {
        shares[region] /= total;
        mean_seconds += shares[region] * vod_taste_mean_seconds(taste, region);
    }
    return mean_seconds;
}

static bool check_size(const vod_generator *generator, double watch_seconds, vod_error *error) {
    const double seconds = vod_seconds(generator->workload.end);
    const double rate = generator->arrivals_per_second;
    double viewings = generator->workload.closed_population ? generator->peers
                                                            : rate * fmin(watch_seconds, seconds);
    for (uint32_t i = 0; i < generator->crowd_count; i++)
        viewings += generator->crowds[i].peers;
    /* A session's later viewings wait in memory from its start. */
    const double per_session = 1 + generator->habits.seeks * vod_habits_played(&generator->habits);
    viewings *= per_session;
    if (rate * seconds * per_session > MOST_REQUESTS)
        return vod_misuse(error,
                          "this workload has about %.2g requests, and the limit is %.0g; shorten "
                          "--duration, or lower --peers or --arrival-rate",
                          rate * seconds * per_session, MOST_REQUESTS);
    return viewings <= MOST_VIEWINGS ||
           vod_misuse(error,
                      "this workload has about %.2g viewings at once, and the limit is %.0g; "
                      "use fewer peers or a lower --arrival-rate",
                      viewings, MOST_VIEWINGS);
}

static bool work_out_demand(vod_generator *generator, const vod_params *options, vod_error *error) {
    double *shares =
        vod_arena_alloc(&generator->arena, generator->taste.regions, sizeof *shares, error);
    if (!shares)
        return false;
    const double watch_seconds =
        share_regions(generator, shares) * vod_habits_played(&generator->habits);
    /* Little's law. */
    generator->arrivals_per_second = vod_params_given(options, "arrival-rate")
                                         ? vod_params_number(options, "arrival-rate")
                                         : generator->peers / watch_seconds;
    if (!check_size(generator, watch_seconds, error))
        return false;
    /* A daily cycle changes how many ask, but not what they ask for. */
    if (vod_params_number(options, "releases") > 0 || generator->crowd_count > 0)
        return true;
    generator->workload.mean_streams = generator->arrivals_per_second * watch_seconds;
    if (!VOD_ARENA_NEW(&generator->arena, generator->popularity, generator->catalog->count, error))
        return false;
    vod_taste_popularity(&generator->taste, shares, generator->popularity);
    return true;
}

static bool note_unused(const vod_generator *generator, const vod_params *options, vod_notes *notes,
                        vod_error *error) {
    const bool no_releases = vod_params_number(options, "releases") == 0;
    const struct {
        const char *option, *reason;
        bool unused;
    } cases[] = {
        {"peers", "with --arrival-rate", vod_params_given(options, "arrival-rate") > 0},
        {"peers", "with --topology", generator->peers != vod_params_integer(options, "peers")},
        {"videos", "with --catalog", vod_params_given(options, "catalog") > 0},
        {"abandon-point", "without --abandon", vod_params_number(options, "abandon") == 0},
        {"daily-peak", "without --daily-cycle", generator->cycle_depth == 0},
        {"release-half-life", "without --releases", no_releases},
        {"release-share", "without --releases", no_releases},
    };
    for (size_t i = 0; i < VOD_COUNT(cases); i++) {
        char name[64] = "unused_";
        strncat(name, cases[i].option, sizeof name - sizeof "unused_");
        if (cases[i].unused && changed(options, cases[i].option) &&
            !vod_notes_printf(notes, name, NAN, error, "--%s has no effect %s", cases[i].option,
                              cases[i].reason))
            return false;
    }
    return true;
}

vod_workload *vod_generator_create(const vod_params *options, const vod_topology *listed,
                                   vod_inputs *inputs, vod_error *error) {
    vod_generator *generator = vod_alloc(1, sizeof *generator, error);
    if (!generator)
        return NULL;
    vod_workload *workload = &generator->workload;
    *workload = (vod_workload){.open = vod_generator_open, .destroy = destroy};
    if (read_behaviour(generator, options, error) &&
        read_habits(generator, options, inputs, error) &&
        read_peers(generator, options, listed, error))
        workload->catalog = generator->catalog = vod_library_create(options, inputs, error);
    if (!generator->catalog || !read_crowds(generator, options, error) ||
        !choose_span(generator, options, error) || !choose_videos(generator, options, error) ||
        !work_out_demand(generator, options, error) ||
        (inputs && !note_unused(generator, options, &inputs->notes, error))) {
        destroy(workload);
        return NULL;
    }
    workload->popularity = generator->popularity;
    return workload;
}
