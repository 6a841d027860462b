/* Which capacities to run. All have three digits, so that what is printed is what was run, and
 * neighbours are at most 1% apart. */
#ifndef VODEMU_ANALYSIS_SIZING_SEARCH_H
#define VODEMU_ANALYSIS_SIZING_SEARCH_H

#include "model/derived/sizing.h"

/* Start with {0}, and free `bytes`. */
typedef struct {
    double *bytes;
    size_t count, room;
} vod_capacities;

bool vod_capacities_add(vod_capacities *list, double bytes, vod_error *error);

/* Adds round capacities, from a small part of the working set to all of it. */
bool vod_search_grid(double working_set_bytes, double largest_piece_bytes, vod_capacities *grid,
                     vod_error *error);

/* Adds the capacities that a curve needs next, in round 1, 2 and so on; none once its answers are
 * found. With `roomy_bytes`, every cache could hold the whole catalogue. */
bool vod_search_next(const vod_sizing *sizing, const vod_size_curve *curve, unsigned round,
                     double roomy_bytes, vod_capacities *next, vod_error *error);

#endif
