/* The warm-up, bucket length and re-plan period that suit a workload. */
#ifndef VODEMU_EMULATOR_TIMING_H
#define VODEMU_EMULATOR_TIMING_H

#include "workloads/workload.h"

/* Sets those of --warmup, --interval and --replan that were not given, and checks them against the
 * run's length. `workload` is NULL for a followed log. */
bool vod_timing_resolve(vod_params *options, const vod_workload *workload, vod_error *error);

#endif
