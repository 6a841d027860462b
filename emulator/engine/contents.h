/* The rows of a result that say what is stored: in each cache, of each video, and by position. */
#ifndef VODEMU_EMULATOR_ENGINE_CONTENTS_H
#define VODEMU_EMULATOR_ENGINE_CONTENTS_H

#include "emulator/engine/holdings/holdings.h"

/* `requests` is by video, and the result has its rows of caches. Free the result even when this
 * fails. */
bool vod_contents_export(const vod_holdings *holdings, const uint64_t *requests, vod_result *result,
                         vod_error *error);

#endif
