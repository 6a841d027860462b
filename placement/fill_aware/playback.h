/* How much of a video a request plays, and how much the running viewings have left to play. Both
 * are shares of the video's length, which is also what one copy costs to fill. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_PLAYBACK_H
#define VODEMU_PLACEMENT_FILL_AWARE_PLAYBACK_H

#include "model/support/arena.h"
#include "placement/policy.h"

typedef struct vod_playback vod_playback;

typedef struct {
    vod_peer peer;
    vod_video video;
    double played, left;
} vod_running;

vod_playback *vod_playback_create(vod_arena *arena, const vod_catalog *catalog, vod_error *error);

/* Stretches come in order of their ends. */
bool vod_playback_observe(vod_playback *playback, const vod_watched *watched, vod_error *error);
/* Once all that was played before `now` has been observed. The calls below tell of that moment. */
bool vod_playback_update(vod_playback *playback, vod_time now, vod_error *error);

/* The share that a new request is expected to play. */
double vod_playback_share(const vod_playback *playback, vod_video video);
/* The mean square of what a request plays, over its mean. */
double vod_playback_lump(const vod_playback *playback);
const vod_running *vod_playback_running(const vod_playback *playback, vod_video video,
                                        size_t *count);

#endif
