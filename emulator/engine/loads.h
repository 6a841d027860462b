/* A ledger's sums as the loads of a result. */
#ifndef VODEMU_EMULATOR_ENGINE_LOADS_H
#define VODEMU_EMULATOR_ENGINE_LOADS_H

#include "emulator/engine/ledger.h"

/* Writes the summary's times and loads and the buckets, with their figures; with `caches`, also
 * what each cache did, but not its name or contents. Free the result even when this fails. */
bool vod_loads_export(const vod_ledger *ledger, bool caches, vod_result *result, vod_error *error);

#endif
