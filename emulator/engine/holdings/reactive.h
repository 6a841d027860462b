/* Holdings that a reactive policy decides, request by request. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_REACTIVE_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_REACTIVE_H

#include "emulator/engine/holdings/holdings.h"

/* `base` has the members before `calls`. */
vod_holdings *vod_reactive_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, const vod_params *options,
                                    vod_error *error);

#endif
