/* Each generator against its theory. Seeds are fixed, and a fit is refused at the 0.01% level. */
#include "emulator/experiment.h"
#include "model/support/memory.h"
#include "tests/support/check.h"
#include "workloads/generators/generator.h"
#include "workloads/generators/requests.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_sort.h>
#include <malloc.h>
#include <math.h>
#include <string.h>

#define LEVEL 1e-4
#define CROWD_PEERS UINT64_C(10000000000000)

typedef struct {
    vod_params *options;
    vod_workload *workload;
    const vod_catalog *catalog;
    vod_play *requests;
    size_t count;
    double *values; /* a sample under test, with room for a value a request or video */
    size_t value_count;
} sample;

/* From "name=value name=value". */
static vod_params *parse(const char *text) {
    vod_error error;
    vod_params *options = vod_experiment_options(&error);
    char *copy = vod_strdup(text, &error), *rest = copy;
    require(options && copy);
    for (char *word = NULL; (word = strsep(&rest, " "));) {
        const char *name = strsep(&word, "=");
        require_ok(vod_params_set(options, name, word, &error));
    }
    free(copy);
    return options;
}

static sample draw_in_batches(const char *text, uint64_t seed, size_t batch) {
    vod_error error;
    sample drawn = {.options = parse(text)};
    require_ok(drawn.workload = vod_generator_create(drawn.options, NULL, NULL, &error));
    drawn.catalog = drawn.workload->catalog;
    vod_play_source *source = NULL;
    require_ok(drawn.workload->open(drawn.workload, seed, &source, &error));
    for (size_t room = 0, count = 1; count > 0; drawn.count += count) {
        require_ok(VOD_RESERVE(drawn.requests, room, drawn.count + batch, &error));
        require_ok(source->read(source, drawn.requests + drawn.count, batch, &count, &error));
    }
    source->close(source);
    for (size_t i = 0; i < drawn.count; i++) {
        const vod_play *at = &drawn.requests[i];
        require(at->start >= (i ? at[-1].start : 0) && at->start < drawn.workload->end);
        require(at->video < drawn.catalog->count);
        require(at->watch > 0 && at->watch <= drawn.catalog->length[at->video]);
    }
    require_ok(drawn.values =
                   vod_alloc(drawn.count + drawn.catalog->count, sizeof(double), &error));
    return drawn;
}

static sample draw(const char *text) {
    return draw_in_batches(text, 1, 512);
}

static void release(sample *drawn) {
    drawn->workload->destroy(drawn->workload);
    vod_params_free(drawn->options);
    free(drawn->requests);
    free(drawn->values);
}

static double option(const sample *drawn, const char *name) {
    return vod_params_number(drawn->options, name);
}

static double length_of(const sample *drawn, vod_video video) {
    return vod_seconds(drawn->catalog->length[video]);
}

static void add_value(sample *drawn, double value) {
    drawn->values[drawn->value_count++] = value;
}

/* Kolmogorov and Smirnov's test of the values added since the last one. */
static void require_uniform(sample *drawn) {
    const double count = (double)drawn->value_count;
    require(count >= 500);
    gsl_sort(drawn->values, 1, drawn->value_count);
    double distance = 0;
    for (size_t i = 0; i < drawn->value_count; i++)
        distance = fmax(distance, fabs(drawn->values[i] - ((double)i + 0.5) / count) + 0.5 / count);
    require_near(distance, 0, sqrt(-log(LEVEL / 2) / 2 / count));
    drawn->value_count = 0;
}

/* Pearson's test. Neighbouring cells are merged until they expect 20. */
static void require_fit(const double *seen, const double *expected, size_t cells) {
    double statistic = 0, merged = 0, seen_sum = 0, expected_sum = 0;
    for (size_t i = 0; i < cells; i++) {
        require(expected[i] > 0 || seen[i] == 0);
        seen_sum += seen[i];
        expected_sum += expected[i];
        if (expected_sum >= 20) {
            statistic += pow(seen_sum - expected_sum, 2) / expected_sum;
            merged++;
            seen_sum = expected_sum = 0;
        }
    }
    require(merged >= 5);
    require_near(statistic, 0, gsl_cdf_chisq_Qinv(LEVEL, merged));
}

/* For a count whose variance is at most its mean. */
static void require_count(double seen, double expected) {
    require_near(seen, expected, gsl_cdf_ugaussian_Qinv(LEVEL / 2) * sqrt(expected));
}

enum { MOST_VIDEOS = 300, MOST_REGIONS = 3, PERIODS = 8 };

/* The chance of each video for one request, straight from the manual's definitions. */
static void chances(const sample *drawn, vod_peer peer, double seconds, double *chance) {
    const uint32_t library = (uint32_t)option(drawn, "videos");
    const uint32_t regions = (uint32_t)option(drawn, "regions");
    const double taste = option(drawn, "regional-taste"), zipf = option(drawn, "zipf");
    const double half_life = option(drawn, "release-half-life");
    require(drawn->catalog->count <= MOST_VIDEOS && regions <= MOST_REGIONS);
    memset(chance, 0, MOST_VIDEOS * sizeof *chance);
    double harmonic = 0, total = 1;
    for (uint32_t rank = 1; rank <= library; rank++)
        harmonic += pow(rank, -zipf);
    for (vod_video video = 0; video < library; video++) {
        const double popularity = pow(video + 1, -zipf) / harmonic;
        const vod_video group = video / regions * regions;
        chance[video] += (1 - taste) * popularity;
        chance[group + regions <= library ? group + peer % regions : video] += taste * popularity;
    }
    const vod_releases *releases = &((const vod_generator *)drawn->workload)->taste.releases;
    for (uint32_t i = 0; i < releases->count && releases->seconds[i] <= seconds; i++)
        total += chance[library + i] =
            releases->weights[i] * exp2((releases->seconds[i] - seconds) / half_life);
    for (vod_video video = 0; video < MOST_VIDEOS; video++)
        chance[video] /= total;
}

/* What the regular audience asks for after time zero, by region, period and video. */
static void require_choices(const sample *drawn) {
    static double seen[MOST_REGIONS][PERIODS][MOST_VIDEOS];
    static double expected[MOST_REGIONS][PERIODS][MOST_VIDEOS];
    memset(seen, 0, sizeof seen);
    memset(expected, 0, sizeof expected);
    const uint32_t regions = (uint32_t)option(drawn, "regions");
    require(regions > 0);
    double chance[MOST_REGIONS][MOST_VIDEOS];
    for (uint32_t region = 0; region < regions; region++)
        chances(drawn, region, 0, chance[region]);
    for (const vod_play *at = drawn->requests; at < drawn->requests + drawn->count; at++) {
        if (at->start == 0 || at->peer >= CROWD_PEERS)
            continue;
        const vod_peer region = at->peer % regions;
        const vod_time period = at->start * PERIODS / drawn->workload->end;
        if (!drawn->workload->popularity)
            chances(drawn, at->peer, vod_seconds(at->start), chance[region]);
        seen[region][period][at->video]++;
        for (vod_video video = 0; video < drawn->catalog->count; video++)
            expected[region][period][video] += chance[region][video];
    }
    require_fit((double *)seen, (double *)expected, sizeof seen / sizeof(double));
}

/* Planners must be told the shares that the requests really have. */
static void require_popularity(const sample *drawn) {
    double seen[MOST_VIDEOS] = {0}, expected[MOST_VIDEOS] = {0}, count = 0, sum = 0;
    require(drawn->workload->popularity && drawn->catalog->count <= MOST_VIDEOS);
    for (size_t i = 0; i < drawn->count; i++) {
        seen[drawn->requests[i].video] += drawn->requests[i].start > 0;
        count += drawn->requests[i].start > 0;
    }
    for (vod_video video = 0; video < drawn->catalog->count; video++) {
        expected[video] = count * drawn->workload->popularity[video];
        sum += drawn->workload->popularity[video];
    }
    require_near(sum, 1, 1e-12);
    require_fit(seen, expected, drawn->catalog->count);
}

/* On the clock of its integrated rate, a Poisson process has independent gaps with mean 1. */
static void require_arrivals(sample *drawn, double per_second, double depth, double peak_hours) {
    const double turn = 2 * M_PI / 86400;
    double last = NAN, last_gap = 0, products = 0, seen[24] = {0}, expected[24] = {0};
    vod_peer peers = 0;
    for (const vod_play *at = drawn->requests; at < drawn->requests + drawn->count; at++) {
        if (at->peer >= CROWD_PEERS)
            continue;
        const double seconds = vod_seconds(at->start);
        const double clock =
            per_second * (seconds + depth * sin(turn * (seconds - 3600 * peak_hours)) / turn);
        require(at->peer == peers++);
        if (at->peer > 0) {
            add_value(drawn, -expm1(last - clock));
            products += (clock - last - 1) * (last_gap - 1);
            last_gap = clock - last;
        }
        last = clock;
        seen[at->start / VOD_HOUR % 24]++;
    }
    require_uniform(drawn);
    require_near(products / (double)peers, 0, 4 / sqrt((double)peers));
    for (vod_time minute = 0; minute < drawn->workload->end / VOD_MINUTE; minute++)
        expected[minute / 60 % 24] +=
            60 * per_second *
            (1 + depth * cos(turn * (60 * (double)minute + 30 - 3600 * peak_hours)));
    require_fit(seen, expected, 24);
}

static void require_abandonment(sample *drawn, double share, double point) {
    double viewings = 0;
    for (const vod_play *at = drawn->requests; at < drawn->requests + drawn->count; at++) {
        const double played = vod_seconds(at->watch) / length_of(drawn, at->video);
        viewings += at->start > 0;
        if (at->start > 0 && played < 1)
            add_value(drawn, gsl_cdf_beta_P(played, 1, 1 / point - 1));
    }
    require_count((double)drawn->value_count, share * viewings);
    require_uniform(drawn);
}

static void require_crowd(sample *drawn, const char *video, size_t peers, double at_seconds,
                          double half_life_seconds) {
    for (const vod_play *at = drawn->requests; at < drawn->requests + drawn->count; at++)
        if (at->peer >= CROWD_PEERS && !strcmp(vod_catalog_name(drawn->catalog, at->video), video))
            add_value(drawn, exp2((at_seconds - vod_seconds(at->start)) / half_life_seconds));
    require(drawn->value_count == peers);
    require_uniform(drawn);
}

/* Every peer starts at time zero, and again just as its viewing ends, to the end of the run. */
static void require_always_watching(const sample *drawn, size_t peers) {
    vod_error error;
    vod_time *ends = vod_alloc(peers, sizeof *ends, &error);
    require(ends);
    for (const vod_play *at = drawn->requests; at < drawn->requests + drawn->count; at++)
        if (at->peer < CROWD_PEERS) {
            require(at->peer < peers && at->start == ends[at->peer]);
            ends[at->peer] += at->watch;
        }
    for (size_t peer = 0; peer < peers; peer++)
        require(ends[peer] >= drawn->workload->end);
    free(ends);
}

static double mean_length(const sample *drawn, vod_peer peer) {
    double chance[MOST_VIDEOS], seconds = 0;
    chances(drawn, peer, 0, chance);
    for (vod_video video = 0; video < drawn->catalog->count; video++)
        seconds += chance[video] * length_of(drawn, video);
    return seconds;
}

TEST(the_alias_table_holds_zipfs_law) {
    static const double exponents[] = {0, 1e-9, 0.8, 1, 3, 20};
    for (uint32_t count = 1; count < 3000; count = 3 * count - 1)
        for (size_t i = 0; i < VOD_COUNT(exponents); i++) {
            vod_error error;
            vod_zipf zipf = {0};
            vod_arena arena = {0};
            require_ok(vod_zipf_open(&zipf, &arena, count, exponents[i], &error));
            double chance[3000] = {0}, harmonic = 0;
            for (uint32_t rank = 0; rank < count; rank++) {
                chance[rank] += zipf.columns[rank].keep * 0x1p-32 / count;
                chance[zipf.columns[rank].alias] += (1 - zipf.columns[rank].keep * 0x1p-32) / count;
                harmonic += pow(rank + 1, -exponents[i]);
            }
            for (uint32_t rank = 0; rank < count; rank++)
                require_near(chance[rank], pow(rank + 1, -exponents[i]) / harmonic, 1e-9);
            vod_arena_free(&arena);
        }
}

TEST(a_closed_population_always_watches_from_uniform_phases) {
    sample drawn = draw("peers=5000 videos=200");
    require(drawn.workload->closed_population && drawn.count == 5000 * 13);
    require_always_watching(&drawn, 5000);
    for (size_t i = 0; i < 5000; i++)
        add_value(&drawn, vod_seconds(drawn.requests[i].watch) / 3600);
    require_uniform(&drawn);
    require_choices(&drawn);
    require_popularity(&drawn);
    release(&drawn);
}

/* Renewal theory: a viewing met at a random moment is chosen in proportion to its length, and from
 * such a start the rate of requests is constant. */
TEST(a_closed_population_is_stationary_from_time_zero) {
    sample drawn = draw("peers=30000 videos=50 length-spread=1 abandon=0.6 abandon-point=0.3 "
                        "regions=3 regional-taste=0.7 duration=2h");
    require_always_watching(&drawn, 30000);
    double seen[3][MOST_VIDEOS] = {{0}}, expected[3][MOST_VIDEOS], per_second = 0;
    for (size_t i = 0; i < 30000; i++)
        seen[drawn.requests[i].peer % 3][drawn.requests[i].video]++;
    for (vod_peer region = 0; region < 3; region++) {
        const double mean = mean_length(&drawn, region);
        chances(&drawn, region, 0, expected[region]);
        for (vod_video video = 0; video < 50; video++)
            expected[region][video] *= 10000 * length_of(&drawn, video) / mean;
        per_second += 10000 / (mean * (0.4 + 0.6 * 0.3));
    }
    require_fit((double *)seen, (double *)expected, 3 * MOST_VIDEOS);
    double requests[6] = {0};
    for (size_t i = 30000; i < drawn.count; i++)
        requests[drawn.requests[i].start / (20 * VOD_MINUTE)]++;
    /* Short viewings come in runs, so counts vary more than a Poisson process's would. */
    for (size_t i = 0; i < 6; i++)
        require_near(requests[i] / 1200 / per_second, 1, 0.03);
    require_popularity(&drawn);
    release(&drawn);
}

TEST(open_arrivals_are_a_poisson_process) {
    sample drawn = draw("arrival-rate=0.5 videos=200 zipf=1.1 duration=1d");
    require(!drawn.workload->closed_population);
    require_arrivals(&drawn, 0.5, 0, 0);
    require_choices(&drawn);
    release(&drawn);
}

TEST(arrivals_closer_than_a_few_nanoseconds_keep_their_rate) {
    sample drawn = draw("arrival-rate=5e8 videos=1 duration=0.0001");
    require_count((double)drawn.count, 50000);
    release(&drawn);
}

/* An M/G/infinity queue holds a Poisson number, whose mean is given by Little's law. */
TEST(an_open_system_has_the_given_mean_number_of_peers) {
    sample drawn =
        draw("workload=open peers=3000 videos=100 length-spread=0.5 abandon=0.4 duration=1d");
    double watching[4] = {0}, stream_seconds = 0;
    for (const vod_play *at = drawn.requests; at < drawn.requests + drawn.count; at++) {
        stream_seconds += vod_seconds(at->watch);
        for (vod_time i = 0, now = 6 * VOD_HOUR; i < 4; i++, now += 6 * VOD_HOUR)
            watching[i] += at->start <= now && now < at->start + at->watch;
    }
    for (size_t i = 0; i < 4; i++)
        require_count(watching[i], 3000);
    require_near(stream_seconds / 86400, 3000, 60);
    release(&drawn);
}

TEST(the_daily_cycle_is_a_cosine_about_its_peak) {
    sample drawn = draw("arrival-rate=0.2 daily-cycle=0.7");
    require_arrivals(&drawn, 0.2, 0.7, 21);
    release(&drawn);
    drawn = draw("peers=900 daily-cycle=1 daily-peak=06:30 duration=2d");
    require_arrivals(&drawn, 0.25, 1, 6.5);
    release(&drawn);
}

TEST(abandoned_viewings_play_a_beta_share) {
    sample drawn = draw("peers=1000 abandon=0.4 length-spread=0.5");
    require_abandonment(&drawn, 0.4, 0.1);
    release(&drawn);
    drawn = draw("workload=open peers=1000 abandon=1 abandon-point=0.5");
    require_abandonment(&drawn, 1, 0.5);
    release(&drawn);
}

TEST(lengths_are_log_normal_and_sizes_follow) {
    sample drawn = draw("peers=1 videos=20000 video-length=20m length-spread=0.5 bitrate=8M");
    double sum = 0, squares = 0;
    for (vod_video video = 0; video < 20000; video++) {
        const double length = length_of(&drawn, video);
        add_value(&drawn,
                  gsl_cdf_ugaussian_P((log(length / 1200) + log(1.25) / 2) / sqrt(log(1.25))));
        require_near(drawn.catalog->size_bytes[video], 1e6 * length, 1e-3);
        sum += length;
        squares += pow(length - 1200, 2);
    }
    require(!drawn.catalog->alike);
    require_uniform(&drawn);
    require_near(sum / 20000, 1200, 4 * 600 / sqrt(20000));
    require_near(sqrt(squares / 20000), 600, 25);
    release(&drawn);
}

TEST(regions_favour_their_own_videos) {
    sample drawn = draw("workload=open peers=5000 videos=32 regions=3 regional-taste=0.6");
    require_choices(&drawn);
    require_popularity(&drawn);
    release(&drawn);
}

TEST(a_release_decays_by_its_half_life) {
    sample drawn = draw("workload=open peers=300 videos=20 releases=12 release-half-life=6h "
                        "release-share=0.7 duration=3d");
    require(!drawn.workload->popularity);
    require_choices(&drawn);
    release(&drawn);
}

/* Shot noise with many pulses in a half-life is nearly constant. A request for a release then meets
 * one of exponential age. The run spans 1,200 half-lives, past where 2^t overflows. */
TEST(releases_are_shot_noise_with_the_given_share) {
    sample drawn = draw("arrival-rate=0.5 videos=10 releases=100000 release-half-life=1m "
                        "release-share=0.3 duration=20h");
    const vod_releases *releases = &((const vod_generator *)drawn.workload)->taste.releases;
    for (uint32_t i = 1; i < releases->count; i++)
        add_value(&drawn, exp((releases->seconds[i - 1] - releases->seconds[i]) / 0.864));
    require_uniform(&drawn);
    for (const vod_play *at = drawn.requests; at < drawn.requests + drawn.count; at++)
        if (at->video >= 10)
            add_value(&drawn,
                      exp2((releases->seconds[at->video - 10] - vod_seconds(at->start)) / 60));
    require_count((double)drawn.value_count, 0.3 * (double)drawn.count);
    require_uniform(&drawn);
    release(&drawn);
}

static bool same(const vod_play *a, const vod_play *b) {
    return a->start == b->start && a->watch == b->watch && a->peer == b->peer &&
           a->video == b->video;
}

TEST(flash_crowds_decay_and_change_no_other_request) {
    sample calm = draw("peers=200 abandon=0.3 duration=12h");
    sample drawn = draw("peers=200 abandon=0.3 duration=12h flash-crowd=at=3h:peers=4000 "
                        "flash-crowd=at=3h:peers=3000:half-life=20m:video=7 "
                        "flash-crowd=at=1h:peers=50:half-life=0");
    require_crowd(&drawn, "premiere-1", 4000, 3 * 3600, 300);
    require_crowd(&drawn, "7", 3000, 3 * 3600, 1200);
    size_t regular = 0, sudden = 0;
    for (const vod_play *at = drawn.requests; at < drawn.requests + drawn.count; at++) {
        if (at->peer < CROWD_PEERS)
            require(regular < calm.count && same(at, &calm.requests[regular++]));
        sudden += at->video == 2001 && at->start == VOD_HOUR;
    }
    require(regular == calm.count && sudden == 50 && drawn.count == calm.count + 7050);
    release(&drawn);
    release(&calm);
}

#define EVERYTHING                                                                                 \
    "videos=20 length-spread=0.6 abandon=0.3 abandon-point=0.2 regions=3 regional-taste=0.5 "      \
    "releases=8 release-half-life=8h flash-crowd=at=30h:peers=1000:half-life=10m "

TEST(all_features_combine) {
    sample drawn = draw(EVERYTHING "arrival-rate=0.1 daily-cycle=0.6 duration=2d");
    require_arrivals(&drawn, 0.1, 0.6, 21);
    require_choices(&drawn);
    require_abandonment(&drawn, 0.3, 0.2);
    require_crowd(&drawn, "premiere-1", 1000, 30 * 3600, 600);
    release(&drawn);
    drawn = draw(EVERYTHING "peers=250 duration=2d");
    require_always_watching(&drawn, 250);
    require_choices(&drawn);
    require_abandonment(&drawn, 0.3, 0.2);
    require_crowd(&drawn, "premiere-1", 1000, 30 * 3600, 600);
    release(&drawn);
}

TEST(requests_follow_the_seed_but_not_the_batch_or_the_duration) {
    static const char *const kinds[][2] = {
        {EVERYTHING "peers=20 duration=2d", EVERYTHING "peers=20 duration=3d"},
        {EVERYTHING "peers=20 daily-cycle=0.5 duration=2d",
         EVERYTHING "peers=20 daily-cycle=0.5 duration=3d"}};
    for (size_t kind = 0; kind < VOD_COUNT(kinds); kind++) {
        sample first = draw(kinds[kind][0]), longer = draw_in_batches(kinds[kind][1], 1, 1);
        sample other = draw_in_batches(kinds[kind][0], 2, 512);
        require(longer.count > first.count && longer.requests[first.count].start >= 2 * VOD_DAY);
        for (size_t i = 0; i < first.count; i++) {
            /* The premiere is numbered after the releases, of which the longer run has more. */
            if (longer.requests[i].peer >= CROWD_PEERS)
                longer.requests[i].video = first.catalog->count - 1;
            require(same(&first.requests[i], &longer.requests[i]));
        }
        require(first.requests[30].start != other.requests[30].start);
        require(first.catalog->length[3] == other.catalog->length[3]);
        release(&first);
        release(&longer);
        release(&other);
    }
}

/* 0 where the allocator does not say, as under a sanitizer. */
static size_t allocated_bytes(void) {
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 33
    const struct mallinfo2 heap = mallinfo2();
    return heap.uordblks + heap.hblkhd;
#else
    return 0;
#endif
}

static size_t bytes_after(const char *text) {
    vod_error error;
    vod_params *options = parse(text);
    const size_t before = allocated_bytes();
    vod_workload *workload = vod_generator_create(options, NULL, NULL, &error);
    vod_play_source *source = NULL;
    require_ok(workload && workload->open(workload, 1, &source, &error));
    vod_play requests[512];
    for (size_t count = 1; count > 0;)
        require_ok(source->read(source, requests, VOD_COUNT(requests), &count, &error));
    const size_t bytes = allocated_bytes() - before;
    source->close(source);
    workload->destroy(workload);
    vod_params_free(options);
    return bytes;
}

TEST(memory_does_not_grow_with_duration) {
    if (allocated_bytes() == 0)
        skip();
    require(bytes_after("peers=100 abandon=0.3 length-spread=1 duration=100d") <
            bytes_after("peers=100 abandon=0.3 length-spread=1 duration=1d") + 8192);
    require(bytes_after("peers=100 daily-cycle=0.5 flash-crowd=at=0:peers=100000 duration=100d") <
            bytes_after("peers=100 daily-cycle=0.5 flash-crowd=at=0:peers=1 duration=1d") + 8192);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_alias_table_holds_zipfs_law),
        cmocka_unit_test(a_closed_population_always_watches_from_uniform_phases),
        cmocka_unit_test(a_closed_population_is_stationary_from_time_zero),
        cmocka_unit_test(open_arrivals_are_a_poisson_process),
        cmocka_unit_test(arrivals_closer_than_a_few_nanoseconds_keep_their_rate),
        cmocka_unit_test(an_open_system_has_the_given_mean_number_of_peers),
        cmocka_unit_test(the_daily_cycle_is_a_cosine_about_its_peak),
        cmocka_unit_test(abandoned_viewings_play_a_beta_share),
        cmocka_unit_test(lengths_are_log_normal_and_sizes_follow),
        cmocka_unit_test(regions_favour_their_own_videos),
        cmocka_unit_test(a_release_decays_by_its_half_life),
        cmocka_unit_test(releases_are_shot_noise_with_the_given_share),
        cmocka_unit_test(flash_crowds_decay_and_change_no_other_request),
        cmocka_unit_test(all_features_combine),
        cmocka_unit_test(requests_follow_the_seed_but_not_the_batch_or_the_duration),
        cmocka_unit_test(memory_does_not_grow_with_duration)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
