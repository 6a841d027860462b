/* What a run measured beyond the structs of results.h, which cannot grow. NaN stands for a figure
 * that was not recorded. Names ending in _seconds are stream-seconds unless they say otherwise. */
#ifndef VODEMU_MODEL_FIGURES_H
#define VODEMU_MODEL_FIGURES_H

#include "model/results.h"

#define VOD_GIGABITS_PER_BYTE 8e-9
/* Loads that differ by less than this share are level: the rest is rounding. */
#define VOD_LEVEL_SHARE 1e-9

/* After the warm-up. Overflow is a part of what the server sends, and the parents' share a part of
 * what the caches send. Internal fill comes from another cache. */
typedef struct {
    double fetches, fetch_hits;
    double overflow_seconds, parent_seconds, internal_fill_seconds;
    double overflow_bytes, parent_bytes, internal_fill_bytes;
    /* Instantaneous, so of fill they count only what takes time. */
    double peak_total_load, peak_total_gbps, peak_server_gbps;
    double p95_total_gbps;
    double bound_bytes; /* the server sends at least this under any policy, fill included */
} vod_totals;

/* All NaN. */
extern const vod_totals vod_unrecorded_totals;

/* Means over a bucket, in streams and in Gbit/s. */
typedef struct {
    double demand_gbps, server_gbps, fill_gbps;
    double parent_load, parent_gbps, overflow_load, overflow_gbps;
    double internal_fill_load, internal_fill_gbps;
    double peak_total_load;
} vod_bucket_figures;

/* After the warm-up. */
typedef struct {
    double tier;   /* 0 for a cache that has peers, 1 for its parent, and so on */
    double parent; /* its place among the result's caches; NaN without a parent of its own */
    double capacity_bytes, bandwidth_gbps; /* NaN when bandwidth is unlimited */
    double served_bytes, peak_gbps;
    double overflow_seconds, overflow_bytes; /* what the server sent because this cache was full */
    double internal_fill_seconds;            /* what it took in from other caches */
    double saturated_seconds;                /* of time, without spare bandwidth */
} vod_cache_figures;

/* One tier in one bucket. `fill_gbps` is all that it took in as fill, from any source. */
typedef struct {
    double tier, bucket;
    double served_load, served_gbps, fill_gbps;
} vod_tier_load;

/* A cache that was without spare bandwidth for `seconds` of a bucket. */
typedef struct {
    double cache, bucket, seconds;
} vod_saturation;

/* A stretch of a popular video, of which the caches hold the same number of copies throughout when
 * the run ends. A video's stretches are in order, and cover it. */
typedef struct {
    char *video;
    double rank, from_seconds, to_seconds, copies;
} vod_held_stretch;

/* Owns everything it points to. */
typedef struct {
    vod_totals totals;
    vod_bucket_figures *buckets; /* beside the result's, or NULL */
    vod_cache_figures *caches;   /* beside the result's, or NULL */
    vod_tier_load *tiers;        /* by bucket, then by tier; none without parents */
    size_t tier_count;
    vod_saturation *saturations; /* by bucket, then by cache */
    size_t saturation_count;
    vod_held_stretch *stretches; /* by rank; none without segments */
    size_t stretch_count;
} vod_figures;

/* NULL when the result has none. */
const vod_figures *vod_figures_of(const vod_result *result);
/* The result's figures, which are made if it has none: totals of NaN, and nothing else. They are an
 * attachment of its notes, and are freed with them. */
vod_figures *vod_figures_attach(vod_result *result, vod_error *error);

#endif
