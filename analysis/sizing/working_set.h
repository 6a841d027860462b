/* What a workload asks for, whatever the caches are. */
#ifndef VODEMU_ANALYSIS_SIZING_WORKING_SET_H
#define VODEMU_ANALYSIS_SIZING_WORKING_SET_H

#include "emulator/scenario.h"

typedef struct {
    double bytes, largest_piece_bytes; /* of the pieces that are asked for, each counted once */
    /* After the warm-up. */
    double demand_bytes;
    double observed_hit_bytes;
    /* What the server must send to caches that fetch nothing unasked: of each piece that is new,
     * all that is asked for or else the piece itself, whichever is less. */
    double unavoidable_bytes;
} vod_working_set;

bool vod_working_set_find(const vod_scenario *scenario, uint64_t seed, vod_working_set *found,
                          vod_error *error);

#endif
