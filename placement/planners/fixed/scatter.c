#include "placement/planners/fixed/scatter.h"

#include "model/support/random.h"
#include "placement/solvers/heap.h"

#include <math.h>

/* A share this close to a whole number of copies is that number. */
#define ROUNDING 1e-7

typedef struct {
    vod_video video;
    uint32_t copies; /* that it gets in any case */
    double odds;     /* of one more */
    bool drawn;      /* the dependent rounding gives it that one */
    vod_cache spare; /* where that one is stored already, or VOD_NONE */
} claim;

typedef struct {
    vod_space *space;
    claim *claims;
    vod_candidate *order; /* of the claims, and as much room for sorting them */
    size_t count;
    vod_candidate *caches; /* those that are up: a heap, with the most room on top */
    double *spare_bytes;   /* by cache: stored copies that rounding up could keep */
    double *firm_bytes;    /* by cache: copies that no longer give way */
    double largest_bytes;  /* no cache has more room */
    vod_random random;
} scattering;

/* One uniform draw rounds all videos (the paper's U), so the errors cancel. */
static void round_shares(scattering *work, const double *shares) {
    const vod_catalog *catalog = work->space->view->catalog;
    double carry = vod_random_uniform(&work->random);
    bool empty = true;
    for (vod_video video = 0; video < catalog->count; video++) {
        if (shares[video] <= 0)
            continue;
        const double copies = shares[video] * work->space->up, whole = floor(copies + ROUNDING);
        const double odds = copies - whole > ROUNDING ? copies - whole : 0;
        carry += odds;
        work->claims[work->count++] = (claim){video, (uint32_t)whole, odds, carry >= 1, VOD_NONE};
        carry -= carry >= 1;
        empty = empty && vod_placement_holders(work->space->view->stored, video).count == 0;
    }
    /* Dealt together with the others, the extra copies are sure to find a cache (Gale-Ryser). */
    for (claim *at = work->claims; empty && catalog->alike && at < work->claims + work->count; at++)
        if (at->drawn)
            *at = (claim){at->video, at->copies + 1, .spare = VOD_NONE};
}

/* A video with too many copies loses them from a point of its own, so no cache is favoured. */
static bool keep_stored(scattering *work, claim *at, vod_error *error) {
    vod_space *space = work->space;
    const vod_holders holders = vod_placement_holders(space->view->stored, at->video);
    const double size = space->view->catalog->size_bytes[at->video];
    const uint64_t start = holders.count > at->copies ? vod_mix(at->video) % holders.count : 0;
    for (uint32_t i = 0, kept = 0; i < holders.count; i++) {
        const vod_cache cache =
            vod_holders_at(holders, (uint32_t)((start + i) % holders.count)).cache;
        if (kept++ == at->copies) {
            at->spare = at->odds > 0 ? cache : VOD_NONE;
            work->spare_bytes[cache] += at->odds > 0 ? size : 0;
            break;
        }
        if (vod_space_fits(space, cache, size) && !vod_space_set(space, cache, at->video, 1, error))
            return false;
    }
    return true;
}

static uint64_t cache_rank(scattering *work, vod_cache cache) {
    const vod_space *space = work->space;
    const double used = space->roomiest - space->room[cache] + work->spare_bytes[cache];
    return ~vod_rank(fmax(0, used), false, (uint32_t)vod_random_bits(&work->random));
}

static void rank_caches(scattering *work) {
    const vod_space *space = work->space;
    for (vod_cache cache = 0, count = 0; cache < space->caches; cache++)
        if (space->view->cache_up[cache])
            work->caches[count++] = (vod_candidate){cache_rank(work, cache), cache};
    vod_heap_order(work->caches, space->up);
    work->largest_bytes = vod_space_largest(space);
}

/* Adds copies to the roomiest caches that lack the video and have room, until it has `copies`. */
static bool deal(scattering *work, vod_video video, uint32_t copies, vod_error *error) {
    vod_space *space = work->space;
    const double size = space->view->catalog->size_bytes[video];
    uint32_t held = vod_placement_holders(space->target, video).count, left = space->up;
    if (size > work->largest_bytes + space->slack)
        return true;
    for (; held < copies && left > 0; left--) {
        const vod_cache cache = work->caches[0].item;
        vod_heap_pop(work->caches, left);
        if (!vod_space_fits(space, cache, size) ||
            vod_placement_get(space->target, cache, video) > 0)
            continue;
        if (!vod_space_set(space, cache, video, 1, error))
            return false;
        work->caches[left - 1].rank = cache_rank(work, cache);
        held++;
    }
    if (left == 0)
        work->largest_bytes = vod_space_largest(space);
    for (; left < space->up; left++)
        vod_heap_push(work->caches, left);
    return true;
}

/* Where no cache has room for a copy, the least popular of the `waiting` claims give way. */
static bool displace(scattering *work, const claim *at, size_t waiting, vod_error *error) {
    vod_space *space = work->space;
    const double size = space->view->catalog->size_bytes[at->video];
    uint32_t held = vod_placement_holders(space->target, at->video).count;
    const uint32_t before = held;
    for (uint32_t i = 0; held < at->copies && i < space->up; i++) {
        const vod_cache cache = work->caches[i].item;
        if (work->firm_bytes[cache] + size >
                vod_view_cache_bytes(space->view, cache) + space->slack ||
            vod_placement_get(space->target, cache, at->video) > 0)
            continue;
        for (size_t j = 0; j < waiting && !vod_space_fits(space, cache, size); j++) {
            const claim *other = &work->claims[work->order[work->count - 1 - j].item];
            if (other->copies > 0 && !vod_space_set(space, cache, other->video, 0, error))
                return false;
        }
        if (!vod_space_fits(space, cache, size))
            continue;
        if (!vod_space_set(space, cache, at->video, 1, error))
            return false;
        held++;
    }
    if (held > before)
        rank_caches(work);
    return true;
}

static bool place_certain(scattering *work, const double *popularity, vod_error *error) {
    vod_space *space = work->space;
    for (uint32_t i = 0; i < work->count; i++) {
        work->order[i] = (vod_candidate){~vod_rank(popularity[work->claims[i].video], false, 0), i};
        if (!keep_stored(work, &work->claims[i], error))
            return false;
    }
    vod_candidates_sort(work->order, work->order + work->count, work->count);
    rank_caches(work);
    for (size_t i = 0; i < work->count; i++) {
        const claim *at = &work->claims[work->order[i].item];
        if (vod_view_cancelled(space->view))
            return vod_interrupted(error);
        if (!deal(work, at->video, at->copies, error) ||
            (!space->view->pooled && !displace(work, at, work->count - 1 - i, error)))
            return false;
        const vod_holders holders = vod_placement_holders(space->target, at->video);
        for (uint32_t j = 0; j < holders.count; j++)
            work->firm_bytes[vod_holders_at(holders, j).cache] +=
                space->view->catalog->size_bytes[at->video];
    }
    return true;
}

/* The room that is left goes to stored copies, then to those drawn, then by the odds. */
static bool round_up(scattering *work, vod_error *error) {
    vod_space *space = work->space;
    for (uint32_t i = 0; i < work->count; i++) {
        const claim *at = &work->claims[i];
        work->order[i] = (vod_candidate){~vod_rank(at->odds + at->drawn, false, 0), i};
    }
    vod_candidates_sort(work->order, work->order + work->count, work->count);
    for (size_t i = 0; i < work->count; i++) {
        const claim *at = &work->claims[work->order[i].item];
        if (at->spare != VOD_NONE &&
            vod_space_fits(space, at->spare, space->view->catalog->size_bytes[at->video]) &&
            !vod_space_set(space, at->spare, at->video, 1, error))
            return false;
    }
    memset(work->spare_bytes, 0, space->caches * sizeof *work->spare_bytes);
    rank_caches(work);
    for (size_t i = 0; i < work->count; i++) {
        const claim *at = &work->claims[work->order[i].item];
        if (at->odds > 0 && !deal(work, at->video, at->copies + 1, error))
            return false;
    }
    return true;
}

bool vod_scatter(vod_space *space, const double *shares, const double *popularity,
                 vod_error *error) {
    size_t claims = 0;
    for (vod_video video = 0; video < space->view->catalog->count; video++)
        claims += shares[video] > 0;
    scattering work = {space, .random = vod_random_stream(space->view->seed, "fixed-whole")};
    VOD_ARENA_NEW(space->scratch, work.claims, claims, error);
    VOD_ARENA_NEW(space->scratch, work.order, 2 * claims, error);
    VOD_ARENA_NEW(space->scratch, work.caches, space->caches, error);
    VOD_ARENA_NEW(space->scratch, work.spare_bytes, space->caches, error);
    VOD_ARENA_NEW(space->scratch, work.firm_bytes, space->caches, error);
    if (space->scratch->failed)
        return false;
    round_shares(&work, shares);
    return place_certain(&work, popularity, error) && round_up(&work, error);
}
