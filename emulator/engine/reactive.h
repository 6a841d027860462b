/* Holdings that a reactive policy decides, request by request. */
#ifndef VODEMU_EMULATOR_ENGINE_REACTIVE_H
#define VODEMU_EMULATOR_ENGINE_REACTIVE_H

#include "emulator/engine/holdings.h"

vod_holdings *vod_reactive_holdings(const vod_policy_spec *spec, const vod_view *system,
                                    vod_delivery *delivery, vod_error *error);

#endif
