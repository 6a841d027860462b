/* The virtual clock, and the exact integral of load over it.
 *
 * Rates are whole numbers of VOD_STREAM units and times are whole nanoseconds, so the running load
 * never drifts and areas are exact until they are turned into seconds. */
#ifndef VODEMU_EMULATOR_LEDGER_H
#define VODEMU_EMULATOR_LEDGER_H

#include "model/request.h"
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
    double fill_seconds;
} vod_tally;

typedef struct {
    vod_time now;
    int64_t viewings;
    int64_t server; /* VOD_STREAM units */

    vod_time warmup, interval;
    vod_time mark;     /* the next end of a bucket or of the warm-up */
    vod_tally stretch; /* since the last mark */
    vod_tally measured;
    vod_tally *buckets; /* the last is open */
    size_t bucket_count, bucket_room;
} vod_ledger;

bool vod_ledger_open(vod_ledger *ledger, vod_time warmup, vod_time interval, vod_error *error);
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

/* Writes the buckets, and the summary's times and loads, as they stand now. */
bool vod_ledger_export(const vod_ledger *ledger, vod_result *result, vod_error *error);

#endif
