/* The load of many capacities at once, where a fetch that misses at one misses at all smaller ones.
 * A fetch's bin is the number of capacities at which it misses. It is added to that bin alone, and
 * a capacity's load is afterwards the sum of the bins above it. */
#ifndef VODEMU_ANALYSIS_SIZING_MISS_BINS_H
#define VODEMU_ANALYSIS_SIZING_MISS_BINS_H

#include "emulator/engine/engine.h"

/* A fetch, and what it costs where it misses. */
typedef struct {
    vod_time start, span;
    vod_time fill; /* the rest of the piece, which is charged at the start */
    double bytes_per_nanosecond;
    bool is_request, is_fetch; /* what it counts as */
} vod_miss;

typedef struct {
    size_t bins, buckets;
    vod_time warmup, interval, end;
    size_t bucket; /* in which the latest fetch started */
    vod_time bucket_end;
    struct vod_bin_cell *cells; /* by bucket, then by bin */
    struct vod_bin_total *totals;
} vod_miss_bins;

/* Close them even when this fails. */
bool vod_miss_bins_open(vod_miss_bins *bins, size_t capacity_count,
                        const vod_engine_settings *settings, vod_error *error);
void vod_miss_bins_close(vod_miss_bins *bins);

/* In time order. */
void vod_miss_bins_add(vod_miss_bins *bins, size_t bin, vod_miss miss);

/* Once, at the end: the summary and buckets of each capacity. Peaks are NaN. */
bool vod_miss_bins_export(vod_miss_bins *bins, vod_result *results, vod_error *error);

#endif
