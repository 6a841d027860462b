/* The model worked out the slow way, second by second and fetch by fetch, from nothing but what the
 * edges hold. */
#ifndef VODEMU_TESTS_EMULATOR_NAIVE_H
#define VODEMU_TESTS_EMULATOR_NAIVE_H

#include "tests/emulator/naive_network.h"

/* The share of each video's bytes. */
typedef struct {
    double fraction[MOST_CACHES][MOST_VIDEOS];
} holdings;

typedef struct {
    holdings held[SECONDS]; /* during each second */
    holdings last;          /* when the run ends */
    naive_loads loads;
    double arrived_seconds[MOST_CACHES]; /* of fill that takes time, from time zero */
} naive_run;

/* Steps an engine through the world only to see what it stores, checks capacities and fill rates at
 * every step, and works out the rest. `result` is that engine's own. */
void naive_follow(const world *in, const vod_policy_spec *spec, naive_run *run, vod_result *result);

#endif
