/* A video's features are its shares of all requests, with the past fading at thirteen speeds. Its
 * share over each horizon is a weighted sum of them. The weights come from trials: note the
 * features, let the horizon pass, and compare. Shares, unlike rates, are blind to the daily cycle.
 */
#include "placement/fill_aware/forecast.h"

#include "model/support/random.h"
#include "placement/fill_aware/regression.h"

#include <math.h>
#include <string.h>

enum {
    STEP = 4,                /* from one time scale or horizon to the next */
    EVER = VOD_FEATURES - 1, /* the feature that forgets nothing */
    PERIOD = 2,              /* the horizon of one period; two are shorter */
    BRIEF = 1,               /* the features that fade within the shortest horizon */
    RESCALE_PERIODS = 8,     /* weights reach e^512 at most */
    AGES = 8,
    SIZES = 4,
    FEW_REQUESTS = 2,
    SOME_REQUESTS = 4,
    MANY_REQUESTS = 32,
    KINDS = AGES * SIZES,
    TRIAL_VIDEOS = 4096,
    LONGEST_REST = 13, /* periods from trial to trial; a prime, to meet every hour of the day */
    SHORTEST_REST = 3  /* up to a period: those trials overlap least, and decide most */
};
/* The variance of a forecast's relative error that no amount of data removes. */
#define DISPERSION 0.02
/* How hard a fit is pulled towards its prior: a fixed part, in the units of the observations'
 * precision, and a share of the evidence. The fixed part keeps the first few trials from deciding.
 * The share allows for trials that overlap and see the same videos, and so say less than their
 * number suggests. The sizes follow from no theory: they were chosen by trial, on the systems that
 * docs/reference/fill.md names. */
#define ALL_KINDS_PULL 10
#define ONE_KIND_PULL 30
#define PULL_SHARE 0.1

/* Until shown otherwise, popularity does not change. */
static const double steady[VOD_FEATURES] = {[EVER] = 1};

/* Newer requests get ever larger weights, so that older ones need no fading. */
typedef struct {
    double weighted[VOD_FEATURES];
    double start_sum; /* in periods */
} tally;

typedef struct {
    float features[VOD_FEATURES];
    vod_video video;
    uint32_t kind;
    double requests; /* before the trial */
    double stands_for;
} subject;

typedef struct {
    subject *subjects;
    size_t count, room;
    bool running, learned;
    double began, total; /* the time in periods, and all requests before it */
    vod_regression all, kinds[KINDS];
} trial;

struct vod_forecast {
    vod_arena *arena;
    uint32_t videos;           /* up to the last that has been requested */
    double period, epoch, now; /* the first in nanoseconds, the others in periods */
    tally *tallies, total;
    double share_of[VOD_FEATURES];  /* the inverse of the total */
    double share_now[VOD_FEATURES]; /* of one request made now */
    vod_random random;
    trial trials[VOD_HORIZONS];
    vod_horizons horizons;
    int first;                                             /* the trial of the first of those */
    double weights[VOD_HORIZONS][KINDS + 1][VOD_FEATURES]; /* by kind, then for all kinds */
    double requests_per_second;
};

vod_forecast *vod_forecast_create(vod_arena *arena, uint32_t videos, vod_time period, uint64_t seed,
                                  vod_error *error) {
    vod_forecast *forecast = vod_arena_alloc(arena, 1, sizeof *forecast, error);
    if (!forecast)
        return NULL;
    forecast->arena = arena;
    forecast->period = (double)period;
    forecast->random = vod_random_stream(seed, "forecast trials");
    VOD_ARENA_NEW(arena, forecast->tallies, videos, error);
    return arena->failed ? NULL : forecast;
}

static double scale_periods(int index) {
    return (double)(1 << 2 * index) / (1 << 2 * PERIOD);
}

static double feature_periods(int feature) {
    return scale_periods(feature) / (1 << 2 * BRIEF);
}

/* e^(periods / scale) for each scale. Each is the fourth power of the next. */
static void growth(double periods, double *factors) {
    factors[EVER] = 1;
    factors[EVER - 1] = exp(periods / feature_periods(EVER - 1));
    for (int i = EVER - 1; i > 0; i--)
        factors[i - 1] = (factors[i] * factors[i]) * (factors[i] * factors[i]);
}

static void move_epoch(vod_forecast *forecast, double now) {
    if (now - forecast->epoch < RESCALE_PERIODS)
        return;
    double factors[VOD_FEATURES];
    growth(forecast->epoch - now, factors);
    forecast->epoch = now;
    for (vod_video video = 0; video <= forecast->videos; video++) {
        tally *at = video < forecast->videos ? &forecast->tallies[video] : &forecast->total;
        for (int i = 0; at->weighted[EVER] > 0 && i < EVER; i++)
            at->weighted[i] =
                at->weighted[i] * factors[i] > 1e-200 ? at->weighted[i] * factors[i] : 0;
    }
}

void vod_forecast_expect(const vod_forecast *forecast, vod_video video) {
    VOD_PREFETCH(&forecast->tallies[video]);
    VOD_PREFETCH(&forecast->tallies[video].start_sum);
}

static double mean_age(const vod_forecast *forecast, const tally *at) {
    return forecast->now - at->start_sum / at->weighted[EVER];
}

/* Writes the features of a video that has been requested, and returns its kind. New videos fade
 * where old ones last, and a few requests are often luck, so each kind has its own weights. */
static uint32_t describe(const vod_forecast *forecast, const tally *at, float *features) {
    for (int i = 0; i < VOD_FEATURES; i++) {
        const double share = at->weighted[i] * forecast->share_of[i];
        features[i] = share > 1e-15 ? (float)share : 0;
    }
    const double age = mean_age(forecast, at);
    uint32_t ages = AGES - 1;
    if (age < 0.5 * mean_age(forecast, &forecast->total))
        for (ages = 0; ages < AGES - 2 && age > scale_periods(PERIOD + (int)ages);)
            ages++;
    return ages * SIZES + (at->weighted[EVER] >= FEW_REQUESTS) +
           (at->weighted[EVER] >= SOME_REQUESTS) + (at->weighted[EVER] >= MANY_REQUESTS);
}

static double rough_share(const float *features) {
    double sum = 0;
    for (int i = 0; i < VOD_FEATURES; i++)
        sum += features[i];
    return sum / VOD_FEATURES;
}

/* Takes every popular video and a sample of the rest. */
static bool begin_trial(vod_forecast *forecast, int horizon, vod_error *error) {
    trial *test = &forecast->trials[horizon];
    /* What fades much faster than the horizon would only make the plan chase noise. So features go
     * down to a quarter of it, or within a period to a sixteenth, which catches a burst. */
    const int briefest = horizon + BRIEF - (horizon > PERIOD ? 1 : 2);
    test->count = 0;
    test->running = true;
    test->began = forecast->now;
    test->total = forecast->total.weighted[EVER];
    double owed = vod_random_uniform(&forecast->random);
    for (vod_video video = 0; video < forecast->videos; video++) {
        const tally *at = &forecast->tallies[video];
        if (at->weighted[EVER] == 0)
            continue;
        subject fresh = {.video = video, .requests = at->weighted[EVER]};
        fresh.kind = describe(forecast, at, fresh.features);
        const double chance = fmin(1, TRIAL_VIDEOS * rough_share(fresh.features));
        for (int i = 0; i < briefest; i++)
            fresh.features[i] = 0;
        owed += chance;
        if (owed < 1)
            continue;
        owed -= 1;
        fresh.stands_for = 1 / chance;
        if (!VOD_ARENA_RESERVE(forecast->arena, test->subjects, test->room, test->count + 1, error))
            return false;
        test->subjects[test->count++] = fresh;
    }
    return true;
}

/* Weights that jump from trial to trial cost fill. So those for all kinds lean towards an even mix
 * of the scales from the horizon's up, and each kind's towards those. */
static void fit_weights(trial *test, int horizon) {
    double even[VOD_FEATURES] = {0};
    for (int i = horizon + BRIEF; i < VOD_FEATURES; i++)
        even[i] = 1.0 / (VOD_FEATURES - BRIEF - horizon);
    for (int kind = 0; kind < KINDS; kind++)
        vod_regression_mix(&test->all, kind == 0 ? 0 : 1, &test->kinds[kind]);
    vod_regression_solve(&test->all, even,
                         ALL_KINDS_PULL + PULL_SHARE * test->all.products[EVER][EVER]);
    for (vod_regression *kind = test->kinds; kind < test->kinds + KINDS; kind++)
        vod_regression_solve(kind, test->all.weights,
                             ONE_KIND_PULL + PULL_SHARE * kind->products[EVER][EVER]);
}

static void end_trial(const vod_forecast *forecast, trial *test) {
    const double total = forecast->total.weighted[EVER] - test->total;
    test->running = false;
    if (total == 0)
        return;
    for (int kind = 0; kind < KINDS; kind++)
        vod_regression_mix(&test->kinds[kind], test->began / forecast->now, &(vod_regression){0});
    for (const subject *at = test->subjects; at < test->subjects + test->count; at++) {
        const double requests = forecast->tallies[at->video].weighted[EVER] - at->requests;
        const double rough = rough_share(at->features);
        const double variance = rough / total + DISPERSION * rough * rough;
        vod_regression_add(&test->kinds[at->kind], at->features, requests / total,
                           at->stands_for / variance);
    }
    fit_weights(test, (int)(test - forecast->trials));
    test->learned = true;
}

/* Early in a run, a trial lasts only as long as the past it is based on. */
static double end_of(const vod_forecast *forecast, int horizon) {
    const double began = forecast->trials[horizon].began;
    return began + VOD_MIN(scale_periods(horizon), VOD_MAX(1, began)) - 1e-6;
}

/* Of the first `count` horizons. */
static void end_trials(vod_forecast *forecast, int count) {
    for (int i = 0; i < count; i++)
        if (forecast->trials[i].running && forecast->now >= end_of(forecast, i))
            end_trial(forecast, &forecast->trials[i]);
}

static bool begin_trials(vod_forecast *forecast, int first, vod_error *error) {
    for (int i = first; i < VOD_HORIZONS; i++) {
        const trial *test = &forecast->trials[i];
        const double rest =
            fmin(i <= PERIOD ? SHORTEST_REST : LONGEST_REST, forecast->now / LONGEST_REST);
        const bool due =
            forecast->now >= scale_periods(i) / STEP && forecast->now - test->began >= rest;
        if (!test->running && due && !begin_trial(forecast, i, error))
            return false;
    }
    return true;
}

void vod_forecast_count(vod_forecast *forecast, vod_video video, vod_time start) {
    const double time = (double)start / forecast->period;
    double factors[VOD_FEATURES];
    forecast->now = time;
    end_trials(forecast, PERIOD);
    move_epoch(forecast, time);
    growth(time - forecast->epoch, factors);
    tally *at = &forecast->tallies[video];
    for (int i = 0; i < VOD_FEATURES; i++) {
        at->weighted[i] += factors[i];
        forecast->total.weighted[i] += factors[i];
        forecast->share_of[i] = 1 / forecast->total.weighted[i];
    }
    forecast->videos = VOD_MAX(forecast->videos, video + 1);
    at->start_sum += time;
    forecast->total.start_sum += time;
}

/* Over about the last quarter of the run: long enough to span the daily cycle, once it can. */
static double requests_per_period(const vod_forecast *forecast) {
    const double now = fmax(1, forecast->now);
    int i = BRIEF + PERIOD;
    while (i < EVER && feature_periods(i) < now / STEP)
        i++;
    if (i == EVER)
        return forecast->total.weighted[EVER] / now;
    const double scale = feature_periods(i);
    return forecast->total.weighted[i] * exp((forecast->epoch - forecast->now) / scale) /
           (scale * -expm1(-now / scale));
}

/* The last horizon lies between two that are tried, and its weights between theirs. A horizon that
 * has not been tried yet takes the weights of the one before. */
static void choose_weights(vod_forecast *forecast, int horizon, double periods) {
    const trial *test = &forecast->trials[horizon];
    const double blend =
        horizon <= PERIOD ? 1 : log(periods / scale_periods(horizon - 1)) / log(STEP);
    for (int kind = 0; kind <= KINDS; kind++) {
        const double *shorter = horizon > PERIOD ? forecast->weights[horizon - 1][kind] : steady;
        const double *own = kind < KINDS ? test->kinds[kind].weights : test->all.weights;
        for (int i = 0; i < VOD_FEATURES; i++)
            forecast->weights[horizon][kind][i] =
                shorter[i] + (test->learned ? blend * (own[i] - shorter[i]) : 0);
    }
}

bool vod_forecast_update(vod_forecast *forecast, vod_time now, double shortest_seconds,
                         double longest_seconds, vod_horizons *horizons, vod_error *error) {
    forecast->now = (double)now / forecast->period;
    move_epoch(forecast, forecast->now);
    growth(forecast->now - forecast->epoch, forecast->share_now);
    for (int i = 0; i < VOD_FEATURES; i++) {
        const double total = forecast->total.weighted[i];
        forecast->share_of[i] = total > 0 ? 1 / total : 0;
        forecast->share_now[i] /= total + forecast->share_now[i];
    }
    const double period_seconds = forecast->period / (double)VOD_SECOND;
    forecast->requests_per_second = requests_per_period(forecast) / period_seconds;
    int wanted = PERIOD;
    while (wanted > 0 && scale_periods(wanted) * period_seconds > shortest_seconds)
        wanted--;
    end_trials(forecast, VOD_HORIZONS);
    if (!begin_trials(forecast, wanted, error))
        return false;
    forecast->first = PERIOD;
    while (forecast->first > wanted && forecast->trials[forecast->first - 1].learned)
        forecast->first--;
    horizons->count = 0;
    double seconds = 0;
    for (int i = forecast->first; i < VOD_HORIZONS && seconds < longest_seconds; i++) {
        seconds = fmin(longest_seconds, scale_periods(i) * period_seconds);
        choose_weights(forecast, i, seconds / period_seconds);
        horizons->seconds[horizons->count++] = seconds;
    }
    forecast->horizons = *horizons;
    return true;
}

double vod_forecast_jump(const vod_forecast *forecast) {
    const int last = forecast->first + forecast->horizons.count - 1;
    const double *weights = forecast->weights[last][KINDS];
    double share = 0;
    for (int i = 0; i < VOD_FEATURES; i++)
        share += weights[i] * forecast->share_now[i];
    return share * forecast->requests_per_second;
}

void vod_forecast_requests(const vod_forecast *forecast, vod_video video, double *requests) {
    const vod_horizons *horizons = &forecast->horizons;
    const tally *at = &forecast->tallies[video];
    float features[VOD_FEATURES] = {0};
    const uint32_t kind = at->weighted[EVER] > 0 ? describe(forecast, at, features) : 0;
    double so_far = 0;
    for (int i = 0; i < horizons->count; i++) {
        double share = 0;
        for (int j = 0; j < VOD_FEATURES; j++)
            share += forecast->weights[forecast->first + i][kind][j] * features[j];
        const double expected = share * forecast->requests_per_second * horizons->seconds[i];
        requests[i] = so_far = VOD_MAX(so_far, expected);
    }
}
