#include "placement/limits/schedule.h"

#include "model/support/arena.h"
#include "model/support/units.h"
#include "placement/capacity.h"

#include <math.h>

/* Of a capacity: sums that should come out even may be off by this share. */
#define ROUNDING 1e-12

typedef struct {
    vod_step *step;
    const vod_change *change;
    uint32_t pool;
} entry;

typedef struct {
    double free_bytes;
    const entry *next_drop, *end_of_drops;
    vod_time done; /* when its last raise is in; VOD_NEVER if one was left out */
} pool;

static int best_first(const void *left, const void *right) {
    const entry *a = left, *b = right;
    if ((a->step->sent > 0) != (b->step->sent > 0))
        return a->step->sent > 0 ? -1 : 1;
    if (a->change->worth != b->change->worth)
        return a->change->worth > b->change->worth ? -1 : 1;
    if (a->change->video_worth != b->change->video_worth)
        return a->change->video_worth > b->change->video_worth ? -1 : 1;
    return (a->step > b->step) - (a->step < b->step);
}

static int by_pool_cheapest_first(const void *left, const void *right) {
    const entry *a = left, *b = right;
    return a->pool != b->pool ? (a->pool > b->pool) - (a->pool < b->pool) : best_first(b, a);
}

static int earliest_first(const void *left, const void *right) {
    const entry *a = left, *b = right;
    return a->step->start != b->step->start ? (a->step->start > b->step->start) * 2 - 1
                                            : best_first(a, b);
}

static double bytes_of(const vod_view *view, const vod_step *step) {
    return fabs(step->to - step->from) * view->catalog->size_bytes[step->video];
}

/* `busy` is by cache: how long it has been taking in raises. */
static void time_raise(const vod_view *view, double fill_rate, vod_time deadline, vod_step *raise,
                       vod_time *busy) {
    const double seconds = fmax(0, raise->to - raise->from - raise->sent) *
                           view->catalog->size_bytes[raise->video] / fill_rate;
    const vod_time start = view->now + *busy;
    raise->start = raise->end = VOD_NEVER;
    if (seconds > vod_seconds(VOD_TIME_MAX - *busy) ||
        start + vod_time_from_seconds(seconds) > deadline)
        return;
    raise->start = start;
    raise->end = start + vod_time_from_seconds(seconds);
    *busy = raise->end - view->now;
}

static void make_room(const vod_view *view, pool *in, const vod_step *raise, double slack) {
    in->done = VOD_MAX(in->done, raise->end);
    if (raise->start == VOD_NEVER)
        return;
    in->free_bytes -= bytes_of(view, raise);
    for (; in->free_bytes < -slack && in->next_drop != in->end_of_drops; in->next_drop++) {
        in->next_drop->step->start = in->next_drop->step->end = raise->start;
        in->free_bytes += bytes_of(view, in->next_drop->step);
    }
}

static void open_pools(const vod_view *view, pool *pools, double *bytes, const entry *drops,
                       const entry *end_of_drops) {
    vod_stored_bytes(view, view->stored, bytes);
    for (uint32_t i = 0; i < vod_view_pools(view); i++)
        pools[i] = (pool){vod_view_pool_bytes(view, i), .done = view->now};
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++)
        pools[vod_pool_of(view, cache)].free_bytes -= bytes[cache];
    for (const entry *drop = drops; drop < end_of_drops; drop++) {
        pool *in = &pools[drop->pool];
        in->next_drop = in->next_drop ? in->next_drop : drop;
        in->end_of_drops = drop + 1;
    }
}

bool vod_schedule(const vod_view *view, const double *fill_rate, vod_time deadline,
                  const vod_changes *changes, vod_step *steps, size_t *left_out, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    vod_arena arena = {0};
    entry *raises = vod_arena_alloc(&arena, changes->count, sizeof *raises, error);
    pool *pools = vod_arena_alloc(&arena, vod_view_pools(view), sizeof *pools, error);
    double *bytes = vod_arena_alloc(&arena, caches, sizeof *bytes, error);
    vod_time *busy = vod_arena_alloc(&arena, caches, sizeof *busy, error);
    if (arena.failed) {
        vod_arena_free(&arena);
        return false;
    }
    entry *const end = raises + changes->count, *drops = end;
    size_t raise_count = 0;
    for (size_t i = 0; i < changes->count; i++)
        *(steps[i].to > steps[i].from ? &raises[raise_count++] : --drops) =
            (entry){&steps[i], &changes->items[i], vod_pool_of(view, steps[i].cache)};
    qsort(raises, raise_count, sizeof *raises, best_first);
    *left_out = 0;
    for (const entry *at = raises; at < drops; at++) {
        time_raise(view, fill_rate[at->step->cache], deadline, at->step, &busy[at->step->cache]);
        *left_out += at->step->start == VOD_NEVER;
    }
    /* Each cache's raises are in order of time already. */
    if (view->pooled)
        qsort(raises, raise_count, sizeof *raises, earliest_first);
    qsort(drops, (size_t)(end - drops), sizeof *drops, by_pool_cheapest_first);
    open_pools(view, pools, bytes, drops, end);
    for (const entry *at = raises; at < drops; at++)
        make_room(view, &pools[at->pool], at->step, ROUNDING * view->capacity_bytes);
    for (pool *in = pools; in < pools + vod_view_pools(view); in++)
        for (; in->next_drop != in->end_of_drops; in->next_drop++)
            in->next_drop->step->start = in->next_drop->step->end = in->done;
    vod_arena_free(&arena);
    return true;
}
