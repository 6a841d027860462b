#include "emulator/engine/ledger.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"

#include <string.h>

/* Bitrates come from a division, so equal ones may differ by this share. */
#define ROUNDING 1e-12
/* A cache is saturated from this share of its bandwidth on, which a plan may stop just short of. */
#define FULL (1 - 1e-6)

/* Whether some figure is kept for each cache and bucket. */
static bool is_detailed(const vod_ledger *ledger) {
    return ledger->fleet->limited || ledger->fleet->timed || ledger->fleet->tiers > 1;
}

static vod_time bucket_end(const vod_ledger *ledger) {
    return (vod_time)ledger->bucket_count * ledger->interval;
}

static size_t tier_rows(const vod_ledger *ledger, size_t buckets) {
    return ledger->fleet->tiers > 1 ? buckets * ledger->fleet->tiers : 0;
}

static bool open_bucket(vod_ledger *ledger, vod_error *error) {
    const size_t bucket = ledger->bucket_count;
    if (!VOD_RESERVE(ledger->buckets, ledger->bucket_room, bucket + 1, error) ||
        !VOD_RESERVE(ledger->tiers, ledger->tier_room, tier_rows(ledger, bucket + 1), error))
        return false;
    ledger->buckets[ledger->bucket_count++] = (vod_tally){0};
    for (size_t tier = 0; tier < tier_rows(ledger, 1); tier++)
        ledger->tiers[tier_rows(ledger, bucket) + tier] =
            (vod_tier_load){(double)tier, (double)bucket};
    return true;
}

static void set_mark(vod_ledger *ledger) {
    ledger->mark = vod_ledger_measuring(ledger) ? bucket_end(ledger)
                                                : VOD_MIN(bucket_end(ledger), ledger->warmup);
}

bool vod_ledger_open(vod_ledger *ledger, const vod_catalog *catalog, const vod_fleet *fleet,
                     vod_time warmup, vod_time interval, vod_error *error) {
    double lowest = vod_catalog_bytes_per_second(catalog, 0), highest = lowest;
    for (vod_video video = 1; !catalog->alike && video < catalog->count; video++) {
        lowest = VOD_MIN(lowest, vod_catalog_bytes_per_second(catalog, video));
        highest = VOD_MAX(highest, vod_catalog_bytes_per_second(catalog, video));
    }
    *ledger = (vod_ledger){.caches = vod_alloc(fleet->count, sizeof *ledger->caches, error),
                           .catalog = catalog,
                           .fleet = fleet,
                           .lowest_bytes_per_second = lowest,
                           .warmup = warmup,
                           .interval = interval};
    ledger->plain = highest <= lowest * (1 + ROUNDING) && !vod_catalog_is_growing(catalog) &&
                    !is_detailed(ledger);
    if (!ledger->caches || !open_bucket(ledger, error))
        return false;
    set_mark(ledger);
    return true;
}

void vod_ledger_close(vod_ledger *ledger) {
    free(ledger->caches);
    free(ledger->buckets);
    free(ledger->tiers);
    free(ledger->saturations);
}

static double streams(int64_t rate) {
    return (double)rate / VOD_STREAM;
}

static void tally_bytes(vod_ledger *ledger) {
    if (ledger->since == ledger->now)
        return;
    vod_tally *to = &ledger->stretch;
    const double elapsed = vod_seconds(ledger->now - ledger->since);
    const double server_load = streams(ledger->server);
    const double server_bytes =
        server_load * ledger->lowest_bytes_per_second + ledger->server_surplus;
    to->demand_surplus += ledger->demand_surplus * elapsed;
    to->server_surplus += ledger->server_surplus * elapsed;
    to->peak_server_bytes = VOD_MAX(to->peak_server_bytes, server_bytes);
    to->peak_total_load = VOD_MAX(to->peak_total_load, server_load + ledger->fill.rate.seconds);
    to->peak_total_bytes = VOD_MAX(to->peak_total_bytes, server_bytes + ledger->fill.rate.bytes);
    ledger->since = ledger->now;
}

void vod_ledger_load_bytes(vod_ledger *ledger, vod_video video, int viewings, int64_t server) {
    const double surplus =
        vod_ledger_bytes_per_second(ledger, video) - ledger->lowest_bytes_per_second;
    tally_bytes(ledger);
    ledger->demand_surplus =
        ledger->viewings + viewings ? ledger->demand_surplus + surplus * viewings : 0;
    ledger->server_surplus =
        ledger->server + server ? ledger->server_surplus + surplus * streams(server) : 0;
}

/* Leaves `since` to vod_cache_integrate, which must follow. */
static void tally_cache_bytes(vod_ledger *ledger, vod_cache cache) {
    vod_cache_account *account = &ledger->caches[cache];
    if (account->since == ledger->now)
        return;
    vod_cache_tally *to = &account->stretch;
    const double elapsed = vod_seconds(ledger->now - account->since);
    to->served_bytes += account->bytes_per_second * elapsed;
    to->peak_bytes_per_second = VOD_MAX(to->peak_bytes_per_second, account->bytes_per_second);
    if (account->bytes_per_second >= ledger->fleet->bandwidth[cache] * FULL)
        to->saturated_seconds += elapsed;
    for (size_t kind = 0; kind < VOD_TRAFFIC_KINDS; kind++)
        if (account->traffic[kind].count) {
            vod_volume_add(&to->traffic[kind], account->traffic[kind].rate, elapsed);
            vod_volume_add(&ledger->stretch.traffic[kind], account->traffic[kind].rate, elapsed);
        }
}

void vod_ledger_load_cache_bytes(vod_ledger *ledger, vod_cache cache, vod_video video,
                                 int64_t change) {
    vod_cache_account *account = &ledger->caches[cache];
    tally_cache_bytes(ledger, cache);
    account->bytes_per_second =
        account->load + change ? account->bytes_per_second +
                                     streams(change) * vod_ledger_bytes_per_second(ledger, video)
                               : 0;
}

static void move_gauge(vod_gauge *gauge, vod_volume rate, int sign) {
    vod_volume_add(&gauge->rate, rate, sign);
    gauge->count += sign;
    if (gauge->count == 0)
        gauge->rate = (vod_volume){0};
}

void vod_ledger_run(vod_ledger *ledger, vod_cache cache, vod_traffic kind, vod_volume rate,
                    int sign) {
    tally_cache_bytes(ledger, cache);
    vod_cache_integrate(&ledger->caches[cache], ledger->now);
    move_gauge(&ledger->caches[cache].traffic[kind], rate, sign);
    if (kind == VOD_SERVER_FILL) {
        tally_bytes(ledger);
        move_gauge(&ledger->fill, rate, sign);
    }
}

static void add_tally(vod_tally *to, const vod_tally *more) {
    to->demand += more->demand;
    to->server += more->server;
    to->peak = VOD_MAX(to->peak, more->peak);
    for (size_t kind = 0; kind < VOD_TRAFFIC_KINDS; kind++)
        vod_volume_add(&to->traffic[kind], more->traffic[kind], 1);
    to->demand_surplus += more->demand_surplus;
    to->server_surplus += more->server_surplus;
    vod_volume_add(&to->parents, more->parents, 1);
    to->peak_server_bytes = VOD_MAX(to->peak_server_bytes, more->peak_server_bytes);
    to->peak_total_load = VOD_MAX(to->peak_total_load, more->peak_total_load);
    to->peak_total_bytes = VOD_MAX(to->peak_total_bytes, more->peak_total_bytes);
}

static void add_cache_tally(vod_cache_tally *to, const vod_cache_tally *more) {
    to->served += more->served;
    to->peak = VOD_MAX(to->peak, more->peak);
    for (size_t kind = 0; kind < VOD_TRAFFIC_KINDS; kind++)
        vod_volume_add(&to->traffic[kind], more->traffic[kind], 1);
    to->served_bytes += more->served_bytes;
    to->peak_bytes_per_second = VOD_MAX(to->peak_bytes_per_second, more->peak_bytes_per_second);
    to->saturated_seconds += more->saturated_seconds;
}

static void add_to_tier(vod_ledger *ledger, uint32_t tier, const vod_cache_tally *tally) {
    const vod_volume served = {vod_area_streams(tally->served, VOD_SECOND), tally->served_bytes};
    vod_tier_load *row = &ledger->tiers[tier_rows(ledger, ledger->bucket_count - 1) + tier];
    row->served_load += served.seconds;
    row->served_gbps += served.bytes;
    row->fill_gbps +=
        tally->traffic[VOD_SERVER_FILL].bytes + tally->traffic[VOD_INTERNAL_FILL].bytes;
    vod_volume_add(&ledger->stretch.parents, served, tier > 0);
}

static bool close_cache_stretch(vod_ledger *ledger, vod_cache cache, bool measured,
                                bool bucket_over, vod_error *error) {
    vod_cache_account *account = &ledger->caches[cache];
    tally_cache_bytes(ledger, cache);
    vod_cache_integrate(account, ledger->now);
    if (ledger->fleet->tiers > 1)
        add_to_tier(ledger, ledger->fleet->tier[cache], &account->stretch);
    if (measured)
        add_cache_tally(&account->measured, &account->stretch);
    account->saturated_seconds += account->stretch.saturated_seconds;
    account->stretch = (vod_cache_tally){0};
    if (!bucket_over || account->saturated_seconds == 0)
        return true;
    if (!VOD_RESERVE(ledger->saturations, ledger->saturation_room, ledger->saturation_count + 1,
                     error))
        return false;
    ledger->saturations[ledger->saturation_count++] =
        (vod_saturation){cache, (double)(ledger->bucket_count - 1), account->saturated_seconds};
    account->saturated_seconds = 0;
    return true;
}

/* Without `all`, the caches' stretches run on where no bucket needs them. */
static bool close_stretch(vod_ledger *ledger, bool measured, bool bucket_over, bool all,
                          vod_error *error) {
    for (vod_cache cache = 0; (all || is_detailed(ledger)) && cache < ledger->fleet->count; cache++)
        if (!close_cache_stretch(ledger, cache, measured, bucket_over, error))
            return false;
    if (!ledger->plain)
        tally_bytes(ledger);
    add_tally(&ledger->buckets[ledger->bucket_count - 1], &ledger->stretch);
    if (measured)
        add_tally(&ledger->measured, &ledger->stretch);
    ledger->stretch = (vod_tally){0};
    return true;
}

bool vod_ledger_pass_marks(vod_ledger *ledger, vod_time until, vod_error *error) {
    while (until >= ledger->mark) {
        const bool measured = vod_ledger_measuring(ledger);
        const bool bucket_over = ledger->mark == bucket_end(ledger);
        vod_ledger_integrate(ledger, ledger->mark);
        if (!close_stretch(ledger, measured, bucket_over, ledger->now == ledger->warmup, error) ||
            (bucket_over && !open_bucket(ledger, error)))
            return false;
        set_mark(ledger);
    }
    return true;
}

static void *duplicate(const void *items, size_t count, size_t item_bytes, vod_error *error) {
    void *copy = vod_alloc(count, item_bytes, error);
    return copy && count ? memcpy(copy, items, count * item_bytes) : copy;
}

bool vod_ledger_conclude(const vod_ledger *ledger, vod_ledger *copy, vod_error *error) {
    *copy = *ledger;
    copy->caches = duplicate(ledger->caches, ledger->fleet->count, sizeof *copy->caches, error);
    copy->buckets = duplicate(ledger->buckets, ledger->bucket_count, sizeof *copy->buckets, error);
    copy->tiers = duplicate(ledger->tiers, tier_rows(ledger, ledger->bucket_count),
                            sizeof *copy->tiers, error);
    copy->saturation_room = ledger->saturation_count;
    copy->saturations =
        duplicate(ledger->saturations, ledger->saturation_count, sizeof *copy->saturations, error);
    /* When the clock stands on the very end of a bucket, what came at that instant is still its. */
    copy->bucket_count -= ledger->now > 0 && ledger->now % ledger->interval == 0;
    return copy->caches && copy->buckets && copy->tiers && copy->saturations &&
           close_stretch(copy, vod_ledger_measuring(ledger), true, true, error);
}
