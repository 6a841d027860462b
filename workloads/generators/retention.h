/* Audience retention: the share of a video's sessions that play each of its positions.
 *
 * A session draws a level from 0 to 1, and plays the positions at which the curve is above that
 * level. So any curve comes out exactly: where it rises, sessions join late or skip ahead.
 * Positions are shares of the video's length. */
#ifndef VODEMU_WORKLOADS_GENERATORS_RETENTION_H
#define VODEMU_WORKLOADS_GENERATORS_RETENTION_H

#include "model/support/arena.h"
#include "model/support/random.h"
#include "workloads/readers/system/retention_file.h"

typedef struct {
    /* Without points, the curve is that of --abandon: 1 - chance + chance (1 - x)^shape. */
    double abandon_chance, abandon_point, abandon_shape;
    vod_retention_point *points; /* from position 0 to 1, with a greatest share of 1 */
    double *areas;               /* by edge: under the curve up to its end */
    uint32_t edges;
    double mean; /* the share of its video that a session plays */
} vod_retention;

/* From --retention, --retention-file or --abandon. `inputs` may be NULL. */
bool vod_retention_open(vod_retention *curve, vod_arena *arena, const vod_params *options,
                        vod_inputs *inputs, vod_error *error);

/* Positions that a session plays without a break. */
typedef struct {
    double from, until;
    uint32_t next_edge;
} vod_stretch;

/* Moves `stretch`, which starts as {0}, on to the level's next; false if there is none. */
bool vod_retention_next(const vod_retention *curve, double level, vod_stretch *stretch);
/* All the level's stretches together. */
double vod_retention_played(const vod_retention *curve, double level);
/* The level of a session met at a random moment, at which long ones are likelier. */
double vod_retention_draw_running(const vod_retention *curve, vod_random *random);

#endif
