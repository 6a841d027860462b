#include "placement/demand_tracker.h"

#include "model/support/memory.h"
#include "model/support/random.h"

#include <math.h>
#include <string.h>

enum {
    ROWS_PER_COPY = 25, /* by default, for each copy that the caches can hold */
    FEWEST_ROWS = 100000,
    MOST_ROWS = 1000000,
    FADED = 32 /* a row this many times lighter than a fresh one is only sampled */
};

struct vod_demand_tracker {
    bool live;
    vod_demand_entry *entries;
    size_t entry_room;
    vod_demand spare; /* the live demand, the past through the caches that are up, or work space */

    vod_time half_life;
    size_t sample; /* 0 for the default */
    vod_demand past;
    vod_time as_of;       /* `past` is the weighted mean over [0, as_of) */
    vod_watched *pending; /* not in `past` yet */
    size_t pending_count, pending_room;
    double stretches, stretch_seconds; /* all that were ever folded in */
    vod_random random;
};

static bool given(const vod_params *params, const char *name) {
    return params && vod_params_find(params, name) && vod_params_given(params, name);
}

vod_time vod_demand_half_life(const vod_view *view, const vod_params *params) {
    if (given(params, "half-life"))
        return vod_params_time(params, "half-life");
    const vod_time period = view->replan > 0 ? view->replan : VOD_HOUR;
    if (period < VOD_HOUR)
        return 72 * period;
    return VOD_MAX(3 * VOD_DAY, 3 * VOD_MIN(period, VOD_TIME_MAX / 3));
}

double vod_decayed_seconds(vod_time from, vod_time until, vod_time now, vod_time half_life) {
    const double rate = M_LN2 / (double)half_life;
    return -expm1((double)(from - until) * rate) * exp((double)(until - now) * rate) / (rate * 1e9);
}

vod_demand_tracker *vod_demand_tracker_create(const vod_view *view, const vod_params *params,
                                              vod_needs *needs, vod_error *error) {
    const bool tuned = given(params, "half-life") || given(params, "sample");
    const bool live = given(params, "demand")
                          ? vod_params_is(params, "demand", "live")
                          : !tuned && (view->closed_population || view->replan == 0);
    if (live && tuned) {
        vod_misuse(error, "half-life and sample describe past demand; drop them or demand=live");
        return NULL;
    }
    vod_demand_tracker *tracker = vod_alloc(1, sizeof *tracker, error);
    if (!tracker)
        return NULL;
    tracker->live = live;
    tracker->half_life = vod_demand_half_life(view, params);
    tracker->sample = given(params, "sample") ? (size_t)vod_params_integer(params, "sample") : 0;
    tracker->random = vod_random_stream(view->seed, "demand sample");
    needs->live = needs->live || live;
    needs->watched = needs->watched || !live;
    return tracker;
}

void vod_demand_tracker_free(vod_demand_tracker *tracker) {
    if (!tracker)
        return;
    free(tracker->entries);
    free(tracker->pending);
    vod_demand_free(&tracker->spare);
    vod_demand_free(&tracker->past);
    free(tracker);
}

/* The threshold at which `thin` leaves `limit` rows. Each pass finds more of the rows that are
 * heavy enough to stay for certain, and shares the other places out among the rest. */
static double threshold_for(const vod_demand *past, size_t limit) {
    for (double threshold = INFINITY;;) {
        double light = 0;
        size_t certain = 0;
        for (size_t row = 0; row < past->rows; row++) {
            certain += past->streams[row] > threshold;
            light += past->streams[row] > threshold ? 0 : past->streams[row];
        }
        if (certain >= limit || light / (double)(limit - certain) >= threshold)
            return threshold;
        threshold = light / (double)(limit - certain);
    }
}

/* Systematic sampling: a row lighter than `threshold` stays, at that weight, with the probability
 * that keeps its expectation. No video's total moves by as much as `threshold`. */
static void thin(vod_demand *past, double threshold, double start) {
    double owed = start * threshold;
    for (double *at = past->streams; at < past->streams + past->rows; at++) {
        if (*at >= threshold)
            continue;
        owed += *at;
        *at = owed < threshold ? 0 : threshold;
        owed -= *at;
    }
    vod_demand_prune(past);
}

static size_t row_limit(const vod_demand_tracker *tracker, const vod_view *view) {
    if (tracker->sample > 0)
        return tracker->sample;
    const double mean_bytes = vod_catalog_bytes(view->catalog) / view->catalog->count;
    double copies = 0;
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++)
        copies += vod_view_cache_bytes(view, cache) / mean_bytes;
    return (size_t)fmin(MOST_ROWS, fmax(FEWEST_ROWS, ROWS_PER_COPY * copies + 1e-6));
}

/* Brings `past` up to `now` with what is pending. */
static bool fold(vod_demand_tracker *tracker, const vod_view *view, vod_time now,
                 vod_error *error) {
    const size_t count = tracker->pending_count;
    const vod_time half_life = tracker->half_life;
    if (!VOD_RESERVE(tracker->entries, tracker->entry_room, count, error))
        return false;
    now = VOD_MAX(VOD_MAX(now, tracker->as_of), 1);
    for (size_t i = 0; i < count; i++)
        now = VOD_MAX(now, tracker->pending[i].until);
    const double span = vod_decayed_seconds(0, now, now, half_life);
    for (size_t i = 0; i < count; i++) {
        const vod_watched *at = &tracker->pending[i];
        const double seconds = vod_decayed_seconds(at->from, at->until, now, half_life);
        tracker->entries[i] = (vod_demand_entry){at->peer, at->video, seconds / span};
        tracker->stretch_seconds += vod_seconds(VOD_MIN(at->until - at->from, half_life));
    }
    tracker->stretches += (double)count;
    const double fade = vod_decayed_seconds(0, tracker->as_of, now, half_life) / span;
    for (size_t row = 0; row < tracker->past.rows; row++)
        tracker->past.streams[row] *= fade;
    tracker->as_of = now;
    tracker->pending_count = 0;

    vod_demand merged = tracker->spare;
    tracker->spare = tracker->past;
    const bool ok = vod_demand_merge(&merged, &tracker->spare, tracker->entries, count,
                                     view->catalog->count, view->topology, NULL, error);
    tracker->past = merged;
    if (!ok || merged.rows == 0)
        return ok;
    double threshold = tracker->stretch_seconds / (tracker->stretches * FADED * span);
    const size_t limit = row_limit(tracker, view);
    if (merged.rows > limit)
        threshold = fmax(threshold, threshold_for(&merged, limit));
    thin(&tracker->past, threshold, vod_random_uniform(&tracker->random));
    return true;
}

bool vod_demand_tracker_observe(vod_demand_tracker *tracker, const vod_view *view,
                                const vod_watched *watched, size_t count, vod_error *error) {
    /* A fold reads every row and video, so as many stretches gather first. */
    for (size_t i = 0; !tracker->live && i < count; i++) {
        if (watched[i].until <= watched[i].from)
            continue;
        if (!VOD_RESERVE(tracker->pending, tracker->pending_room, tracker->pending_count + 1,
                         error))
            return false;
        tracker->pending[tracker->pending_count++] = watched[i];
        if (tracker->pending_count >= FEWEST_ROWS + tracker->past.rows + view->catalog->count &&
            !fold(tracker, view, 0, error))
            return false;
    }
    return true;
}

static bool build_live(vod_demand_tracker *tracker, const vod_view *view, vod_error *error) {
    if (!VOD_RESERVE(tracker->entries, tracker->entry_room, view->live_count, error))
        return false;
    for (size_t i = 0; i < view->live_count; i++)
        tracker->entries[i] = (vod_demand_entry){view->live[i].peer, view->live[i].video, 1};
    return vod_demand_build(&tracker->spare, view, tracker->entries, view->live_count, error);
}

const vod_demand *vod_demand_tracker_now(vod_demand_tracker *tracker, const vod_view *view,
                                         vod_error *error) {
    if (tracker->live)
        return build_live(tracker, view, error) ? &tracker->spare : NULL;
    if (!fold(tracker, view, view->now, error))
        return NULL;
    if (!view->cache_up || !memchr(view->cache_up, false, vod_topology_caches(view->topology)))
        return &tracker->past;
    return vod_demand_merge(&tracker->spare, &tracker->past, NULL, 0, view->catalog->count,
                            view->topology, view->cache_up, error)
               ? &tracker->spare
               : NULL;
}
