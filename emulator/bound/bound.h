/* A lower bound on the bytes that the server sends behind one cache, fill included, whatever the
 * policy and even if it sees the future. The manual has the proof. */
#ifndef VODEMU_EMULATOR_BOUND_BOUND_H
#define VODEMU_EMULATOR_BOUND_BOUND_H

#include "emulator/scenario.h"

/* Why a scenario has no bound, to follow "--bound is not used"; NULL if it can have one. */
const char *vod_bound_obstacle(const vod_scenario *scenario);

/* Of the time after the warm-up. `bytes` is NaN without --bound, or if there is an obstacle. */
bool vod_bound_compute(const vod_scenario *scenario, uint64_t seed, double *bytes,
                       vod_error *error);

#endif
