/* Draws from a table of running totals. */
#ifndef VODEMU_WORKLOADS_GENERATORS_SEARCH_H
#define VODEMU_WORKLOADS_GENERATORS_SEARCH_H

#include <stdint.h>

/* The first of `count` rising totals that exceeds `target`, or the last. `count` is at least 1. */
static inline uint32_t vod_search_totals(const double *totals, uint32_t count, double target) {
    uint32_t first = 0;
    while (count > 1) {
        const uint32_t half = count / 2;
        first += totals[first + half - 1] > target ? 0 : half;
        count -= half;
    }
    return first;
}

#endif
