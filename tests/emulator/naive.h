/* The model worked out the slow way, second by second, from nothing but what the caches hold. */
#ifndef VODEMU_TESTS_EMULATOR_NAIVE_H
#define VODEMU_TESTS_EMULATOR_NAIVE_H

#include "tests/emulator/world.h"

typedef struct {
    double fraction[MOST_CACHES][MOST_VIDEOS];
} holdings;

typedef struct {
    holdings held[SECONDS]; /* during each second */
    double demand[SECONDS], server[SECONDS], fill[SECONDS];
    vod_summary summary;
    double served_seconds[MOST_CACHES]; /* for planners only */
    double fill_seconds[MOST_CACHES];
} naive_run;

/* Steps an engine through the world only to see what it stores, checks capacity at every step, and
 * works out the rest. `result` is that engine's own. */
void naive_follow(const world *in, const vod_policy_spec *spec, naive_run *run, vod_result *result);

#endif
