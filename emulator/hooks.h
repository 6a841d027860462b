/* How a program takes part in a run that is under way. */
#ifndef VODEMU_EMULATOR_HOOKS_H
#define VODEMU_EMULATOR_HOOKS_H

#include "../model/notes.h"

#include <stdint.h>

VOD_BEGIN_C

struct event_base;

/* All are optional, and are called on the thread that called vod_experiment_run. */
typedef struct {
    void *context;
    bool handle_signals; /* SIGINT, SIGTERM and, unless it is ignored, SIGHUP stop the run */
    /* A few times a second. `done` is from 0 to 1, or NaN while following a log. */
    void (*progress)(void *context, double done, uint64_t requests);
    /* Add events of your own to the run's libevent loop, and take them off before it is freed. */
    bool (*attach)(void *context, struct event_base *loop, vod_error *error);
    void (*detach)(void *context);
    /* Once, after the first requests of a followed log: how it is being read. */
    void (*log_notes)(void *context, const vod_notes *notes);
} vod_hooks;

VOD_END_C

#endif
