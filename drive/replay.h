/* The libevent loop of a drive: it sends the fetches in order, one at a time or at a pace, and
 * plays the origin meanwhile. */
#ifndef VODEMU_DRIVE_REPLAY_H
#define VODEMU_DRIVE_REPLAY_H

#include "drive/measurement.h"
#include "emulator/hooks.h"
#include "model/support/listener.h"

typedef struct {
    const vod_scenario *scenario;
    const vod_target *target;
    const vod_listener *origin;
    double pace; /* 0 for one fetch at a time, as fast as they are answered */
    size_t connections;
    vod_time timeout;
    vod_measurement *measurement;
    const vod_hooks *hooks; /* `handle_signals` and `progress` */
    void *context;
    void (*not_empty)(void *context); /* once, when the cache first shows an earlier copy */
} vod_replay_settings;

typedef struct {
    vod_time reached; /* the start of the first fetch that was not begun, or the end of the run */
    double seconds;   /* by the wall clock */
    uint64_t dropped; /* requests: see vod_get_outcome */
    /* At a pace, a fetch is late if it starts after its time, or ends after it should have played.
     */
    uint64_t late;
    double worst_lag_seconds;
} vod_replay_outcome;

/* The outcome is filled in also when a fault or a signal ends the replay early. */
bool vod_replay(vod_replay_settings settings, vod_replay_outcome *outcome, vod_error *error);

#endif
