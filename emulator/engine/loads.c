#include "emulator/engine/loads.h"

#include "model/derived/percentile.h"
#include "model/support/memory.h"

#include <math.h>

static double gigabits(double bytes) {
    return bytes * 8 / 1e9;
}

/* The totals of a bucket, or of the time after the warm-up. */
static void add_up(const vod_ledger *ledger, const vod_tally *tally, vod_summary *summary,
                   vod_totals *totals) {
    const double rate = ledger->lowest_bytes_per_second;
    summary->demand_seconds = vod_area_streams(tally->demand * VOD_STREAM, VOD_SECOND);
    summary->cache_seconds =
        vod_area_streams(tally->demand * VOD_STREAM - tally->server, VOD_SECOND);
    summary->server_seconds = vod_area_streams(tally->server, VOD_SECOND);
    summary->fill_seconds = tally->traffic[VOD_SERVER_FILL].seconds;
    summary->demand_bytes = fmax(0, summary->demand_seconds * rate + tally->demand_surplus);
    summary->server_bytes = fmax(0, summary->server_seconds * rate + tally->server_surplus);
    summary->fill_bytes = tally->traffic[VOD_SERVER_FILL].bytes;
    summary->peak_server_load = vod_area_streams(tally->peak, 1);
    const double plain_peak = summary->peak_server_load * rate;
    *totals = (vod_totals){
        .overflow_seconds = tally->traffic[VOD_OVERFLOW].seconds,
        .overflow_bytes = tally->traffic[VOD_OVERFLOW].bytes,
        .parent_seconds = tally->parents.seconds,
        .parent_bytes = tally->parents.bytes,
        .internal_fill_seconds = tally->traffic[VOD_INTERNAL_FILL].seconds,
        .internal_fill_bytes = tally->traffic[VOD_INTERNAL_FILL].bytes,
        .peak_total_load = fmax(summary->peak_server_load, tally->peak_total_load),
        .peak_total_gbps = gigabits(ledger->plain ? plain_peak : tally->peak_total_bytes),
        .peak_server_gbps = gigabits(ledger->plain ? plain_peak : tally->peak_server_bytes)};
}

static void export_bucket(const vod_ledger *ledger, size_t index, vod_bucket *bucket,
                          vod_bucket_figures *figures) {
    const vod_tally *tally = &ledger->buckets[index];
    const vod_time start = (vod_time)index * ledger->interval;
    const vod_time length = VOD_MIN(ledger->interval, ledger->now - start);
    const double seconds = vod_seconds(length);
    vod_summary sum;
    vod_totals totals;
    add_up(ledger, tally, &sum, &totals);
    *bucket = (vod_bucket){.start_seconds = vod_seconds(start),
                           .length_seconds = seconds,
                           .demand = vod_area_streams(tally->demand * VOD_STREAM, length),
                           .cache_load =
                               vod_area_streams(tally->demand * VOD_STREAM - tally->server, length),
                           .server_load = vod_area_streams(tally->server, length),
                           .fill_load = sum.fill_seconds / seconds,
                           .peak_server_load = sum.peak_server_load};
    *figures =
        (vod_bucket_figures){.demand_gbps = gigabits(sum.demand_bytes) / seconds,
                             .server_gbps = gigabits(sum.server_bytes) / seconds,
                             .fill_gbps = gigabits(sum.fill_bytes) / seconds,
                             .parent_load = totals.parent_seconds / seconds,
                             .parent_gbps = gigabits(totals.parent_bytes) / seconds,
                             .overflow_load = totals.overflow_seconds / seconds,
                             .overflow_gbps = gigabits(totals.overflow_bytes) / seconds,
                             .internal_fill_load = totals.internal_fill_seconds / seconds,
                             .internal_fill_gbps = gigabits(totals.internal_fill_bytes) / seconds,
                             .peak_total_load = totals.peak_total_load};
}

/* Takes over the ledger's lists. */
static bool export_series(vod_ledger *ledger, vod_result *result, vod_figures *figures,
                          vod_error *error) {
    const size_t count = ledger->now > 0 ? ledger->bucket_count : 0;
    result->buckets = vod_alloc(count, sizeof *result->buckets, error);
    figures->buckets = vod_alloc(count, sizeof *figures->buckets, error);
    if (!result->buckets || !figures->buckets)
        return false;
    result->bucket_count = count;
    for (size_t i = 0; i < count; i++)
        export_bucket(ledger, i, &result->buckets[i], &figures->buckets[i]);
    figures->tiers = ledger->tiers;
    figures->tier_count = ledger->fleet->tiers > 1 ? count * ledger->fleet->tiers : 0;
    for (vod_tier_load *row = figures->tiers; row < figures->tiers + figures->tier_count; row++) {
        const double seconds = result->buckets[(size_t)row->bucket].length_seconds;
        row->served_load /= seconds;
        row->served_gbps = gigabits(row->served_gbps) / seconds;
        row->fill_gbps = gigabits(row->fill_gbps) / seconds;
    }
    figures->saturations = ledger->saturations;
    figures->saturation_count = ledger->saturation_count;
    ledger->tiers = NULL;
    ledger->saturations = NULL;
    return true;
}

static bool export_caches(const vod_ledger *ledger, vod_result *result, vod_figures *figures,
                          vod_error *error) {
    const vod_fleet *fleet = ledger->fleet;
    const double rate = ledger->lowest_bytes_per_second;
    result->caches = vod_alloc(fleet->count, sizeof *result->caches, error);
    figures->caches = vod_alloc(fleet->count, sizeof *figures->caches, error);
    if (!result->caches || !figures->caches)
        return false;
    result->cache_count = fleet->count;
    for (vod_cache cache = 0; cache < fleet->count; cache++) {
        const vod_cache_tally *tally = &ledger->caches[cache].measured;
        const double served = vod_area_streams(tally->served, VOD_SECOND);
        result->caches[cache] =
            (vod_cache_result){NULL, served, tally->traffic[VOD_SERVER_FILL].seconds};
        figures->caches[cache] = (vod_cache_figures){
            .tier = fleet->tier[cache],
            .parent = fleet->parent[cache] == VOD_NONE ? NAN : (double)fleet->parent[cache],
            .capacity_bytes = fleet->capacity_bytes[cache],
            .bandwidth_gbps =
                isfinite(fleet->bandwidth[cache]) ? gigabits(fleet->bandwidth[cache]) : NAN,
            .served_bytes = ledger->plain ? served * rate : tally->served_bytes,
            .peak_gbps = gigabits(ledger->plain ? vod_area_streams(tally->peak, 1) * rate
                                                : tally->peak_bytes_per_second),
            .overflow_seconds = tally->traffic[VOD_OVERFLOW].seconds,
            .overflow_bytes = tally->traffic[VOD_OVERFLOW].bytes,
            .internal_fill_seconds = tally->traffic[VOD_INTERNAL_FILL].seconds,
            .saturated_seconds = tally->saturated_seconds};
    }
    return true;
}

bool vod_loads_export(const vod_ledger *ledger, bool caches, vod_result *result, vod_error *error) {
    vod_ledger closed;
    vod_figures *figures =
        vod_ledger_conclude(ledger, &closed, error) ? vod_figures_attach(result, error) : NULL;
    if (figures) {
        add_up(&closed, &closed.measured, &result->summary, &figures->totals);
        result->summary.measured_seconds = vod_seconds(VOD_MAX(0, ledger->now - ledger->warmup));
    }
    const bool ok = figures && export_series(&closed, result, figures, error) &&
                    (!vod_ledger_measuring(ledger) || result->bucket_count == 0 ||
                     vod_find_total_p95(result, vod_seconds(ledger->warmup), error)) &&
                    (!caches || export_caches(&closed, result, figures, error));
    vod_ledger_close(&closed);
    return ok;
}
