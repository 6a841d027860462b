/* How much each cache's bandwidth has lately held back what it stores. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_CONGESTION_H
#define VODEMU_PLACEMENT_FILL_AWARE_CONGESTION_H

#include "placement/fill_aware/playback.h"

/* Means over recent re-plans, by cache. Both are 1 for a cache that has never been overloaded. */
typedef struct {
    double *open;      /* the share of the time in which it could stream more */
    double *delivered; /* the share of what its fractions were asked for that it could stream */
    bool any;          /* some cache has been overloaded */

    double *asked;
    vod_cache *links;
    uint64_t samples;
} vod_congestion;

/* A failure shows in the arena. */
void vod_congestion_open(vod_congestion *congestion, vod_arena *arena, const vod_view *view,
                         vod_error *error);
/* Takes in the running viewings, as they ask for what is stored now. */
void vod_congestion_update(vod_congestion *congestion, const vod_view *view,
                           const vod_playback *playback);

#endif
