/* Prices move all the time, and are not followed. One that has risen is found out when its stock is
 * about to go. Those that have fallen are found by pricing the whole shelf, as often as the raises
 * that are asked of it pay for. */
#include "placement/fill_aware/shelves.h"

#include "placement/capacity.h"

#include <math.h>

/* A shelf is priced afresh when raises have been asked for this share of its stocks. */
#define STALE_SHARE 0.5
/* The cheapest stock may go although its price has risen by this factor, since the next has risen
 * too as a rule. It saves going through all that are about as cheap. */
#define NEAR_ENOUGH 1.25
/* A pool with less than this share free is full: what is left is mostly too small to use. */
#define ROOM_SHARE 0.01
/* Sums of bytes may be off by this share of a capacity; the host allows more. */
#define ROUNDING 1e-11
/* When a shelf is priced, memory is fetched in steps of so many stocks ahead. */
#define LOOK_AHEAD ((size_t)6)

typedef struct {
    double price;
    vod_priced *item;
} tag;

/* A binary heap, with the lowest price first. */
typedef struct vod_shelf {
    tag *tags;
    size_t count, room;
    double asked; /* raises, since it was priced */
} shelf;

void vod_shelves_open(vod_shelves *shelves, vod_arena *arena, vod_appraiser *appraiser,
                      vod_error *error) {
    *shelves = (vod_shelves){arena, appraiser, appraiser->host};
    VOD_ARENA_NEW(arena, shelves->by_pool, vod_view_pools(appraiser->view), error);
    // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers
    VOD_ARENA_NEW(arena, shelves->aside, 2 * (size_t)vod_topology_caches(appraiser->view->topology),
                  error);
}

static void place(shelf *on, size_t at, tag moved) {
    on->tags[at] = moved;
    moved.item->place = (uint32_t)at + 1;
}

static void sink(shelf *on, size_t at, tag moved) {
    for (size_t child = 0; (child = 2 * at + 1) < on->count; at = child) {
        child += on->tags[VOD_MIN(child + 1, on->count - 1)].price < on->tags[child].price;
        if (on->tags[child].price >= moved.price)
            break;
        place(on, at, on->tags[child]);
    }
    place(on, at, moved);
}

static void settle(shelf *on, size_t at, tag moved) {
    for (; at > 0 && on->tags[(at - 1) / 2].price > moved.price; at = (at - 1) / 2)
        place(on, at, on->tags[(at - 1) / 2]);
    sink(on, at, moved);
}

static double below_top_slice(const vod_shelves *shelves, const vod_stock *stock) {
    const double quota = shelves->appraiser->coverage.quota;
    return stock->fraction < quota + VOD_SLIVER
               ? 0
               : quota * floor((stock->fraction - VOD_SLIVER) / quota);
}

static tag appraise(const vod_shelves *shelves, vod_priced *item, double floor) {
    const vod_piece piece = vod_stock_piece(shelves->host, &item->stock);
    const vod_lot lot = {&piece,
                         item->stock.copy.cache,
                         below_top_slice(shelves, &item->stock),
                         item->stock.fraction,
                         .joined = true,
                         .floor = floor};
    return (tag){vod_appraiser_price(shelves->appraiser, &lot, &item->awaited), item};
}

bool vod_shelves_put(vod_shelves *shelves, vod_priced *item, vod_error *error) {
    shelf *on = &shelves->by_pool[item->stock.copy.pool];
    const tag priced = appraise(shelves, item, on->count ? on->tags[0].price : 0);
    if (!item->place) {
        if (!VOD_ARENA_RESERVE(shelves->arena, on->tags, on->room, on->count + 1, error))
            return false;
        item->place = (uint32_t)++on->count;
        shelves->count++;
    }
    settle(on, item->place - 1, priced);
    return true;
}

void vod_shelves_take(vod_shelves *shelves, vod_priced *item) {
    shelf *on = &shelves->by_pool[item->stock.copy.pool];
    if (!item->place)
        return;
    shelves->count--;
    if (item->place <= --on->count)
        settle(on, item->place - 1, on->tags[on->count]);
    item->place = 0;
}

/* Warms the processor's cache for the stocks that come next on the way down a shelf. Segments
 * seldom need their rows. */
static void expect_below(const vod_shelves *shelves, const tag *at) {
    const vod_seats *seats = &shelves->host->seats;
    const vod_copy *next = &(at - LOOK_AHEAD)->item->stock.copy;
    const vod_copy *later = &(at - 2 * LOOK_AHEAD)->item->stock.copy;
    vod_stock_expect(&(at - 3 * LOOK_AHEAD)->item->stock);
    vod_appraiser_expect(shelves->appraiser, later->video);
    if (shelves->host->pieces->kind != VOD_WHOLE_VIDEOS)
        return;
    vod_copies_expect(&seats->rows, later->cache, later->video);
    vod_row_expect(vod_seats_row(seats, next->cache, next->video));
}

void vod_shelves_reprice(vod_shelves *shelves, uint32_t pool) {
    shelf *on = &shelves->by_pool[pool];
    on->asked = 0;
    for (size_t i = on->count; i-- > 0;) {
        if (i >= 3 * LOOK_AHEAD)
            expect_below(shelves, &on->tags[i]);
        on->tags[i] = appraise(shelves, on->tags[i].item, on->tags[0].price);
    }
    for (size_t i = on->count / 2; i-- > 0;)
        sink(on, i, on->tags[i]);
}

static double room_of(const vod_shelves *shelves, uint32_t pool) {
    const double room = vod_steward_room(shelves->host, pool);
    return fabs(room) > ROUNDING * shelves->host->pools[pool].used_bytes ? room : 0;
}

bool vod_shelves_has_room(const vod_shelves *shelves, vod_cache cache) {
    const uint32_t pool = vod_pool_of(shelves->appraiser->view, cache);
    return room_of(shelves, pool) > ROOM_SHARE * shelves->host->pools[pool].used_bytes;
}

double vod_shelves_floor(const vod_shelves *shelves, vod_cache cache) {
    const shelf *on = &shelves->by_pool[vod_pool_of(shelves->appraiser->view, cache)];
    return vod_shelves_has_room(shelves, cache) ? 0 : on->count ? on->tags[0].price : INFINITY;
}

/* Drops as much of the top slice as frees so many bytes. */
static bool lower(vod_shelves *shelves, vod_priced *item, double bytes, vod_error *error) {
    vod_stock *stock = &item->stock;
    const double less = VOD_MAX(2 * VOD_SLIVER, bytes / vod_copy_bytes(&stock->copy));
    const double to =
        vod_coverage_round_down(&shelves->appraiser->coverage,
                                VOD_MAX(below_top_slice(shelves, stock), stock->fraction - less));
    if (to == 0)
        vod_shelves_take(shelves, item);
    return vod_steward_lower(shelves->host, stock, to, error) &&
           (to == 0 || vod_shelves_put(shelves, item, error));
}

/* Tries to free so many bytes of what is priced lower, other than the `spared` piece and the
 * one that is passing. */
static bool make_room(vod_shelves *shelves, uint32_t pool, double bytes, double price,
                      uint32_t spared, vod_error *error) {
    shelf *on = &shelves->by_pool[pool];
    const double slack = ROUNDING * shelves->host->pools[pool].used_bytes;
    const uint32_t passing = shelves->host->fetch ? shelves->host->fetch->piece.number : VOD_NONE;
    size_t aside = 0;
    bool ok = true;
    for (double lacking = 0; ok && on->count > 0 && on->tags[0].price < price &&
                             (lacking = bytes - vod_steward_room(shelves->host, pool)) > slack;) {
        const tag top = on->tags[0];
        if (top.item->stock.copy.video == spared || top.item->stock.copy.video == passing) {
            shelves->aside[aside++] = top.item;
            vod_shelves_take(shelves, top.item);
            continue;
        }
        const tag fresh = appraise(shelves, top.item, top.price);
        if (fresh.price < price && fresh.price <= NEAR_ENOUGH * top.price)
            ok = lower(shelves, top.item, lacking, error);
        else
            sink(on, 0, fresh);
    }
    while (ok && aside > 0)
        ok = vod_shelves_put(shelves, shelves->aside[--aside], error);
    return ok;
}

bool vod_shelves_fit(vod_shelves *shelves, uint32_t pool, vod_error *error) {
    return make_room(shelves, pool, 0, INFINITY, VOD_NONE, error);
}

bool vod_shelves_raise(vod_shelves *shelves, const vod_lot *lot, double price, bool keep,
                       vod_error *error) {
    const vod_view *view = shelves->appraiser->view;
    const vod_coverage *coverage = &shelves->appraiser->coverage;
    const uint32_t pool = vod_pool_of(view, lot->cache);
    shelf *on = &shelves->by_pool[pool];
    const double size = lot->piece->bytes,
                 most = shelves->host->pools[pool].capacity_bytes * (1 + ROUNDING);
    const double wanted =
        vod_coverage_round_down(coverage, VOD_MIN(lot->to - lot->from, most / size));
    if (vod_steward_room(shelves->host, pool) < wanted * size &&
        ++on->asked > STALE_SHARE * (double)on->count) {
        shelves->repriced = (shelves->repriced + 1) % vod_view_pools(view);
        if (shelves->repriced == 0)
            vod_appraiser_refresh(shelves->appraiser);
        vod_shelves_reprice(shelves, pool);
    }
    if (!make_room(shelves, pool, wanted * size, price, lot->piece->number, error))
        return false;
    const double room = room_of(shelves, pool);
    const double by = room + ROUNDING * most >= wanted * size
                          ? wanted
                          : vod_coverage_round_down(coverage, room / size);
    if (by <= 0)
        return true;
    vod_priced *item =
        (vod_priced *)vod_steward_raise(shelves->host, lot->cache, lot->piece, by, keep, error);
    if (item && item->stock.coming > 0)
        vod_shelves_take(shelves, item);
    if (!item || item->stock.coming > 0 || !vod_shelves_put(shelves, item, error))
        return item && item->stock.coming > 0;
    /* The viewing that it was pushed for has no seat yet. */
    if (lot->joining > 0 && price > on->tags[item->place - 1].price) {
        settle(on, item->place - 1, (tag){price, item});
        item->awaited = true;
    }
    return true;
}
