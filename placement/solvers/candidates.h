/* Items with a whole number to rank them by. */
#ifndef VODEMU_PLACEMENT_SOLVERS_CANDIDATES_H
#define VODEMU_PLACEMENT_SOLVERS_CANDIDATES_H

#include <stddef.h>
#include <stdint.h>

typedef struct {
    uint64_t rank;
    uint32_t item;
} vod_candidate;

/* Into rising order of rank; equal ones stay in order. `spare` has room for as many. */
void vod_candidates_sort(vod_candidate *items, vod_candidate *spare, size_t count);

#endif
