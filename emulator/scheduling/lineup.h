/* Many experiments side by side on one set of threads. They begin ahead of their turn, and are
 * concluded one by one in order, so what becomes of them does not depend on the threads. */
#ifndef VODEMU_EMULATOR_SCHEDULING_LINEUP_H
#define VODEMU_EMULATOR_SCHEDULING_LINEUP_H

#include "emulator/experiment_build.h"

/* Both calls are made on the caller's thread. */
typedef struct {
    void *context;
    size_t count;
    /* Leaving `experiment` NULL skips it. */
    bool (*open)(void *context, size_t index, vod_experiment **experiment, vod_error *error);
    /* Calls vod_experiment_run, which waits for what is left of the run. */
    bool (*conclude)(void *context, size_t index, vod_experiment *experiment, vod_error *error);
} vod_lineup;

/* Stops at the first failure, once the experiments before it are concluded. Without `threads`, none
 * begins ahead, and each has its own; so has one that is paced. */
bool vod_lineup_run(const vod_lineup *lineup, vod_threads *threads, vod_error *error);

#endif
