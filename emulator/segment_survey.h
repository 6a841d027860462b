/* What cutting a workload into segments comes to, found before the run. */
#ifndef VODEMU_EMULATOR_SEGMENT_SURVEY_H
#define VODEMU_EMULATOR_SEGMENT_SURVEY_H

#include "workloads/workload.h"

/* A trace runs to the end of its last viewing, which segments may widen; this moves its end. If a
 * policy is `sliced`, it refuses more fetches than --most-fetches. */
bool vod_survey_segments(vod_workload *workload, const vod_params *options, bool sliced,
                         vod_error *error);

#endif
