/* Holdings that a reactive policy decides, request by request. */
#ifndef VODEMU_EMULATOR_ENGINE_REACTIVE_H
#define VODEMU_EMULATOR_ENGINE_REACTIVE_H

#include "emulator/engine/holdings.h"

/* `base` has its delivery, pieces and `sliced`. */
vod_holdings *vod_reactive_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, vod_error *error);

#endif
