#include "placement/fill_aware/auction.h"

#include <math.h>

typedef struct {
    vod_bid *bids; /* in order of arrival */
    size_t count, room;
    double bytes, capacity_bytes, floor;
} store;

typedef struct {
    double price, bytes;
} lot;

struct vod_auction {
    vod_arena *arena;
    const vod_view *view;
    store *stores;
    uint32_t store_count;
    double lowest_floor;
    lot *lots;
    size_t lot_room;
};

vod_auction *vod_auction_create(vod_arena *arena, const vod_view *view, vod_error *error) {
    vod_auction *auction = vod_arena_alloc(arena, 1, sizeof *auction, error);
    if (!auction)
        return NULL;
    const uint32_t count = vod_view_pools(view);
    *auction = (vod_auction){arena, view, .store_count = count};
    VOD_ARENA_NEW(arena, auction->stores, count, error);
    return arena->failed ? NULL : auction;
}

void vod_auction_open(vod_auction *auction) {
    auction->lowest_floor = -1;
    for (uint32_t i = 0; i < auction->store_count; i++) {
        store *at = &auction->stores[i];
        *at = (store){at->bids, 0, at->room, 0, vod_view_pool_bytes(auction->view, i), -1};
        at->floor = at->capacity_bytes > 0 ? -1 : INFINITY;
    }
}

static double bytes_of(const vod_auction *auction, const vod_bid *bid) {
    return (bid->to - bid->from) * auction->view->catalog->size_bytes[bid->video];
}

static void swap(lot *a, lot *b) {
    const lot held = *a;
    *a = *b;
    *b = held;
}

/* Quickselect by weight: the price at which `room` runs out. Leaves in `room` what the bids at
 * exactly that price have to share. */
static double clearing_price(lot *lots, size_t count, double *room) {
    for (;;) {
        const double price = lots[count / 2].price;
        double above_bytes = 0, equal_bytes = 0;
        size_t above = 0, below = count;
        for (size_t i = 0; i < below;)
            if (lots[i].price > price) {
                above_bytes += lots[i].bytes;
                swap(&lots[i++], &lots[above++]);
            } else if (lots[i].price < price)
                swap(&lots[i], &lots[--below]);
            else
                equal_bytes += lots[i++].bytes;
        if (above > 0 && above_bytes >= *room) {
            count = above;
            continue;
        }
        *room -= above_bytes;
        if (equal_bytes >= *room || below == count)
            return price;
        *room -= equal_bytes;
        lots += below;
        count -= below;
    }
}

static bool sift_store(vod_auction *auction, store *at, vod_error *error) {
    /* A store that was filled to the brim adds up to its capacity only to within rounding. */
    const double slack = 1e-11 * at->capacity_bytes;
    if (at->count == 0 || at->bytes < at->capacity_bytes - slack)
        return true;
    if (!VOD_ARENA_RESERVE(auction->arena, auction->lots, auction->lot_room, at->count, error))
        return false;
    for (size_t i = 0; i < at->count; i++)
        auction->lots[i] = (lot){at->bids[i].price, bytes_of(auction, &at->bids[i])};
    double room = at->capacity_bytes - slack;
    at->floor = clearing_price(auction->lots, at->count, &room);
    room += slack;
    size_t kept = 0;
    for (size_t i = 0; i < at->count; i++) {
        vod_bid bid = at->bids[i];
        if (bid.price < at->floor || (bid.price == at->floor && room <= slack))
            continue;
        if (bid.price == at->floor) {
            const double bytes = bytes_of(auction, &bid);
            if (bytes > room + slack)
                bid.to = bid.from + (bid.to - bid.from) * (room / bytes);
            room -= bytes;
        }
        at->bids[kept++] = bid;
    }
    at->count = kept;
    at->bytes = at->capacity_bytes;
    return true;
}

static void find_lowest_floor(vod_auction *auction) {
    auction->lowest_floor = INFINITY;
    for (uint32_t i = 0; i < auction->store_count; i++)
        auction->lowest_floor = fmin(auction->lowest_floor, auction->stores[i].floor);
}

bool vod_auction_sift(vod_auction *auction, vod_error *error) {
    for (uint32_t i = 0; i < auction->store_count; i++)
        if (!sift_store(auction, &auction->stores[i], error))
            return false;
    find_lowest_floor(auction);
    return true;
}

static store *store_of(const vod_auction *auction, vod_cache cache) {
    return &auction->stores[auction->view->pooled ? 0 : cache];
}

double vod_auction_floor(const vod_auction *auction, vod_cache cache) {
    return cache == VOD_NONE ? auction->lowest_floor : store_of(auction, cache)->floor;
}

bool vod_auction_bid(vod_auction *auction, vod_bid bid, vod_error *error) {
    store *at = store_of(auction, bid.cache);
    if (bid.price <= at->floor)
        return true;
    if (!VOD_ARENA_RESERVE(auction->arena, at->bids, at->room, at->count + 1, error))
        return false;
    at->bids[at->count++] = bid;
    at->bytes += bytes_of(auction, &bid);
    if (at->bytes < 2 * at->capacity_bytes)
        return true;
    const bool was_lowest = at->floor <= auction->lowest_floor;
    if (!sift_store(auction, at, error))
        return false;
    if (was_lowest)
        find_lowest_floor(auction);
    return true;
}

/* The same fraction in every cache is quicker to keep and to look up as one number. */
static bool level(vod_placement *placement, uint32_t caches, vod_video video, vod_error *error) {
    const vod_holders holders = vod_placement_holders(placement, video);
    if (holders.count < caches)
        return true;
    for (uint32_t i = 1; i < caches; i++)
        if (holders.shares[i].fraction != holders.shares[0].fraction)
            return true;
    return vod_placement_set_everywhere(placement, video, holders.shares[0].fraction, error);
}

bool vod_auction_close(vod_auction *auction, vod_placement *placement, vod_error *error) {
    bool ok = vod_auction_sift(auction, error);
    vod_placement_clear(placement);
    for (const store *at = auction->stores; at < auction->stores + auction->store_count; at++)
        for (size_t i = 0; ok && i < at->count; i++) {
            const vod_bid *bid = &at->bids[i];
            if (i + 1 == at->count || bid[1].from == 0)
                ok = vod_placement_set(placement, bid->cache, bid->video, bid->to, error);
        }
    const uint32_t caches = vod_topology_caches(auction->view->topology);
    for (vod_video video = 0; ok && video < auction->view->catalog->count; video++)
        ok = level(placement, caches, video, error);
    return ok;
}
