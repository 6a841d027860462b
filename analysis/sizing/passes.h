/* The passes over a scenario's fetches that need no engine, for all its replications side by side:
 * the working set, and LRU's curve. */
#ifndef VODEMU_ANALYSIS_SIZING_PASSES_H
#define VODEMU_ANALYSIS_SIZING_PASSES_H

#include "emulator/scenario.h"
#include "emulator/scheduling/threads.h"

/* Of a sample, all is scaled up to the whole. */
typedef struct {
    double working_set_bytes;
    double least_capacity_bytes; /* in which every piece fits by itself */
    double most_offload, observed_offload;
} vod_workload_survey;

/* Fills in the survey, unless that is NULL. For each of the rising capacities, of which there may
 * be none, it gives curve[replication * count + capacity], as vod_lru_curve has it. */
bool vod_size_passes(const vod_scenario *scenario, vod_threads *threads,
                     vod_workload_survey *survey, const double *capacity_bytes, size_t count,
                     vod_result *curve, vod_error *error);

#endif
