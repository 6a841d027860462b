/* Shows a planner the viewings that are running and what has been played, and never their ends. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_PAST_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_PAST_H

#include "emulator/engine/delivery.h"
#include "placement/hosts/planner_host.h"

enum { VOD_WATCHED_BATCH = 1024 };

/* Start with `planner`, and with `shown` at -1. Free `live`. */
typedef struct {
    vod_planner_host *planner;
    vod_time shown; /* the planner has been told of all that was played up to here */
    vod_viewing *live;
    size_t live_count, live_room;
    vod_watched watched[VOD_WATCHED_BATCH];
    size_t watched_count;
} vod_past;

/* Tells of what has been played of a viewing, from when the planner last heard `until` now. */
bool vod_past_report(vod_past *past, const vod_transfer *viewing, vod_time until, vod_error *error);
/* Before the re-plan at `time`, which is -1 for one before the first request: brings the planner up
 * to date on the running `viewings`, and lists them in `live`. */
bool vod_past_show(vod_past *past, const vod_delivery *viewings, vod_time time, vod_error *error);

#endif
