#include "placement/limits/rounding.h"

#include "model/support/arena.h"
#include "model/support/random.h"
#include "placement/capacity.h"

#include <math.h>

/* Of a stripe: remainders closer than this are equal, and one as small as this is none. */
#define CLOSE 1e-9

typedef struct {
    double remainder, rounded_up;
    vod_video video;
    vod_cache cache;
    bool stored; /* rounding it up would cost no fill */
} candidate;

typedef struct {
    double freed_bytes, spare_bytes; /* by rounding down; left unused by the placement */
} pool;

typedef struct {
    const vod_view *view;
    vod_arena arena;
    pool *pools;
    candidate *candidates;
    size_t count, room;
} rounding;

/* Ties are scattered, so that an even fraction does not end up on the same videos in every cache.
 */
static int largest_first(const void *left, const void *right) {
    const candidate *a = left, *b = right;
    if (a->remainder != b->remainder)
        return a->remainder > b->remainder ? -1 : 1;
    if (a->stored != b->stored)
        return b->stored - a->stored;
    const uint64_t a_lot = vod_mix((uint64_t)a->video << 32 | a->cache);
    const uint64_t b_lot = vod_mix((uint64_t)b->video << 32 | b->cache);
    return (a_lot > b_lot) - (a_lot < b_lot);
}

static pool *pool_of(const rounding *work, vod_cache cache) {
    return &work->pools[vod_pool_of(work->view, cache)];
}

static bool round_down(rounding *work, vod_placement *placement, vod_video video,
                       vod_error *error) {
    const vod_view *view = work->view;
    const double stripes = view->stripes;
    for (uint32_t i = vod_placement_holders(placement, video).count; i-- > 0;) {
        const vod_share share = vod_holders_at(vod_placement_holders(placement, video), i);
        const double whole = floor(share.fraction * stripes + CLOSE);
        const double remainder = share.fraction * stripes - whole,
                     rounded_up = (whole + 1) / stripes;
        if (whole / stripes != share.fraction &&
            !vod_placement_set(placement, share.cache, video, whole / stripes, error))
            return false;
        if (remainder <= CLOSE)
            continue;
        if (!VOD_ARENA_RESERVE(&work->arena, work->candidates, work->room, work->count + 1, error))
            return false;
        work->candidates[work->count++] =
            (candidate){round(remainder / CLOSE), rounded_up, video, share.cache,
                        vod_placement_get(view->stored, share.cache, video) >= rounded_up};
        pool_of(work, share.cache)->freed_bytes +=
            remainder * view->catalog->size_bytes[video] / stripes;
    }
    return true;
}

/* Spare room makes up for at most half a stripe, so a placement grows by no more than rounding. */
static bool round_up(const rounding *work, vod_placement *placement, vod_error *error) {
    if (work->count > 1)
        qsort(work->candidates, work->count, sizeof *work->candidates, largest_first);
    for (size_t i = 0; i < work->count; i++) {
        const candidate *at = &work->candidates[i];
        pool *in = pool_of(work, at->cache);
        const double bytes = work->view->catalog->size_bytes[at->video] / work->view->stripes;
        if (bytes * (1 - CLOSE) > in->freed_bytes + fmin(in->spare_bytes, bytes / 2))
            continue;
        in->freed_bytes -= bytes;
        if (!vod_placement_set(placement, at->cache, at->video, at->rounded_up, error))
            return false;
    }
    return true;
}

bool vod_round_to_stripes(const vod_view *view, vod_placement *placement, bool only_down,
                          vod_error *error) {
    if (view->stripes == 0)
        return true;
    rounding work = {view};
    const uint32_t caches = vod_topology_caches(view->topology);
    double *bytes = vod_arena_alloc(&work.arena, caches, sizeof *bytes, error);
    bool ok = VOD_ARENA_NEW(&work.arena, work.pools, vod_view_pools(view), error) && bytes;
    if (ok) {
        vod_stored_bytes(view, placement, bytes);
        for (uint32_t i = 0; i < vod_view_pools(view); i++)
            work.pools[i].spare_bytes = vod_view_pool_bytes(view, i);
        for (vod_cache cache = 0; cache < caches; cache++)
            pool_of(&work, cache)->spare_bytes -= bytes[cache];
    }
    for (vod_video video = 0; ok && video < view->catalog->count; video++)
        ok = round_down(&work, placement, video, error);
    ok = ok && (only_down || round_up(&work, placement, error));
    vod_arena_free(&work.arena);
    return ok;
}
