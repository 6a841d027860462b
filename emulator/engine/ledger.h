/* The virtual clock, and the exact integral of load over it.
 *
 * Rates are whole numbers of VOD_STREAM units and times are whole nanoseconds, so the running load
 * never drifts and areas are exact until they are turned into seconds. */
#ifndef VODEMU_EMULATOR_ENGINE_LEDGER_H
#define VODEMU_EMULATOR_ENGINE_LEDGER_H

#include "model/catalog.h"
#include "model/results.h"

/* One stream: 720720 * 10^5, which divides evenly into up to 16 parts and into millionths. Any
 * other share is rounded by less than 1e-11. */
#define VOD_STREAM INT64_C(72072000000)
/* So many streams still fit in 63 bits. */
#define VOD_MOST_VIEWINGS 100000000

#ifdef __SIZEOF_INT128__
__extension__ typedef __int128 vod_area;
#else
typedef long double vod_area;
#endif

typedef struct {
    vod_area demand; /* viewings times nanoseconds */
    vod_area server; /* VOD_STREAM units times nanoseconds */
    int64_t peak;
    double demand_surplus, server_surplus; /* bytes a second times nanoseconds */
    double fill_seconds, fill_bytes;
} vod_tally;

typedef struct {
    int64_t load; /* what it streams now, in VOD_STREAM units */
    /* The sum of each change of load times the time of that change, or of the warm-up's end. The
     * area under the load follows from it, so a cache costs nothing while its load stands. */
    vod_area moments;
    double fill_seconds; /* after the warm-up */
} vod_cache_account;

typedef struct {
    const vod_catalog *catalog;
    vod_time now;
    int64_t viewings;
    int64_t server; /* VOD_STREAM units */
    /* Bytes are stream-seconds at the lowest bitrate, plus a surplus for faster videos. So they are
     * as exact as the streams where all bitrates are equal. */
    double lowest_bytes_per_second, demand_surplus, server_surplus;
    vod_time surplus_since;
    vod_cache_account *caches;

    vod_time warmup, interval;
    vod_time mark;     /* the next end of a bucket or of the warm-up */
    vod_tally stretch; /* since the last mark */
    vod_tally measured;
    vod_tally *buckets; /* the last is open */
    size_t bucket_count, bucket_room;
} vod_ledger;

bool vod_ledger_open(vod_ledger *ledger, const vod_catalog *catalog, uint32_t caches,
                     vod_time warmup, vod_time interval, vod_error *error);
void vod_ledger_close(vod_ledger *ledger);

/* Load that lasts no time, between two events of one instant, is no peak. */
static inline void vod_ledger_integrate(vod_ledger *ledger, vod_time until) {
    const vod_time elapsed = until - ledger->now;
    const int64_t held = elapsed > 0 ? ledger->server : 0;
    ledger->stretch.demand += (vod_area)ledger->viewings * elapsed;
    ledger->stretch.server += (vod_area)ledger->server * elapsed;
    ledger->stretch.peak = held > ledger->stretch.peak ? held : ledger->stretch.peak;
    ledger->now = until;
}

bool vod_ledger_pass_marks(vod_ledger *ledger, vod_time until, vod_error *error);

/* Moves the clock forward at the present load. */
static inline bool vod_ledger_advance(vod_ledger *ledger, vod_time until, vod_error *error) {
    if (until == ledger->now)
        return true;
    if (until >= ledger->mark && !vod_ledger_pass_marks(ledger, until, error))
        return false;
    vod_ledger_integrate(ledger, until);
    return true;
}

static inline bool vod_ledger_measuring(const vod_ledger *ledger) {
    return ledger->now >= ledger->warmup;
}

/* Doubles round, so they are added up only where they change or at a mark. Where else the clock
 * pauses then has no bearing on a result. */
static inline void vod_ledger_tally_surplus(const vod_ledger *ledger, vod_tally *tally) {
    const double elapsed = (double)(ledger->now - ledger->surplus_since);
    tally->demand_surplus += ledger->demand_surplus * elapsed;
    tally->server_surplus += ledger->server_surplus * elapsed;
}

/* Adds to the viewings of a video and to the server's load. Sums of doubles start afresh at no
 * load. */
static inline void vod_ledger_load(vod_ledger *ledger, vod_video video, int viewings,
                                   int64_t server) {
    ledger->viewings += viewings;
    ledger->server += server;
    if (ledger->catalog->alike)
        return;
    const double surplus =
        vod_catalog_bytes_per_second(ledger->catalog, video) - ledger->lowest_bytes_per_second;
    vod_ledger_tally_surplus(ledger, &ledger->stretch);
    ledger->surplus_since = ledger->now;
    ledger->demand_surplus = ledger->viewings ? ledger->demand_surplus + surplus * viewings : 0;
    ledger->server_surplus =
        ledger->server ? ledger->server_surplus + surplus * ((double)server / VOD_STREAM) : 0;
}

static inline void vod_ledger_load_cache(vod_ledger *ledger, vod_cache cache, int64_t change) {
    vod_cache_account *account = &ledger->caches[cache];
    account->load += change;
    account->moments +=
        (vod_area)change * (ledger->now > ledger->warmup ? ledger->now : ledger->warmup);
}

/* Fill that takes no time. */
static inline void vod_ledger_fill(vod_ledger *ledger, vod_cache cache, double seconds,
                                   double bytes) {
    ledger->stretch.fill_seconds += seconds;
    ledger->stretch.fill_bytes += bytes;
    if (vod_ledger_measuring(ledger))
        ledger->caches[cache].fill_seconds += seconds;
}

/* The stream-seconds that a cache has served since the warm-up. */
double vod_ledger_served(const vod_ledger *ledger, vod_cache cache);

/* Writes the buckets, and the summary's times and loads, as they stand now. */
bool vod_ledger_export(const vod_ledger *ledger, vod_result *result, vod_error *error);

#endif
