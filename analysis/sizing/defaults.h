/* What a sizing assumes of a trace where the options are silent. An experiment's own defaults are
 * the paper's system, which is not what someone with a log runs. */
#ifndef VODEMU_ANALYSIS_SIZING_DEFAULTS_H
#define VODEMU_ANALYSIS_SIZING_DEFAULTS_H

#include "emulator/reading.h"

/* Reads the workload, sets the options that it chooses, and says in `chosen` which. Close the
 * reading even when this fails. */
bool vod_size_read(vod_params *options, vod_reading *reading, vod_notes *chosen, vod_error *error);

#endif
