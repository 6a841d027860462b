/* What LRU does at many capacities, exactly, from one pass over the stack distances. */
#ifndef VODEMU_ANALYSIS_SIZING_LRU_CURVE_H
#define VODEMU_ANALYSIS_SIZING_LRU_CURVE_H

#include "emulator/scenario.h"

/* Whether the policy is LRU as the stack has it: it admits every miss, and evicts only for room. */
bool vod_is_plain_lru(const vod_policy_spec *policy);
/* Why the scenario's system defeats the pass, as in "peers have several links"; else NULL. */
const char *vod_lru_curve_obstacle(const vod_scenario *scenario, size_t capacity_count);

/* Fills in a result for each of the capacities, which rise, as the engine would at that capacity
 * for each cache, but without the policy's name, the peaks, the videos and the caches. It holds
 * only for capacities in which each piece fits. Free the results even when this fails. */
bool vod_lru_curve(const vod_scenario *scenario, uint64_t seed, const double *capacity_bytes,
                   size_t count, vod_result *results, vod_error *error);

#endif
