/* How much of the caches a placement takes. */
#ifndef VODEMU_PLACEMENT_CAPACITY_H
#define VODEMU_PLACEMENT_CAPACITY_H

#include "placement/policy.h"

/* Refuses a placement that overfills a cache or the pool, naming it, or that lacks a change whose
 * failure its planner ignored. */
bool vod_check_capacity(const vod_view *view, const vod_placement *placement, vod_error *error);
/* Writes the bytes that each cache holds. */
void vod_stored_bytes(const vod_view *view, const vod_placement *placement, double *bytes);

#endif
