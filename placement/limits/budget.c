#include "placement/limits/budget.h"

#include "model/support/memory.h"
#include "placement/capacity.h"
#include "placement/limits/changes.h"

#include <math.h>

/* Of a budget or a capacity: sums that should come out even may be off by this share. */
#define ROUNDING 1e-12

typedef struct {
    vod_change *change;
    double rank;     /* its worth; for a raise, later less that of the drop that makes room */
    double fraction; /* what the cache will hold */
    uint32_t pool;
} step;

typedef struct {
    double free_bytes;
    step *next_drop, *end_of_drops; /* cheapest first */
} pool;

typedef struct {
    const vod_view *view;
    step *raises, *drops; /* one array, raises first */
    size_t raise_count, drop_count;
    pool *pools;
} cut;

static int by_position(const void *left, const void *right) {
    const step *a = left, *b = right;
    return (a->change > b->change) - (a->change < b->change);
}

static int best_first(const void *left, const void *right) {
    const step *a = left, *b = right;
    if (a->rank != b->rank)
        return a->rank > b->rank ? -1 : 1;
    if (a->change->video_worth != b->change->video_worth)
        return a->change->video_worth > b->change->video_worth ? -1 : 1;
    return by_position(a, b);
}

static int by_pool_best_first(const void *left, const void *right) {
    const step *a = left, *b = right;
    return a->pool != b->pool ? (a->pool > b->pool) - (a->pool < b->pool) : best_first(a, b);
}

static int by_pool_cheapest_first(const void *left, const void *right) {
    return by_pool_best_first(right, left);
}

static double size_of(const cut *work, const step *at) {
    return work->view->catalog->size_bytes[at->change->video];
}

static double bytes_left(const cut *work, const step *at) {
    return fabs(at->change->to - at->fraction) * size_of(work, at);
}

static void sort_steps(cut *work, const vod_changes *changes) {
    for (size_t i = 0; i < changes->count; i++)
        work->raise_count += changes->items[i].to > changes->items[i].from;
    work->drops = work->raises + work->raise_count;
    step *raise = work->raises;
    for (size_t i = 0; i < changes->count; i++) {
        vod_change *change = &changes->items[i];
        step *at = change->to > change->from ? raise++ : &work->drops[work->drop_count++];
        *at = (step){change, change->worth, change->from, vod_pool_of(work->view, change->cache)};
    }
    qsort(work->raises, work->raise_count, sizeof(step), by_pool_best_first);
    qsort(work->drops, work->drop_count, sizeof(step), by_pool_cheapest_first);
}

static bool open_pools(const cut *work, vod_error *error) {
    const vod_view *view = work->view;
    const uint32_t caches = vod_topology_caches(view->topology);
    double *bytes = vod_alloc(caches, sizeof *bytes, error);
    if (!bytes)
        return false;
    vod_stored_bytes(view, view->stored, bytes);
    for (uint32_t i = 0; i < vod_view_pools(view); i++)
        work->pools[i].free_bytes = vod_view_pool_bytes(view, i);
    for (vod_cache cache = 0; cache < caches; cache++)
        work->pools[vod_pool_of(view, cache)].free_bytes -= bytes[cache];
    free(bytes);
    for (step *drop = work->drops; drop < work->drops + work->drop_count; drop++) {
        pool *in = &work->pools[drop->pool];
        in->next_drop = in->next_drop ? in->next_drop : drop;
        in->end_of_drops = drop + 1;
    }
    return true;
}

/* Pairs each pool's best raises with its cheapest drops, so that free room is used first. */
static void charge_for_room(const cut *work) {
    const double slack = ROUNDING * work->view->capacity_bytes;
    pool in = {0};
    double displaced = 0;
    for (step *raise = work->raises; raise < work->raises + work->raise_count; raise++) {
        if (raise == work->raises || raise->pool != raise[-1].pool) {
            in = work->pools[raise->pool];
            displaced = 0;
        }
        in.free_bytes -= bytes_left(work, raise);
        for (; in.free_bytes < -slack && in.next_drop != in.end_of_drops; in.next_drop++) {
            in.free_bytes += bytes_left(work, in.next_drop);
            displaced = in.next_drop->rank;
        }
        raise->rank -= displaced;
    }
}

/* The target fits, so the drops do not run out before there is room. */
static void make_room(const cut *work, pool *in) {
    const double slack = ROUNDING * work->view->capacity_bytes;
    while (in->free_bytes < -slack && in->next_drop != in->end_of_drops) {
        step *drop = in->next_drop;
        const double bytes = bytes_left(work, drop);
        if (drop->change->from < VOD_WHOLE && bytes > slack - in->free_bytes) {
            drop->fraction =
                fmax(drop->change->to, drop->fraction + in->free_bytes / size_of(work, drop));
            in->free_bytes = 0;
            return;
        }
        drop->fraction = drop->change->to;
        in->free_bytes += bytes;
        in->next_drop++;
    }
}

static void spend(const cut *work, double budget_bytes) {
    const double slack = ROUNDING * budget_bytes;
    double left = budget_bytes;
    qsort(work->raises, work->raise_count, sizeof(step), best_first);
    for (step *raise = work->raises; raise < work->raises + work->raise_count && left > slack;
         raise++) {
        double bytes = bytes_left(work, raise);
        if (bytes <= left + slack)
            raise->fraction = raise->change->to;
        else if (raise->change->to < VOD_WHOLE) {
            raise->fraction += left / size_of(work, raise);
            bytes = left;
        } else
            continue;
        left -= bytes;
        work->pools[raise->pool].free_bytes -= bytes;
        make_room(work, &work->pools[raise->pool]);
    }
}

static bool apply(const vod_view *view, const vod_changes *changes, vod_placement *target,
                  vod_error *error) {
    bool ok = vod_placement_assign(target, view->stored, error);
    for (size_t i = 0; ok && i < changes->count; i++) {
        const vod_change *change = &changes->items[i];
        ok = change->to == change->from ||
             vod_placement_set(target, change->cache, change->video, change->to, error);
    }
    return ok;
}

bool vod_budget_cut(const vod_view *view, const vod_demand *demand, double budget_bytes,
                    vod_placement *target, vod_error *error) {
    vod_changes changes = {0};
    bool ok = vod_changes_list(&changes, view, target, demand, error);
    cut work = {.view = view,
                .raises = vod_alloc(changes.count, sizeof *work.raises, error),
                .pools = vod_alloc(vod_view_pools(view), sizeof *work.pools, error)};
    ok = ok && work.raises && work.pools;
    if (ok) {
        sort_steps(&work, &changes);
        ok = (!vod_view_cancelled(view) || vod_interrupted(error)) && open_pools(&work, error);
    }
    if (ok) {
        charge_for_room(&work);
        spend(&work, budget_bytes);
        for (size_t i = 0; i < changes.count; i++)
            work.raises[i].change->to = work.raises[i].fraction;
        ok = (!vod_view_cancelled(view) || vod_interrupted(error)) &&
             apply(view, &changes, target, error);
    }
    free(work.raises);
    free(work.pools);
    free(changes.items);
    return ok;
}
