/* How much of the caches a placement takes. */
#ifndef VODEMU_PLACEMENT_CAPACITY_H
#define VODEMU_PLACEMENT_CAPACITY_H

#include "placement/policy.h"

/* The storage that a cache draws on. */
static inline uint32_t vod_pool_of(const vod_view *view, vod_cache cache) {
    return view->pooled ? 0 : cache;
}

/* Refuses a placement that overfills a cache or the pool, naming it, or that lacks a change whose
 * failure its planner ignored. */
bool vod_check_capacity(const vod_view *view, const vod_placement *placement, vod_error *error);
/* Writes the bytes that each cache holds. */
void vod_stored_bytes(const vod_view *view, const vod_placement *placement, double *bytes);
/* Turns bytes by cache into bytes by pool, in place. */
void vod_sum_by_pool(const vod_view *view, double *bytes);

#endif
