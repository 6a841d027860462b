/* Holdings as a log tells them: a fetch is a hit if the real cache said so. */
#ifndef VODEMU_EMULATOR_ENGINE_OBSERVED_H
#define VODEMU_EMULATOR_ENGINE_OBSERVED_H

#include "emulator/engine/holdings.h"

/* Neither a planner nor reactive. */
extern const vod_policy_type vod_observed_type;

/* `base` has the members before `calls`. */
vod_holdings *vod_observed_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, vod_error *error);

#endif
