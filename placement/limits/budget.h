/* Cutting a plan down to a fill budget. */
#ifndef VODEMU_PLACEMENT_LIMITS_BUDGET_H
#define VODEMU_PLACEMENT_LIMITS_BUDGET_H

#include "placement/demand.h"

/* Replaces `target`, which fits the caches, by view->stored with the most valuable of the target's
 * raises that `budget_bytes` pays for, and with only the drops that make room for them. A whole
 * copy comes or goes in one piece. `demand` is as for vod_changes_list. */
bool vod_budget_cut(const vod_view *view, const vod_demand *demand, double budget_bytes,
                    vod_placement *target, vod_error *error);

#endif
