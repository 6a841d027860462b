/* Greedy peeling (Algorithm 1): each whole copy of a video goes to the cache that is linked to the
 * most streams not yet served. */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_PEELING_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_PEELING_H

#include "model/support/arena.h"
#include "placement/demand.h"

/* One video's service curve: served[k] for every k from 0 to `caches` copies. */
bool vod_peel_video(const vod_demand *demand, vod_video video, uint32_t caches, double *served,
                    vod_error *error);

/* Peels many videos side by side, in memory that follows the links of the demand. */
typedef struct vod_peeling vod_peeling;

vod_peeling *vod_peeling_create(vod_arena *arena, uint32_t caches, vod_error *error);

/* Forgets all videos. Ties go to caches that hold the video in `stored`, which may be NULL, and
 * then by an order that is fixed for each video. Both are read until the next call. */
bool vod_peeling_begin(vod_peeling *peeling, const vod_demand *demand, const vod_placement *stored,
                       vod_error *error);
/* From now until the next vod_peeling_begin, a copy serves no more bytes a second than its cache
 * has in `spare`, which the caller keeps up to date and may only lower while a video is open. */
void vod_peeling_limit(vod_peeling *peeling, const vod_catalog *catalog, const double *spare);
/* Starts a video, or starts it again, from no copies. */
bool vod_peeling_open(vod_peeling *peeling, vod_video video, vod_error *error);

typedef struct {
    double streams; /* that the copy adds; 0 when no copy adds any */
    vod_cache cache;
    bool stored;
} vod_peel;

/* The best next copy of an open video. Unless `room` is NULL, a cache with less than `needed`
 * there is passed over for good. */
vod_peel vod_peeling_best(vod_peeling *peeling, vod_video video, const double *room, double needed);
/* Places the copy that vod_peeling_best has just named. */
void vod_peeling_take(vod_peeling *peeling, vod_video video);

#endif
