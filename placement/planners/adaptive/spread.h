/* The fixed fractional way to store a video, valued on demand that is known: the same fraction in
 * every cache, of which a row with d links gets d times as much, up to the whole. */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_SPREAD_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_SPREAD_H

#include "placement/demand.h"
#include "placement/planners/space.h"

typedef struct {
    double served; /* streams */
    double slope;  /* streams for each further fraction; 0 when all are served */
    double corner; /* the fraction up to which the slope holds */
} vod_spread;

vod_spread vod_spread_at(const vod_demand *demand, vod_video video, double fraction);

/* Algorithm 3 over these curves: raises fractions with the room that all caches have in common.
 * `bounds` is by video: its streams over its length if it may be raised, else 0. Adds the bytes a
 * second gained to `served`. */
bool vod_spread_more(vod_space *space, const vod_demand *demand, const double *bounds,
                     double *served, vod_error *error);

#endif
