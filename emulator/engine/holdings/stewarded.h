/* The caches under a steward, which changes the fractions of single pieces as fetches pass. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_STEWARDED_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_STEWARDED_H

#include "emulator/engine/holdings/holdings.h"

vod_holdings *vod_stewarded_holdings(vod_holdings base, const vod_policy_spec *spec,
                                     const vod_view *system, const vod_params *options,
                                     vod_error *error);

#endif
