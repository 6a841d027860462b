/* A viewing takes min(1, the sum of its caches' fractions), which ties the caches together. To part
 * them, each set of links splits the whole video into quotas: what each cache has, plus an equal
 * part of what is missing. A cache is credited with min(fraction, quota). The credits never add up
 * to more than is served, and equal it for the draft, so a round of bids cannot lose by its own
 * estimate. Quotas start at 1/links, and grow towards whole copies where neighbours hold back. */
#include "placement/fill_aware/bidder.h"

#include <math.h>
#include <string.h>

/* Smaller raises are rounding. */
#define LEAST_RAISE 1e-10

/* Demand that a cache serves more of until its fraction reaches `quota`. */
typedef struct {
    double quota;
    double reach; /* a share of the video's new requests */
    double left;  /* what running viewings have yet to play */
} claim;

/* One running viewing at one of its caches. */
typedef struct {
    double quota, left;
    size_t next; /* at this cache: an index plus one, or 0 */
} viewer;

struct vod_bidder {
    vod_arena *arena;
    const vod_view *view;
    vod_audience *audience;
    vod_auction *auction;
    const vod_congestion *congestion;
    uint32_t caches;
    bool equal_links;
    vod_cache *links;
    claim *claims;
    viewer *viewers;
    size_t claim_room, viewer_room;
    /* By cache, for the video at hand; all zero between videos. */
    double *stored, *draft, *left;
    size_t *first_viewer;
    vod_cache *involved; /* the caches that hold it or have a viewer */
    bool *is_involved;
    uint32_t involved_count;
    /* For the video at hand. */
    const vod_outlook *outlook;
    double per_second[VOD_HORIZONS], soon[VOD_HORIZONS];
    bool level; /* peers and caches are alike, so that nothing beats a quota of 1/links */
};

vod_bidder *vod_bidder_create(vod_arena *arena, const vod_view *view, vod_audience *audience,
                              vod_auction *auction, const vod_congestion *congestion,
                              vod_error *error) {
    vod_bidder *bidder = vod_arena_alloc(arena, 1, sizeof *bidder, error);
    if (!bidder)
        return NULL;
    const uint32_t caches = vod_topology_caches(view->topology);
    const uint32_t links = vod_topology_max_links(view->topology);
    *bidder = (vod_bidder){arena,
                           view,
                           audience,
                           auction,
                           congestion,
                           caches,
                           .equal_links = links == vod_topology_min_links(view->topology)};
    VOD_ARENA_NEW(arena, bidder->links, links, error);
    VOD_ARENA_NEW(arena, bidder->stored, caches, error);
    VOD_ARENA_NEW(arena, bidder->draft, caches, error);
    VOD_ARENA_NEW(arena, bidder->left, caches, error);
    VOD_ARENA_NEW(arena, bidder->first_viewer, caches, error);
    VOD_ARENA_NEW(arena, bidder->involved, caches, error);
    VOD_ARENA_NEW(arena, bidder->is_involved, caches, error);
    return arena->failed ? NULL : bidder;
}

/* The saving for each second that a byte is held, net of its fill, over the best holding time.
 * A cache saves more by holding more only while it has bandwidth to spare. */
static double price_of(const vod_bidder *bidder, vod_cache cache, double reach, double left,
                       double fill) {
    const double open = cache == VOD_NONE ? 1 : bidder->congestion->open[cache];
    double best = -1;
    for (int i = 0; i < bidder->outlook->horizons->count; i++) {
        const double saving =
            open * (reach * bidder->outlook->plays[i] + left * bidder->soon[i]) - fill;
        best = VOD_MAX(best, saving * bidder->per_second[i]);
    }
    return best;
}

static bool worth_filling(const vod_bidder *bidder, vod_cache cache, double reach, double left) {
    const double price = price_of(bidder, cache, reach, left, 1);
    return price > 0 && price > vod_auction_floor(bidder->auction, cache);
}

static void involve(vod_bidder *bidder, vod_cache cache) {
    if (!bidder->is_involved[cache])
        bidder->involved[bidder->involved_count++] = cache;
    bidder->is_involved[cache] = true;
}

static void unpack(vod_bidder *bidder, vod_holders holders, double *fractions) {
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_share share = vod_holders_at(holders, i);
        fractions[share.cache] = share.fraction;
        involve(bidder, share.cache);
    }
}

/* With more than enough in the draft, the quotas shrink in proportion. A cache that
 * delivers less of what it holds than this one counts for that much less. */
static double quota_of(const vod_bidder *bidder, vod_cache cache, const vod_cache *links,
                       uint32_t count) {
    const double *delivered = bidder->congestion->delivered;
    double sum = 0;
    uint32_t up = 0;
    for (uint32_t i = 0; i < count; i++) {
        const double relative = delivered[links[i]] / delivered[cache];
        sum += bidder->draft[links[i]] * VOD_MIN(relative, 1);
        up += bidder->view->cache_up[links[i]];
    }
    if (fabs(sum - 1) < LEAST_RAISE)
        return bidder->draft[cache];
    return sum > 1 ? bidder->draft[cache] / sum : fmin(1, bidder->draft[cache] + (1 - sum) / up);
}

static bool seat_viewers(vod_bidder *bidder, vod_error *error) {
    size_t seated = 0;
    for (size_t i = 0; i < bidder->outlook->running_count; i++) {
        const vod_running *running = &bidder->outlook->running[i];
        const uint32_t count =
            vod_topology_links(bidder->view->topology, running->peer, bidder->links);
        if (!VOD_ARENA_RESERVE(bidder->arena, bidder->viewers, bidder->viewer_room, seated + count,
                               error))
            return false;
        for (uint32_t j = 0; j < count; j++) {
            const vod_cache cache = bidder->links[j];
            if (!bidder->view->cache_up[cache])
                continue;
            const double quota =
                bidder->level ? 1.0 / count : quota_of(bidder, cache, bidder->links, count);
            bidder->viewers[seated++] = (viewer){quota, running->left, bidder->first_viewer[cache]};
            bidder->first_viewer[cache] = seated;
            bidder->left[cache] += running->left;
            involve(bidder, cache);
        }
    }
    return VOD_ARENA_RESERVE(bidder->arena, bidder->claims, bidder->claim_room,
                             seated + VOD_LINK_SETS + 1, error);
}

/* Keeps the claims in rising order of quota. There are few distinct ones. */
static size_t add_claim(claim *claims, size_t count, claim fresh) {
    size_t at = 0;
    while (at < count && claims[at].quota < fresh.quota - LEAST_RAISE)
        at++;
    if (at < count && claims[at].quota <= fresh.quota + LEAST_RAISE) {
        claims[at].reach += fresh.reach;
        claims[at].left += fresh.left;
        return count;
    }
    memmove(claims + at + 1, claims + at, (count - at) * sizeof *claims);
    claims[at] = fresh;
    return count + 1;
}

static size_t list_claims(const vod_bidder *bidder, vod_cache cache, double reach) {
    if (bidder->level) {
        bidder->claims[0] = (claim){1.0 / vod_topology_max_links(bidder->view->topology), reach,
                                    bidder->left[cache]};
        return 1;
    }
    uint32_t set_count = 0;
    const vod_link_set *sets = vod_audience_links(bidder->audience, cache, &set_count);
    size_t count = 0;
    for (const vod_link_set *set = sets; set < sets + set_count; set++)
        count =
            add_claim(bidder->claims, count,
                      (claim){quota_of(bidder, cache, set->links, set->count), reach * set->share});
    for (size_t i = bidder->first_viewer[cache]; i > 0; i = bidder->viewers[i - 1].next)
        count = add_claim(bidder->claims, count,
                          (claim){bidder->viewers[i - 1].quota, 0, bidder->viewers[i - 1].left});
    for (size_t i = count; i-- > 1;) {
        bidder->claims[i - 1].reach += bidder->claims[i].reach;
        bidder->claims[i - 1].left += bidder->claims[i].left;
    }
    return count;
}

static bool bid_at(const vod_bidder *bidder, vod_cache cache, double reach, vod_error *error) {
    const double stored = bidder->stored[cache];
    if (!bidder->view->cache_up[cache] ||
        (stored == 0 && !worth_filling(bidder, cache, reach, bidder->left[cache])))
        return true;
    const size_t count = list_claims(bidder, cache, reach);
    vod_bid bid = {bidder->outlook->video, cache};
    for (const claim *at = bidder->claims; at < bidder->claims + count; at++) {
        const double kept = at->quota > stored - LEAST_RAISE ? stored : at->quota;
        if (kept > bid.to) {
            bid = (vod_bid){bid.video, cache, bid.to, kept,
                            price_of(bidder, cache, at->reach, at->left, 0)};
            if (!vod_auction_bid(bidder->auction, bid, error))
                return false;
        }
        if (at->quota < bid.to + LEAST_RAISE)
            continue;
        if (!worth_filling(bidder, cache, at->reach, at->left))
            return true;
        bid = (vod_bid){bid.video, cache, bid.to, at->quota,
                        price_of(bidder, cache, at->reach, at->left, 1)};
        if (!vod_auction_bid(bidder->auction, bid, error))
            return false;
    }
    /* What serves nobody stays while its room is not wanted. */
    return stored <= bid.to ||
           vod_auction_bid(bidder->auction, (vod_bid){bid.video, cache, bid.to, stored, 0}, error);
}

static int by_cache(const void *left, const void *right) {
    const vod_cache *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

static bool bid_everywhere(vod_bidder *bidder, const double *reach, double most, vod_error *error) {
    const bool all =
        bidder->involved_count > bidder->caches / 8 || worth_filling(bidder, VOD_NONE, most, 0);
    if (!all && bidder->view->pooled)
        qsort(bidder->involved, bidder->involved_count, sizeof *bidder->involved, by_cache);
    for (uint32_t i = 0; i < (all ? bidder->caches : bidder->involved_count); i++) {
        const vod_cache cache = all ? i : bidder->involved[i];
        if (!bid_at(bidder, cache, reach[cache], error))
            return false;
    }
    return true;
}

bool vod_bidder_bid(vod_bidder *bidder, const vod_outlook *outlook, const vod_placement *draft,
                    vod_error *error) {
    const vod_view *view = bidder->view;
    const double length = vod_seconds(view->catalog->length[outlook->video]);
    bidder->outlook = outlook;
    for (int i = 0; i < outlook->horizons->count; i++) {
        bidder->per_second[i] = 1 / outlook->horizons->seconds[i];
        bidder->soon[i] = VOD_MIN(1, outlook->horizons->seconds[i] / length);
    }
    double most = 0;
    const double *reach = vod_audience_reach(bidder->audience, outlook->video, &most);
    const vod_holders stored = vod_placement_holders(view->stored, outlook->video);
    if (stored.count == 0 && !worth_filling(bidder, VOD_NONE, most, (double)outlook->running_count))
        return true;
    bidder->level = bidder->equal_links && vod_audience_is_even(bidder->audience) &&
                    !memchr(view->cache_up, false, bidder->caches) &&
                    (view->pooled || !view->cache_capacity_bytes) && !bidder->congestion->any;
    unpack(bidder, stored, bidder->stored);
    if (!bidder->level)
        unpack(bidder, vod_placement_holders(draft, outlook->video), bidder->draft);
    const bool ok = seat_viewers(bidder, error) && bid_everywhere(bidder, reach, most, error);
    for (uint32_t i = 0; i < bidder->involved_count; i++) {
        const vod_cache cache = bidder->involved[i];
        bidder->stored[cache] = bidder->draft[cache] = bidder->left[cache] = 0;
        bidder->first_viewer[cache] = 0;
        bidder->is_involved[cache] = false;
    }
    bidder->involved_count = 0;
    return ok;
}
