/* The options of a run that belong to no other part. */
#ifndef VODEMU_EMULATOR_OPTIONS_H
#define VODEMU_EMULATOR_OPTIONS_H

#include "model/params.h"

/* Options that bear on the results, and options that only say how to run. */
extern const vod_param vod_run_options[];
extern const vod_param vod_control_options[];

#endif
