/* Turns shares of the caches into whole copies in random caches, moving as little as it can. */
#ifndef VODEMU_PLACEMENT_PLANNERS_FIXED_SCATTER_H
#define VODEMU_PLACEMENT_PLANNERS_FIXED_SCATTER_H

#include "placement/planners/space.h"

/* Each video gets `shares` times the caches that are up, rounded down or up. From empty caches, and
 * with like videos, the rounding is unbiased and fills the capacity exactly. Later a stored copy
 * stays while either rounding has a place for it. `popularity` decides who gives way. */
bool vod_scatter(vod_space *space, const double *shares, const double *popularity,
                 vod_error *error);

#endif
