#include "workloads/generators/releases.h"

#include "workloads/generators/search.h"

#include <gsl/gsl_randist.h>
#include <math.h>

/* Releases older than this many half-lives would hold under 0.1% of the weight at time zero. */
enum { HISTORY_HALF_LIVES = 10, MOST_RELEASES = 10000000 };

/* Writes the times if there is room for them, and returns their number. */
static uint32_t schedule(vod_random random, double from_seconds, double until_seconds,
                         double gap_seconds, double *seconds) {
    const gsl_rng gsl = vod_random_gsl(&random);
    uint32_t count = 0;
    double now = from_seconds + gsl_ran_exponential(&gsl, gap_seconds);
    for (; now < until_seconds; count++) {
        if (seconds)
            seconds[count] = now;
        now += gsl_ran_exponential(&gsl, gap_seconds);
    }
    return count;
}

static void weigh(vod_releases *releases, const vod_zipf *library, double mean_weight,
                  vod_random random) {
    double total = 0, last_seconds = releases->seconds[0];
    for (uint32_t i = 0; i < releases->count; i++) {
        const double appeal = library->popularity[vod_random_below(&random, library->count)];
        const double seconds = releases->seconds[i];
        releases->weights[i] = mean_weight * appeal * library->count;
        total = total * exp((last_seconds - seconds) * releases->decay_per_second) +
                releases->weights[i];
        releases->log_totals[i] = log(total) + seconds * releases->decay_per_second;
        last_seconds = seconds;
    }
}

bool vod_releases_open(vod_releases *releases, vod_arena *arena, const vod_params *options,
                       const vod_zipf *library, vod_time end, vod_error *error) {
    const double per_second = vod_params_number(options, "releases") / vod_seconds(VOD_DAY);
    if (per_second == 0)
        return true;
    const double half_life_seconds = vod_params_number(options, "release-half-life");
    const double from_seconds = -HISTORY_HALF_LIVES * half_life_seconds;
    const double expected = per_second * (vod_seconds(end) - from_seconds);
    if (expected > MOST_RELEASES)
        return vod_misuse(error,
                          "releases: that is about %.3g new videos, and the limit is %d; lower "
                          "--releases, --release-half-life or --duration",
                          expected, MOST_RELEASES);
    const uint64_t seed = (uint64_t)vod_params_integer(options, "catalog-seed");
    const vod_random times = vod_random_stream(seed, "release times");
    releases->count = schedule(times, from_seconds, vod_seconds(end), 1 / per_second, NULL);
    releases->decay_per_second = M_LN2 / half_life_seconds;
    VOD_ARENA_NEW(arena, releases->seconds, releases->count, error);
    VOD_ARENA_NEW(arena, releases->weights, releases->count, error);
    VOD_ARENA_NEW(arena, releases->log_totals, releases->count, error);
    if (arena->failed)
        return false;
    schedule(times, from_seconds, vod_seconds(end), 1 / per_second, releases->seconds);
    /* Campbell's theorem: the mean total weight is rate x mean weight / decay. */
    const double share = vod_params_number(options, "release-share");
    if (releases->count > 0)
        weigh(releases, library, share / (1 - share) * releases->decay_per_second / per_second,
              vod_random_stream(seed, "release appeal"));
    return true;
}

uint32_t vod_releases_draw(const vod_releases *releases, vod_time now, uint32_t *out,
                           vod_random *random) {
    const double seconds = vod_seconds(now);
    while (*out < releases->count && releases->seconds[*out] <= seconds)
        ++*out;
    if (*out == 0)
        return VOD_NONE;
    const double decayed = seconds * releases->decay_per_second;
    const double total = exp(releases->log_totals[*out - 1] - decayed);
    const double point = vod_random_uniform(random) * (total + 1);
    return point < total ? vod_search_totals(releases->log_totals, *out, log(point) + decayed)
                         : VOD_NONE;
}
