/* The retention curve: where viewings start, and how far they play. Videos within a factor of two
 * in length share one. Every call takes the `length` of the video. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_RETENTION_H
#define VODEMU_PLACEMENT_FILL_AWARE_RETENTION_H

#include "model/request.h"
#include "model/support/arena.h"

typedef struct vod_retention vod_retention;

/* `segment` is 0 for whole videos. */
vod_retention *vod_retention_create(vod_arena *arena, vod_time segment, vod_error *error);

/* The calls further down are only for lengths of which a viewing has started. */
bool vod_retention_start(vod_retention *retention, vod_time length, vod_time position, vod_time now,
                         vod_error *error);
void vod_retention_stop(vod_retention *retention, vod_time length, vod_time position, vod_time now);

/* Of all viewings, as they bear on one position. */
typedef struct {
    double share;        /* that play it */
    double lead_seconds; /* for which those have played when they get there, on average */
} vod_passage;

vod_passage vod_retention_at(const vod_retention *retention, vod_time length, vod_time position);
/* The chance that a viewing which is playing `from` gets to play `to`. */
double vod_retention_stays(const vod_retention *retention, vod_time length, vod_time from,
                           vod_time to);
/* The share of the video that a viewing at this position has yet to play. */
double vod_retention_left(const vod_retention *retention, vod_time length, vod_time position);

#endif
