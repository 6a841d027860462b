/* New videos whose popularity decays: shot noise with an exponential pulse.
 *
 * Release i comes at t(i), a Poisson process, and from then on weighs w(i) 2^(-(t - t(i)) / h)
 * against 1 for the whole library. */
#ifndef VODEMU_WORKLOADS_GENERATORS_RELEASES_H
#define VODEMU_WORKLOADS_GENERATORS_RELEASES_H

#include "model/params.h"
#include "workloads/generators/zipf.h"

/* Start with {0}. All releases decay at one rate, so their proportions change only when one is
 * added, and a single table of running totals serves the whole run. */
typedef struct {
    uint32_t count;
    double decay_per_second;
    double *seconds;    /* t(i), rising; the first ones are before time zero */
    double *weights;    /* w(i) */
    double *log_totals; /* of the weights of releases 0 to i, each carried to time zero */
} vod_releases;

/* Those that come before `end`. Each w(i) is in proportion to the popularity of a random video of
 * the `library`.  */
bool vod_releases_open(vod_releases *releases, vod_arena *arena, const vod_params *options,
                       const vod_zipf *library, vod_time end, vod_error *error);

/* The release that a request at `now` is for, or VOD_NONE if it is for the library. `out` counts
 * the releases so far: it starts at 0, and `now` must not go back. */
uint32_t vod_releases_draw(const vod_releases *releases, vod_time now, uint32_t *out,
                           vod_random *random);

#endif
