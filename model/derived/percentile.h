/* The 95th percentile of a load, as transit is billed: by nearest rank, over the buckets that start
 * after the warm-up; when the warm-up reaches into the last bucket, that one alone. */
#ifndef VODEMU_MODEL_DERIVED_PERCENTILE_H
#define VODEMU_MODEL_DERIVED_PERCENTILE_H

#include "model/results.h"

/* Both take a result that has buckets, with their figures. The first sets its own percentiles. */
bool vod_find_total_p95(vod_result *result, double warmup_seconds, vod_error *error);
bool vod_find_demand_p95(const vod_result *result, double warmup_seconds, double *gbps,
                         vod_error *error);

#endif
