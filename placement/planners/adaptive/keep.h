/* Undoes the changes of a plan that would cost fill and serve no more. */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_KEEP_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_KEEP_H

#include "placement/demand.h"
#include "placement/planners/space.h"

/* The last step of a plan: the target serves `demand` no worse afterwards. */
bool vod_keep_stored(vod_space *space, const vod_demand *demand, vod_error *error);

#endif
