/* Holdings as a log or a measurement tells them: a fetch is a hit if it was one in the real cache.
 */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_OBSERVED_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_OBSERVED_H

#include "emulator/engine/holdings/holdings.h"

/* Neither a planner nor reactive. */
extern const vod_policy_type vod_observed_type;

/* What a real cache did with one fetch. */
typedef struct vod_real_fetch {
    double cached;   /* the share of it that the cache served */
    vod_volume fill; /* what the server sent beyond the rest */
} vod_real_fetch;

/* `base` has the members before `calls`. Unless `real` is NULL, plays are fed one at a time, and it
 * tells of each in place of `observed_hit`. */
vod_holdings *vod_observed_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, const vod_real_fetch *real,
                                    vod_error *error);

#endif
