#include "analysis/sizing/miss_bins.h"

#include "model/derived/percentile.h"
#include "model/figures.h"
#include "model/support/memory.h"

#include <math.h>

typedef struct {
    double nanoseconds, bytes;
} volume;

typedef struct vod_bin_cell {
    volume streamed, fill;
    /* The rates of the fetches that run through whole buckets from this one on, less those of the
     * ones that no longer do. So a long fetch costs no more than a short one. */
    volume joining;
} cell;

/* After the warm-up. */
typedef struct vod_bin_total {
    volume streamed, fill;
    uint64_t requests, fetches;
} total;

bool vod_miss_bins_open(vod_miss_bins *bins, size_t capacity_count,
                        const vod_engine_settings *settings, vod_error *error) {
    const size_t buckets = (size_t)((settings->end - 1) / settings->interval + 1);
    *bins = (vod_miss_bins){
        capacity_count + 1, buckets,
        settings->warmup,   settings->interval,
        settings->end,      .bucket_end = VOD_MIN(settings->interval, settings->end)};
    bins->cells = vod_alloc(buckets * bins->bins, sizeof *bins->cells, error);
    bins->totals = vod_alloc(bins->bins, sizeof *bins->totals, error);
    return bins->cells && bins->totals;
}

void vod_miss_bins_close(vod_miss_bins *bins) {
    free(bins->cells);
    free(bins->totals);
}

static inline void add(volume *to, volume more, double times) {
    to->nanoseconds += more.nanoseconds * times;
    to->bytes += more.bytes * times;
}

void vod_miss_bins_add(vod_miss_bins *bins, size_t bin, vod_miss miss) {
    /* What starts as the run ends belongs to its last bucket. */
    while (miss.start >= bins->bucket_end && bins->bucket_end < bins->end) {
        bins->bucket++;
        bins->bucket_end = VOD_MIN(bins->bucket_end + bins->interval, bins->end);
    }
    const volume rate = {1, miss.bytes_per_nanosecond};
    const vod_time stop = VOD_MIN(miss.start + miss.span, bins->end);
    cell *first = &bins->cells[bins->bucket * bins->bins + bin];
    add(&first->streamed, rate, (double)(VOD_MIN(stop, bins->bucket_end) - miss.start));
    add(&first->fill, rate, (double)miss.fill);
    if (stop > bins->bucket_end) {
        const vod_time whole = (stop - 1 - bins->bucket_end) / bins->interval;
        cell *next = first + bins->bins, *last = next + (size_t)whole * bins->bins;
        add(&last->streamed, rate, (double)(stop - bins->bucket_end - whole * bins->interval));
        if (whole > 0) {
            add(&next->joining, rate, 1);
            add(&last->joining, rate, -1);
        }
    }
    total *sum = &bins->totals[bin];
    if (miss.start >= bins->warmup) {
        add(&sum->fill, rate, (double)miss.fill);
        sum->requests += miss.is_request;
        sum->fetches += miss.is_fetch;
    }
    if (stop > bins->warmup)
        add(&sum->streamed, rate, (double)(stop - VOD_MAX(miss.start, bins->warmup)));
}

/* Afterwards each bin also has what the higher ones had, and so the first has the demand. */
static void accumulate(vod_miss_bins *bins) {
    for (size_t bin = bins->bins; bin-- > 0;) {
        const bool highest = bin + 1 == bins->bins;
        volume running = {0};
        for (size_t bucket = 0; bucket < bins->buckets; bucket++) {
            cell *at = &bins->cells[bucket * bins->bins + bin];
            add(&running, at->joining, 1);
            running.bytes = running.nanoseconds > 0 ? running.bytes : 0;
            add(&at->streamed, running, (double)bins->interval);
            if (!highest) {
                add(&at->streamed, at[1].streamed, 1);
                add(&at->fill, at[1].fill, 1);
            }
        }
        total *sum = &bins->totals[bin];
        if (!highest) {
            add(&sum->streamed, sum[1].streamed, 1);
            add(&sum->fill, sum[1].fill, 1);
            sum->requests += sum[1].requests;
            sum->fetches += sum[1].fetches;
        }
    }
}

static void export_totals(const vod_miss_bins *bins, const total *missed, vod_summary *summary,
                          vod_totals *more) {
    const total *all = bins->totals;
    *summary = (vod_summary){.measured_seconds = vod_seconds(bins->end - bins->warmup),
                             .requests = all->requests,
                             .hits = all->requests - missed->requests,
                             .demand_seconds = all->streamed.nanoseconds / 1e9,
                             .cache_seconds =
                                 (all->streamed.nanoseconds - missed->streamed.nanoseconds) / 1e9,
                             .server_seconds = missed->streamed.nanoseconds / 1e9,
                             .fill_seconds = missed->fill.nanoseconds / 1e9,
                             .demand_bytes = all->streamed.bytes,
                             .server_bytes = missed->streamed.bytes,
                             .fill_bytes = missed->fill.bytes,
                             .peak_server_load = NAN};
    more->fetches = (double)all->fetches;
    more->fetch_hits = (double)(all->fetches - missed->fetches);
    more->overflow_seconds = more->parent_seconds = more->internal_fill_seconds = 0;
    more->overflow_bytes = more->parent_bytes = more->internal_fill_bytes = 0;
}

static void export_bucket(const vod_miss_bins *bins, size_t index, size_t bin, vod_bucket *bucket,
                          vod_bucket_figures *more) {
    const cell *all = &bins->cells[index * bins->bins], *missed = all + bin;
    const vod_time start = (vod_time)index * bins->interval;
    const vod_time length = VOD_MIN(bins->interval, bins->end - start);
    const double time = (double)length, gbps_per_byte = VOD_GIGABITS_PER_BYTE / vod_seconds(length);
    *bucket = (vod_bucket){.start_seconds = vod_seconds(start),
                           .length_seconds = vod_seconds(length),
                           .demand = all->streamed.nanoseconds / time,
                           .cache_load =
                               (all->streamed.nanoseconds - missed->streamed.nanoseconds) / time,
                           .server_load = missed->streamed.nanoseconds / time,
                           .fill_load = missed->fill.nanoseconds / time,
                           .peak_server_load = NAN};
    *more = (vod_bucket_figures){.demand_gbps = all->streamed.bytes * gbps_per_byte,
                                 .server_gbps = missed->streamed.bytes * gbps_per_byte,
                                 .fill_gbps = missed->fill.bytes * gbps_per_byte,
                                 .peak_total_load = NAN};
}

/* `bin` is the lowest that misses at this capacity. */
static bool export_result(const vod_miss_bins *bins, size_t bin, vod_result *result,
                          vod_error *error) {
    vod_figures *figures = vod_figures_attach(result, error);
    if (!figures)
        return false;
    result->buckets = vod_alloc(bins->buckets, sizeof *result->buckets, error);
    figures->buckets = vod_alloc(bins->buckets, sizeof *figures->buckets, error);
    if (!result->buckets || !figures->buckets)
        return false;
    result->bucket_count = bins->buckets;
    for (size_t i = 0; i < bins->buckets; i++)
        export_bucket(bins, i, bin, &result->buckets[i], &figures->buckets[i]);
    export_totals(bins, &bins->totals[bin], &result->summary, &figures->totals);
    return vod_find_total_p95(result, vod_seconds(bins->warmup), error);
}

bool vod_miss_bins_export(vod_miss_bins *bins, vod_result *results, vod_error *error) {
    accumulate(bins);
    for (size_t bin = 1; bin < bins->bins; bin++)
        if (!export_result(bins, bin, &results[bin - 1], error))
            return false;
    return true;
}
