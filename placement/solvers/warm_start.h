/* Multipliers carried from one solve to the next. */
#ifndef VODEMU_PLACEMENT_SOLVERS_WARM_START_H
#define VODEMU_PLACEMENT_SOLVERS_WARM_START_H

#include "placement/solvers/program.h"

/* Start with {0}, and free `slots`. */
typedef struct vod_warm_start {
    struct vod_lp_slot *slots;
    size_t count, room;
} vod_warm_start;

/* Sets the program's multipliers from an earlier solve, or by guess, and saves them for the next.
 */
void vod_warm_start_recall(vod_program *program);
bool vod_warm_start_remember(const vod_program *program, vod_error *error);

#endif
