/* From what a sample of the videos measured to what it says of the whole.
 *
 * The whole's demand is known. A sample's falls short of its share, or exceeds it, mostly by the
 * few most popular videos, which caches hold. So what the server sends is divided by the share, and
 * the caches are credited with the rest of the demand, as in SHARDS' adjusted estimate. */
#ifndef VODEMU_MODEL_DERIVED_SCALING_H
#define VODEMU_MODEL_DERIVED_SCALING_H

#include "model/results.h"

typedef struct {
    double share;         /* of the videos */
    double demand_weight; /* the whole's demand over the sample's, in bytes */
} vod_sample_scale;

/* The whole's offload, if the server sends `server_bytes` of the sample's `demand_bytes`. */
double vod_scaled_offload(vod_sample_scale scale, double server_bytes, double demand_bytes);

/* Scales counts, amounts, loads and storage. Peaks become NaN, since a part of the demand is far
 * burstier than the whole. Videos are left as they are. The result has figures, and no bandwidth
 * was limited. */
void vod_result_scale(vod_result *result, vod_sample_scale scale);

#endif
