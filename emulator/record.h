/* The record of a scenario that is stored with its results. */
#ifndef VODEMU_EMULATOR_RECORD_H
#define VODEMU_EMULATOR_RECORD_H

#include "emulator/scenario.h"

/* Once, before the run: adds the plug-ins' checksums and the defaults that were worked out, so that
 * the record does not depend on a later release's. */
bool vod_record_prepare(vod_scenario *scenario, vod_error *error);

/* Fills in a run, all but its results. Free the run even when this fails. */
bool vod_record_describe(const vod_scenario *scenario, vod_run *run, vod_error *error);

#endif
