#include "model/placement.h"

#include "model/support/memory.h"

#include <string.h>

enum { WORD_BITS = 64 };

typedef struct {
    double everywhere;
    vod_share *shares;
    uint32_t count, room; /* count is 0 while `everywhere` is positive */
} row;

struct vod_placement {
    uint32_t caches, videos;
    row *rows;
    uint64_t *in_use; /* a bit for each row, set at least where it holds anything or has memory */
    bool changed;     /* since the last clearing */
    vod_error lost;   /* why a change since the last clearing was not made; VOD_OK if all were */
};

vod_placement *vod_placement_create(uint32_t caches, uint32_t videos, vod_error *error) {
    vod_placement *placement = vod_alloc(1, sizeof *placement, error);
    if (!placement)
        return NULL;
    *placement = (vod_placement){caches, videos, vod_alloc(videos, sizeof(row), error),
                                 vod_alloc(videos / WORD_BITS + 1, sizeof(uint64_t), error)};
    if (placement->rows && placement->in_use)
        return placement;
    free(placement->rows);
    free(placement->in_use);
    free(placement);
    return NULL;
}

void vod_placement_free(vod_placement *placement) {
    if (!placement)
        return;
    for (vod_video video = 0; video < placement->videos; video++)
        free(placement->rows[video].shares);
    free(placement->rows);
    free(placement->in_use);
    free(placement);
}

bool vod_placement_intact(const vod_placement *placement, vod_error *error) {
    if (placement->lost.status != VOD_OK)
        *error = placement->lost;
    return placement->lost.status == VOD_OK;
}

static bool lose(vod_placement *placement, const vod_error *error) {
    placement->lost = *error;
    return false;
}

static row *change(vod_placement *placement, vod_video video) {
    placement->in_use[video / WORD_BITS] |= UINT64_C(1) << video % WORD_BITS;
    placement->changed = true;
    return &placement->rows[video];
}

static inline bool seek_in_use(const vod_placement *placement, vod_video *video) {
    for (uint64_t at = *video; at < placement->videos; at += WORD_BITS - at % WORD_BITS) {
        const uint64_t bits = placement->in_use[at / WORD_BITS] >> at % WORD_BITS;
        if (bits) {
            *video = (vod_video)at + (vod_video)__builtin_ctzll(bits);
            return true;
        }
    }
    *video = placement->videos;
    return false;
}

bool vod_placement_seek(const vod_placement *placement, vod_video *video) {
    for (; seek_in_use(placement, video); ++*video)
        if (placement->rows[*video].count > 0 || placement->rows[*video].everywhere > 0)
            return true;
    return false;
}

void vod_placement_clear(vod_placement *placement) {
    placement->lost.status = VOD_OK;
    for (vod_video video = 0; placement->changed && seek_in_use(placement, &video); video++) {
        row *at = &placement->rows[video];
        /* A row in use keeps its memory for the next plan; one left idle gives it back. */
        if (at->count == 0) {
            free(at->shares);
            *at = (row){0};
            placement->in_use[video / WORD_BITS] ^= UINT64_C(1) << video % WORD_BITS;
        }
        at->count = 0;
    }
    placement->changed = false;
}

static bool reserve(row *at, uint32_t count, vod_error *error) {
    size_t room = at->room;
    const bool ok = VOD_RESERVE(at->shares, room, count, error);
    at->room = (uint32_t)room;
    return ok;
}

bool vod_placement_assign(vod_placement *to, const vod_placement *from, vod_error *error) {
    if (to == from)
        return vod_placement_intact(from, error);
    vod_placement_clear(to);
    if (!vod_placement_intact(from, error) ||
        ((to->caches != from->caches || to->videos != from->videos) &&
         !vod_fail(error, "cannot assign a placement of other caches or videos")))
        return lose(to, error);
    for (vod_video video = 0; vod_placement_seek(from, &video); video++) {
        const row *source = &from->rows[video];
        row *target = change(to, video);
        target->everywhere = source->everywhere;
        if (source->count == 0)
            continue;
        if (!reserve(target, source->count, error))
            return lose(to, error);
        memcpy(target->shares, source->shares, source->count * sizeof *source->shares);
        target->count = source->count;
    }
    return true;
}

/* The last share whose cache is not above `cache`, or the first. The row is not empty. */
static vod_share *seek(const row *at, vod_cache cache) {
    vod_share *share = at->shares;
    for (uint32_t count = at->count; count > 1;) {
        const uint32_t half = count / 2;
        share += share[half].cache <= cache ? half : 0;
        count -= half;
    }
    return share;
}

static bool check(const vod_placement *placement, vod_cache cache, vod_video video, double fraction,
                  vod_error *error) {
    if (cache >= placement->caches)
        return vod_fail(error, "there is no cache number %u", cache);
    if (video >= placement->videos)
        return vod_fail(error, "there is no video number %u", video);
    if (!(fraction >= 0 && fraction <= 1))
        return vod_fail(error, "a stored fraction must be from 0 to 1, not %g", fraction);
    return true;
}

bool vod_placement_set(vod_placement *placement, vod_cache cache, vod_video video, double fraction,
                       vod_error *error) {
    if (!check(placement, cache, video, fraction, error))
        return lose(placement, error);
    row *at = change(placement, video);
    if (at->everywhere > 0) {
        if (fraction == at->everywhere)
            return true;
        if (!reserve(at, placement->caches, error))
            return lose(placement, error);
        for (; at->count < placement->caches; at->count++)
            at->shares[at->count] = (vod_share){at->count, at->everywhere};
        at->everywhere = 0;
    }
    uint32_t index = at->count;
    if (index > 0 && at->shares[index - 1].cache >= cache) {
        vod_share *share = seek(at, cache);
        index = (uint32_t)(share - at->shares) + (share->cache < cache);
        if (share->cache == cache) {
            share->fraction = fraction;
            if (fraction == 0)
                memmove(share, share + 1, (--at->count - index) * sizeof *share);
            return true;
        }
    }
    if (fraction == 0)
        return true;
    if (!reserve(at, at->count + 1, error))
        return lose(placement, error);
    for (uint32_t i = at->count++; i > index; i--)
        at->shares[i] = at->shares[i - 1];
    at->shares[index] = (vod_share){cache, fraction};
    return true;
}

bool vod_placement_set_everywhere(vod_placement *placement, vod_video video, double fraction,
                                  vod_error *error) {
    if (!check(placement, 0, video, fraction, error))
        return lose(placement, error);
    row *at = change(placement, video);
    at->everywhere = fraction;
    at->count = 0;
    return true;
}

double vod_placement_get(const vod_placement *placement, vod_cache cache, vod_video video) {
    const row *at = &placement->rows[video];
    if (at->count == 0)
        return at->everywhere;
    const vod_share *share = at->count == placement->caches ? &at->shares[cache] : seek(at, cache);
    return share->cache == cache ? share->fraction : 0;
}

vod_holders vod_placement_holders(const vod_placement *placement, vod_video video) {
    const row *at = &placement->rows[video];
    return (vod_holders){at->everywhere > 0 ? placement->caches : at->count, at->everywhere,
                         at->shares};
}

bool vod_placement_same(const vod_placement *one, const vod_placement *other, vod_video video) {
    const row *a = &one->rows[video], *b = &other->rows[video];
    if (a->everywhere < b->everywhere) {
        a = &other->rows[video];
        b = &one->rows[video];
    }
    bool same = a->everywhere > 0 ? a->everywhere == b->everywhere || b->count == one->caches
                                  : a->count == b->count;
    for (uint32_t i = 0; same && i < b->count; i++)
        same = a->everywhere > 0 ? a->everywhere == b->shares[i].fraction
                                 : a->shares[i].cache == b->shares[i].cache &&
                                       a->shares[i].fraction == b->shares[i].fraction;
    return same;
}

double vod_placement_copies(const vod_placement *placement, vod_video video) {
    const row *at = &placement->rows[video];
    double copies = at->everywhere * placement->caches;
    for (uint32_t i = 0; i < at->count; i++)
        copies += at->shares[i].fraction;
    return copies;
}

double vod_placement_served(const vod_placement *placement, vod_video video, const vod_cache *links,
                            uint32_t link_count) {
    double sum = 0;
    for (uint32_t i = 0; i < link_count; i++)
        sum += vod_placement_get(placement, links[i], video);
    return sum >= VOD_WHOLE ? 1 : sum;
}
