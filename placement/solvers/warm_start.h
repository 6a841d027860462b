/* Multipliers and prices carried from one solve to the next. */
#ifndef VODEMU_PLACEMENT_SOLVERS_WARM_START_H
#define VODEMU_PLACEMENT_SOLVERS_WARM_START_H

#include "placement/solvers/program.h"

/* Start with {0}. */
typedef struct vod_warm_start {
    struct vod_lp_slot *slots;
    size_t count, used, room;
    double level;   /* the mean price in the last solve; 0 if storage had none */
    double *prices; /* by pool, over their mean, in the last solve of all videos */
} vod_warm_start;

void vod_warm_start_free(vod_warm_start *warm_start);

/* Sets the program's multipliers from an earlier solve, or by guess, and for a part its prices too.
 */
void vod_warm_start_recall(vod_program *program);
bool vod_warm_start_remember(const vod_program *program, vod_error *error);
/* Whether it can take in a solve of a part with so many rows, besides what it has. */
bool vod_warm_start_has_room(const vod_warm_start *warm_start, size_t rows);
/* Writes the bytes of storage that each of some rows paid for when it was last solved. Returns how
 * many are new, and so have 0. */
size_t vod_warm_start_claims(const vod_warm_start *warm_start, const uint64_t *keys, size_t count,
                             double *claims);

#endif
