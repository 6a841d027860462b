/* The virtual clock, and the exact integral of load over it, in all and for each cache.
 *
 * Rates are whole numbers of VOD_STREAM units and times are whole nanoseconds, so the running load
 * never drifts and areas are exact until they are turned into seconds. Bytes and fill are doubles.
 * Those round, so they are added up only where they change or at a mark: where else the clock
 * pauses has no bearing on a result. */
#ifndef VODEMU_EMULATOR_ENGINE_LEDGER_H
#define VODEMU_EMULATOR_ENGINE_LEDGER_H

#include "model/catalog.h"
#include "model/figures.h"
#include "model/system/fleet.h"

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

/* An amount of video, in stream-seconds and in bytes; or that much every second. */
typedef struct {
    double seconds, bytes;
} vod_volume;

/* Fill is what the server sends, and internal fill what another cache does. */
typedef enum { VOD_SERVER_FILL, VOD_INTERNAL_FILL, VOD_OVERFLOW, VOD_TRAFFIC_KINDS } vod_traffic;

typedef struct {
    vod_area demand; /* viewings times nanoseconds */
    vod_area server; /* VOD_STREAM units times nanoseconds */
    int64_t peak;
    vod_volume traffic[VOD_TRAFFIC_KINDS];
    /* Not kept in a plain run. */
    double demand_surplus, server_surplus; /* bytes */
    vod_volume parents;
    double peak_server_bytes, peak_total_load, peak_total_bytes; /* a second */
} vod_tally;

typedef struct {
    vod_area served;
    int64_t peak;
    vod_volume traffic[VOD_TRAFFIC_KINDS];
    /* Not kept in a plain run. */
    double served_bytes, peak_bytes_per_second, saturated_seconds;
} vod_cache_tally;

/* A sum of rates, which starts afresh when the last of them is taken out. */
typedef struct {
    vod_volume rate;
    int64_t count;
} vod_gauge;

typedef struct {
    int64_t load; /* what it streams now, in VOD_STREAM units */
    vod_time since;
    vod_cache_tally stretch, measured;
    double bytes_per_second; /* of its load; not kept in a plain run */
    vod_gauge traffic[VOD_TRAFFIC_KINDS];
    double saturated_seconds; /* in the open bucket */
} vod_cache_account;

typedef struct {
    vod_time now;
    int64_t viewings;
    int64_t server; /* VOD_STREAM units */
    /* All bitrates are equal and the fleet has no limits or parents, so all follows from streams.
     */
    bool plain;
    vod_cache_account *caches;
    const vod_catalog *catalog;
    const vod_fleet *fleet;

    /* Bytes are stream-seconds at the lowest bitrate, plus a surplus for faster videos. So they are
     * as exact as the streams where all bitrates are equal. */
    double lowest_bytes_per_second, demand_surplus, server_surplus;
    vod_gauge fill; /* from the server, that takes time */
    vod_time since; /* of those */

    vod_time warmup, interval;
    vod_time mark;     /* the next end of a bucket or of the warm-up */
    vod_tally stretch; /* since the last mark */
    vod_tally measured;
    vod_tally *buckets; /* the last is open */
    size_t bucket_count, bucket_room;
    vod_tier_load *tiers; /* with parents: by bucket and tier, as sums and not yet as means */
    size_t tier_room;
    vod_saturation *saturations;
    size_t saturation_count, saturation_room;
} vod_ledger;

/* Close it even when this fails. */
bool vod_ledger_open(vod_ledger *ledger, const vod_catalog *catalog, const vod_fleet *fleet,
                     vod_time warmup, vod_time interval, vod_error *error);
void vod_ledger_close(vod_ledger *ledger);
/* A copy of its own, in which all up to now has gone into the buckets and the measured tallies.
 * Close it even when this fails. */
bool vod_ledger_conclude(const vod_ledger *ledger, vod_ledger *copy, vod_error *error);

/* The slow paths of the functions below. */
bool vod_ledger_pass_marks(vod_ledger *ledger, vod_time until, vod_error *error);
void vod_ledger_load_bytes(vod_ledger *ledger, vod_video video, int viewings, int64_t server);
void vod_ledger_load_cache_bytes(vod_ledger *ledger, vod_cache cache, vod_video video,
                                 int64_t change);

/* Load that lasts no time, between two events of one instant, is no peak. */
static inline void vod_ledger_integrate(vod_ledger *ledger, vod_time until) {
    const vod_time elapsed = until - ledger->now;
    const int64_t held = elapsed > 0 ? ledger->server : 0;
    ledger->stretch.demand += (vod_area)ledger->viewings * elapsed;
    ledger->stretch.server += (vod_area)ledger->server * elapsed;
    ledger->stretch.peak = held > ledger->stretch.peak ? held : ledger->stretch.peak;
    ledger->now = until;
}

static inline void vod_cache_integrate(vod_cache_account *account, vod_time until) {
    const vod_time elapsed = until - account->since;
    const int64_t held = elapsed > 0 ? account->load : 0;
    account->stretch.served += (vod_area)account->load * elapsed;
    account->stretch.peak = held > account->stretch.peak ? held : account->stretch.peak;
    account->since = until;
}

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

static inline double vod_ledger_bytes_per_second(const vod_ledger *ledger, vod_video video) {
    return ledger->catalog->alike ? ledger->lowest_bytes_per_second
                                  : vod_catalog_bytes_per_second(ledger->catalog, video);
}

/* Adds to the viewings of a video and to the server's load. */
static inline void vod_ledger_load(vod_ledger *ledger, vod_video video, int viewings,
                                   int64_t server) {
    if (!ledger->plain)
        vod_ledger_load_bytes(ledger, video, viewings, server);
    ledger->viewings += viewings;
    ledger->server += server;
}

static inline void vod_ledger_load_cache(vod_ledger *ledger, vod_cache cache, vod_video video,
                                         int64_t change) {
    if (!ledger->plain)
        vod_ledger_load_cache_bytes(ledger, cache, video, change);
    vod_cache_integrate(&ledger->caches[cache], ledger->now);
    ledger->caches[cache].load += change;
}

static inline void vod_volume_add(vod_volume *to, vod_volume more, double times) {
    to->seconds += more.seconds * times;
    to->bytes += more.bytes * times;
}

/* Fill that takes no time. */
static inline void vod_ledger_charge(vod_ledger *ledger, vod_cache cache, vod_traffic kind,
                                     vod_volume amount) {
    vod_volume_add(&ledger->stretch.traffic[kind], amount, 1);
    vod_volume_add(&ledger->caches[cache].stretch.traffic[kind], amount, 1);
}

/* Starts traffic at `rate`, or with a `sign` of -1 stops it. Only in a run that is not plain. */
void vod_ledger_run(vod_ledger *ledger, vod_cache cache, vod_traffic kind, vod_volume rate,
                    int sign);

/* An area in VOD_STREAM units, as streams held for `nanoseconds`. */
static inline double vod_area_streams(vod_area area, vod_time nanoseconds) {
    return (double)((long double)area / VOD_STREAM / (long double)nanoseconds);
}

#endif
