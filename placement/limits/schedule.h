/* The steps from one placement to the next, and when each happens if fill takes time. */
#ifndef VODEMU_PLACEMENT_LIMITS_SCHEDULE_H
#define VODEMU_PLACEMENT_LIMITS_SCHEDULE_H

#include "placement/limits/changes.h"

/* One cache's fraction of one video. It changes at `end`; a raise is sent from `start` until then.
 */
typedef struct {
    vod_video video;
    vod_cache cache;
    double from, to;
    double sent;         /* of a raise, under the plan before */
    vod_time start, end; /* VOD_NEVER if it does not happen */
    bool internal;       /* a raise that comes from other caches */
} vod_step;

/* Each cache takes in its raises one after another, at its `fill_rate` in bytes a second: first one
 * that is under way, then the most valuable. It leaves out those that would not be in by
 * `deadline`. The least valuable drops are made as room is needed, and the others after the last
 * raise, unless one was left out. `changes` are the same as the `steps`, with their worth. */
bool vod_schedule(const vod_view *view, const double *fill_rate, vod_time deadline,
                  const vod_changes *changes, vod_step *steps, size_t *left_out, vod_error *error);

#endif
