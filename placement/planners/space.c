#include "placement/planners/space.h"

#include "placement/solvers/heap.h"

#include <math.h>

bool vod_space_plan(const vod_view *view, vod_placement *target, vod_space_filler *fill, void *self,
                    vod_error *error) {
    vod_arena scratch = {0};
    vod_space space = {view, target, &scratch, vod_topology_caches(view->topology)};
    double least = INFINITY;
    for (vod_cache cache = 0; cache < space.caches; cache++) {
        space.up += view->cache_up[cache];
        const double bytes = vod_view_cache_bytes(view, cache);
        space.roomiest = fmax(space.roomiest, bytes);
        least = bytes > 0 ? fmin(least, bytes) : least;
    }
    space.unequal = view->cache_capacity_bytes && !view->pooled;
    space.slack =
        1e-10 * (view->pooled ? vod_view_pool_bytes(view, 0) : fmin(least, space.roomiest));
    if (VOD_ARENA_NEW(&scratch, space.room, space.caches, error))
        vod_space_clear(&space);
    const bool ok = space.room && fill(self, &space, error);
    vod_arena_free(&scratch);
    return ok;
}

void vod_space_clear(vod_space *space) {
    const vod_view *view = space->view;
    vod_placement_clear(space->target);
    double bytes = 0;
    for (vod_cache cache = 0; cache < space->caches; cache++) {
        space->room[cache] = view->cache_up[cache] ? vod_view_cache_bytes(view, cache) : 0;
        bytes += space->room[cache];
    }
    space->pool = view->cache_capacity_bytes ? bytes : space->up * view->capacity_bytes;
}

double vod_space_largest(const vod_space *space) {
    if (space->view->pooled)
        return space->pool;
    double bytes = 0;
    for (vod_cache cache = 0; cache < space->caches; cache++)
        bytes = VOD_MAX(bytes, space->room[cache]);
    return bytes;
}

double vod_space_common(const vod_space *space) {
    double bytes = space->up > 0 ? space->pool / space->up : 0;
    for (vod_cache cache = 0; !space->view->pooled && cache < space->caches; cache++)
        if (space->view->cache_up[cache])
            bytes = VOD_MIN(bytes, space->room[cache]);
    return bytes;
}

/* Adds `sign` times the video's bytes in `placement` to the room. */
static void account(vod_space *space, const vod_placement *placement, vod_video video,
                    double sign) {
    const vod_holders holders = vod_placement_holders(placement, video);
    const double size = sign * space->view->catalog->size_bytes[video];
    double total = 0;
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_share share = vod_holders_at(holders, i);
        space->room[share.cache] += share.fraction * size;
        total += share.fraction;
    }
    space->pool += total * size;
}

bool vod_space_set(vod_space *space, vod_cache cache, vod_video video, double fraction,
                   vod_error *error) {
    const double bytes = (fraction - vod_placement_get(space->target, cache, video)) *
                         space->view->catalog->size_bytes[video];
    space->room[cache] -= bytes;
    space->pool -= bytes;
    return vod_placement_set(space->target, cache, video, fraction, error);
}

bool vod_space_spread(vod_space *space, vod_video video, double fraction, vod_error *error) {
    account(space, space->target, video, 1);
    const bool all_up = space->up == space->caches;
    bool ok = vod_placement_set_everywhere(space->target, video, all_up ? fraction : 0, error);
    for (vod_cache cache = 0; ok && !all_up && cache < space->caches; cache++)
        ok = !space->view->cache_up[cache] ||
             vod_placement_set(space->target, cache, video, fraction, error);
    account(space, space->target, video, -1);
    return ok;
}

double vod_space_spread_in(const vod_space *space, const vod_placement *placement,
                           vod_video video) {
    const vod_holders holders = vod_placement_holders(placement, video);
    if (holders.everywhere > 0 || holders.count == 0 || holders.count < space->up)
        return holders.everywhere;
    double fraction = 1;
    for (uint32_t i = 0; i < holders.count; i++)
        fraction = VOD_MIN(fraction, holders.shares[i].fraction);
    return fraction;
}

static bool raise_everywhere(vod_space *space, vod_video video, double fraction, bool whole,
                             vod_error *error) {
    const double size = space->view->catalog->size_bytes[video];
    for (vod_cache cache = 0; cache < space->caches; cache++) {
        const double held = vod_placement_get(space->target, cache, video);
        const bool fits = vod_space_fits(space, cache, (fraction - held) * size);
        if (held < fraction && (fits || (!whole && space->room[cache] > space->slack)) &&
            !vod_space_set(space, cache, video, fits ? fraction : held + space->room[cache] / size,
                           error))
            return false;
    }
    return true;
}

bool vod_space_top_up(vod_space *space, const double *popularity, double fraction, bool whole,
                      vod_error *error) {
    const vod_view *view = space->view;
    vod_candidate *heap =
        vod_arena_alloc(space->scratch, (size_t)view->catalog->count + 1, sizeof *heap, error);
    if (!heap)
        return false;
    size_t count = 0;
    for (vod_video video = 0; video < view->catalog->count; video++) {
        const bool stored = vod_placement_holders(view->stored, video).count > 0;
        heap[count] = (vod_candidate){vod_rank(popularity[video], stored, ~video), video};
        count += popularity[video] > 0;
    }
    vod_heap_order(heap, count);
    for (double largest = vod_space_largest(space); count > 0 && largest > space->slack;
         vod_heap_pop(heap, count--)) {
        if (whole && view->catalog->size_bytes[heap[0].item] > largest + space->slack)
            continue;
        if (vod_view_cancelled(view))
            return vod_interrupted(error);
        if (!raise_everywhere(space, heap[0].item, fraction, whole, error))
            return false;
        largest = vod_space_largest(space);
    }
    return true;
}

bool vod_space_revert(vod_space *space, vod_video video, vod_error *error) {
    const vod_placement *stored = space->view->stored;
    const double size = space->view->catalog->size_bytes[video];
    const vod_holders holders = vod_placement_holders(stored, video);
    const double more =
        vod_placement_copies(stored, video) - vod_placement_copies(space->target, video);
    if (space->view->pooled && more * size > space->pool + space->slack)
        return true;
    for (uint32_t i = 0; !space->view->pooled && i < holders.count; i++) {
        const vod_share share = vod_holders_at(holders, i);
        const double raised = share.fraction - vod_placement_get(space->target, share.cache, video);
        if (!vod_space_fits(space, share.cache, raised * size))
            return true;
    }
    bool ok = vod_space_spread(space, video, holders.everywhere, error);
    for (uint32_t i = 0; ok && holders.everywhere == 0 && i < holders.count; i++)
        ok =
            vod_space_set(space, holders.shares[i].cache, video, holders.shares[i].fraction, error);
    return ok;
}

static bool keep_fractions(vod_space *space, vod_video video, double stored, vod_error *error) {
    const double held = vod_space_spread_in(space, space->target, video);
    if (held >= stored || (held == 0 && vod_placement_holders(space->target, video).count > 0))
        return true;
    const double size = space->view->catalog->size_bytes[video], bytes = vod_space_common(space);
    const double slack = space->slack / (space->view->pooled ? space->up : 1);
    if ((stored - held) * size <= bytes + slack)
        return vod_space_spread(space, video, stored, error);
    return bytes <= slack || vod_space_spread(space, video, held + bytes / size, error);
}

static bool keep_copies(vod_space *space, vod_video video, vod_error *error) {
    const vod_holders held = vod_placement_holders(space->target, video);
    if ((held.count > 0 && vod_holders_at(held, 0).fraction < 1) ||
        vod_placement_same(space->target, space->view->stored, video))
        return true;
    const vod_holders holders = vod_placement_holders(space->view->stored, video);
    const double size = space->view->catalog->size_bytes[video];
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_share share = vod_holders_at(holders, i);
        if (share.fraction == 1 && vod_space_fits(space, share.cache, size) &&
            !vod_space_set(space, share.cache, video, 1, error))
            return false;
    }
    return true;
}

bool vod_space_keep_leftovers(vod_space *space, vod_error *error) {
    const vod_view *view = space->view;
    for (vod_video video = 0;
         space->pool > space->slack && vod_placement_seek(view->stored, &video); video++) {
        const double spread = vod_space_spread_in(space, view->stored, video);
        if (!(spread > 0 && spread < 1 ? keep_fractions(space, video, spread, error)
                                       : keep_copies(space, video, error)))
            return false;
    }
    return true;
}
