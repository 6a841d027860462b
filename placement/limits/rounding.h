/* Rounds fractions to whole stripes. */
#ifndef VODEMU_PLACEMENT_LIMITS_ROUNDING_H
#define VODEMU_PLACEMENT_LIMITS_ROUNDING_H

#include "placement/policy.h"

/* Makes every fraction a multiple of 1 / view->stripes, by largest remainder: all are rounded down,
 * and unless `only_down`, the room that this frees in each cache goes to those that lost most. */
bool vod_round_to_stripes(const vod_view *view, vod_placement *placement, bool only_down,
                          vod_error *error);

#endif
