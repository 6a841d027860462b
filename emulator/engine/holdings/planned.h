/* Holdings that a planner decides: transfers take new sources at each re-plan and outage. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_PLANNED_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_PLANNED_H

#include "emulator/engine/holdings/holdings.h"

/* `base` has the members before `calls`. `options` are for vod_planner_create. */
vod_holdings *vod_planned_holdings(vod_holdings base, const vod_policy_spec *spec,
                                   const vod_view *system, const vod_params *options,
                                   vod_error *error);

#endif
