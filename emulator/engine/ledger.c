#include "emulator/engine/ledger.h"

#include "model/support/memory.h"

#include <gsl/gsl_statistics_double.h>

static vod_time bucket_end(const vod_ledger *ledger) {
    return (vod_time)ledger->bucket_count * ledger->interval;
}

static bool open_bucket(vod_ledger *ledger, vod_error *error) {
    if (!VOD_RESERVE(ledger->buckets, ledger->bucket_room, ledger->bucket_count + 1, error))
        return false;
    ledger->buckets[ledger->bucket_count++] = (vod_tally){0};
    return true;
}

static void set_mark(vod_ledger *ledger) {
    ledger->mark = vod_ledger_measuring(ledger) ? bucket_end(ledger)
                                                : VOD_MIN(bucket_end(ledger), ledger->warmup);
}

static double lowest_bytes_per_second(const vod_catalog *catalog) {
    double lowest = vod_catalog_bytes_per_second(catalog, 0);
    for (vod_video video = 1; !catalog->alike && video < catalog->count; video++)
        lowest = VOD_MIN(lowest, vod_catalog_bytes_per_second(catalog, video));
    return lowest;
}

bool vod_ledger_open(vod_ledger *ledger, const vod_catalog *catalog, uint32_t caches,
                     vod_time warmup, vod_time interval, vod_error *error) {
    *ledger = (vod_ledger){.catalog = catalog,
                           .lowest_bytes_per_second = lowest_bytes_per_second(catalog),
                           .caches = vod_alloc(caches, sizeof *ledger->caches, error),
                           .warmup = warmup,
                           .interval = interval};
    if (!ledger->caches || !open_bucket(ledger, error))
        return false;
    set_mark(ledger);
    return true;
}

void vod_ledger_close(vod_ledger *ledger) {
    free(ledger->caches);
    free(ledger->buckets);
}

static void add_tally(vod_tally *to, const vod_tally *more) {
    to->demand += more->demand;
    to->server += more->server;
    to->peak = VOD_MAX(to->peak, more->peak);
    to->demand_surplus += more->demand_surplus;
    to->server_surplus += more->server_surplus;
    to->fill_seconds += more->fill_seconds;
    to->fill_bytes += more->fill_bytes;
}

bool vod_ledger_pass_marks(vod_ledger *ledger, vod_time until, vod_error *error) {
    while (until >= ledger->mark) {
        const bool measured = vod_ledger_measuring(ledger);
        vod_ledger_integrate(ledger, ledger->mark);
        vod_ledger_tally_surplus(ledger, &ledger->stretch);
        ledger->surplus_since = ledger->now;
        add_tally(&ledger->buckets[ledger->bucket_count - 1], &ledger->stretch);
        if (measured)
            add_tally(&ledger->measured, &ledger->stretch);
        ledger->stretch = (vod_tally){0};
        if (ledger->now == bucket_end(ledger) && !open_bucket(ledger, error))
            return false;
        set_mark(ledger);
    }
    return true;
}

/* An area in VOD_STREAM units, as streams held for `nanoseconds`. */
static double spread(vod_area area, vod_time nanoseconds) {
    return (double)((long double)area / VOD_STREAM / (long double)nanoseconds);
}

static double bytes(const vod_ledger *ledger, double seconds, double surplus) {
    return VOD_MAX(0, seconds * ledger->lowest_bytes_per_second + surplus / VOD_SECOND);
}

double vod_ledger_served(const vod_ledger *ledger, vod_cache cache) {
    const vod_cache_account *account = &ledger->caches[cache];
    return spread((vod_area)account->load * VOD_MAX(ledger->now, ledger->warmup) - account->moments,
                  VOD_SECOND);
}

static vod_area cache_area(const vod_tally *tally) {
    return tally->demand * VOD_STREAM - tally->server;
}

static vod_bucket make_bucket(const vod_tally *tally, vod_time start, vod_time length) {
    return (vod_bucket){.start_seconds = vod_seconds(start),
                        .length_seconds = vod_seconds(length),
                        .demand = spread(tally->demand * VOD_STREAM, length),
                        .cache_load = spread(cache_area(tally), length),
                        .server_load = spread(tally->server, length),
                        .fill_load = tally->fill_seconds / vod_seconds(length),
                        .peak_server_load = spread(tally->peak, 1)};
}

/* Nearest rank, as transit is billed, over the buckets that start after the warm-up; when the
 * warm-up reaches into the last bucket, that one alone. */
static bool find_p95(const vod_ledger *ledger, vod_result *result, vod_error *error) {
    const size_t whole = (size_t)((ledger->warmup + ledger->interval - 1) / ledger->interval);
    const size_t first = VOD_MIN(whole, result->bucket_count - 1);
    const size_t count = result->bucket_count - first;
    double *loads = vod_alloc(count, sizeof *loads, error);
    if (!loads)
        return false;
    for (size_t i = 0; i < count; i++)
        loads[i] = result->buckets[first + i].server_load + result->buckets[first + i].fill_load;
    result->summary.p95_total_load = gsl_stats_select(loads, 1, count, (95 * count + 99) / 100 - 1);
    free(loads);
    return true;
}

static bool export_buckets(const vod_ledger *ledger, vod_result *result, vod_error *error) {
    const size_t count = (size_t)((ledger->now + ledger->interval - 1) / ledger->interval);
    result->buckets = vod_alloc(count, sizeof *result->buckets, error);
    if (!result->buckets)
        return false;
    result->bucket_count = count;
    for (size_t i = 0; i < count; i++) {
        vod_tally tally = ledger->buckets[i];
        /* The open stretch is the last bucket's, even when the clock stands on its very end. */
        if (i + 1 == count)
            add_tally(&tally, &ledger->stretch);
        const vod_time start = (vod_time)i * ledger->interval;
        result->buckets[i] =
            make_bucket(&tally, start, VOD_MIN(ledger->interval, ledger->now - start));
    }
    return true;
}

bool vod_ledger_export(const vod_ledger *ledger, vod_result *result, vod_error *error) {
    if (!export_buckets(ledger, result, error))
        return false;
    if (!vod_ledger_measuring(ledger))
        return true;
    vod_tally total = ledger->measured;
    add_tally(&total, &ledger->stretch);
    vod_ledger_tally_surplus(ledger, &total);
    vod_summary *summary = &result->summary;
    summary->measured_seconds = vod_seconds(ledger->now - ledger->warmup);
    summary->demand_seconds = spread(total.demand * VOD_STREAM, VOD_SECOND);
    summary->cache_seconds = spread(cache_area(&total), VOD_SECOND);
    summary->server_seconds = spread(total.server, VOD_SECOND);
    summary->fill_seconds = total.fill_seconds;
    summary->demand_bytes = bytes(ledger, summary->demand_seconds, total.demand_surplus);
    summary->server_bytes = bytes(ledger, summary->server_seconds, total.server_surplus);
    summary->fill_bytes = total.fill_bytes;
    summary->peak_server_load = spread(total.peak, 1);
    return result->bucket_count == 0 || find_p95(ledger, result, error);
}
