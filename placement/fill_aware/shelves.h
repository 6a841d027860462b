/* What each pool holds, in order of price, and the raises that displace it. A stock has the price
 * of its top slice, down to the next multiple of the quota. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_SHELVES_H
#define VODEMU_PLACEMENT_FILL_AWARE_SHELVES_H

#include "placement/fill_aware/appraiser.h"

/* It is off its shelf while a raise of it is on its way. */
typedef struct {
    vod_stock stock;
    uint32_t place; /* on its shelf, plus one; 0 when it is on none */
    bool awaited;   /* its price owes something to running viewings */
} vod_priced;

typedef struct {
    vod_arena *arena;
    vod_appraiser *appraiser;
    vod_steward_host *host;
    struct vod_shelf *by_pool;
    vod_priced **aside; /* room for two from each cache */
    uint32_t repriced;  /* shelves, since the forecasts were refreshed */
    size_t count;       /* on all shelves */
} vod_shelves;

/* A failure shows in the arena. */
void vod_shelves_open(vod_shelves *shelves, vod_arena *arena, vod_appraiser *appraiser,
                      vod_error *error);

/* Prices a stock, and puts it on its shelf or moves it there. */
bool vod_shelves_put(vod_shelves *shelves, vod_priced *item, vod_error *error);
void vod_shelves_take(vod_shelves *shelves, vod_priced *item);
/* Prices all in a pool afresh. */
void vod_shelves_reprice(vod_shelves *shelves, uint32_t pool);
bool vod_shelves_has_room(const vod_shelves *shelves, vod_cache cache);
/* The price that a raise must beat, as far as is known: 0 while the cache has room. */
double vod_shelves_floor(const vod_shelves *shelves, vod_cache cache);

/* Makes as much of a raise as fits in place of what is priced lower. `keep` is as for the host. */
bool vod_shelves_raise(vod_shelves *shelves, const vod_lot *lot, double price, bool keep,
                       vod_error *error);
/* Drops the cheapest until a pool fits. */
bool vod_shelves_fit(vod_shelves *shelves, uint32_t pool, vod_error *error);

#endif
