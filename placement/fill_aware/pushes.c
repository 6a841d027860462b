#include "placement/fill_aware/pushes.h"

#include <math.h>

/* What is expected to be played five times is nearly sure to be asked for: e^-5 is under 1%. */
#define SURE_PLAYS 5
enum { BATCH = 32 }; /* rows whose memory is fetched together */

typedef struct vod_wish {
    double price;
    vod_piece piece;
    vod_cache cache;
    size_t next; /* of the same cache, plus one */
} wish;

void vod_pushes_open(vod_pushes *pushes, vod_shelves *shelves, vod_error *error) {
    *pushes = (vod_pushes){shelves};
    VOD_ARENA_NEW(shelves->arena, pushes->next_at, shelves->host->stocks.caches, error);
}

bool vod_pushes_afford(const vod_pushes *pushes, vod_lot *lot) {
    vod_steward_host *host = pushes->shelves->host;
    const double wanted = lot->to - lot->from;
    const double allowed = vod_steward_allowance(host, lot->cache) / lot->piece->bytes;
    vod_allowance_want(&host->allowance, host->instance.view.now, wanted * lot->piece->bytes);
    if (allowed < wanted)
        lot->to =
            lot->from + vod_coverage_round_down(&pushes->shelves->appraiser->coverage, allowed);
    return lot->to > lot->from;
}

/* Of the next slice that the cache could take; 0 if it is not worth its room. */
static double price_next(const vod_pushes *pushes, vod_cache cache, const vod_piece *piece,
                         double fill, vod_lot *lot) {
    const vod_shelves *shelves = pushes->shelves;
    const vod_coverage *coverage = &shelves->appraiser->coverage;
    const vod_view *view = shelves->appraiser->view;
    const vod_stock *stock = vod_steward_stock(shelves->host, cache, piece->number);
    const double held = stock ? stock->fraction : 0;
    if (!view->cache_up[cache] || (stock && stock->coming > 0) ||
        held > (coverage->level ? coverage->quota : 1) - VOD_SLIVER)
        return 0;
    *lot = (vod_lot){piece,
                     cache,
                     held,
                     fmin(1, coverage->quota * (1 + floor((held + VOD_SLIVER) / coverage->quota))),
                     vod_steward_is_internal(shelves->host, cache, piece->number) ? 0 : fill,
                     true};
    lot->floor = vod_shelves_floor(shelves, cache);
    const double price = vod_appraiser_price(shelves->appraiser, lot, &(bool){false});
    return price > lot->floor ? price : 0;
}

static bool consider(vod_pushes *pushes, vod_cache cache, vod_piece piece, double fill,
                     vod_error *error) {
    const double price = price_next(pushes, cache, &piece, fill, &(vod_lot){0});
    if (price <= 0)
        return true;
    if (!VOD_ARENA_RESERVE(pushes->shelves->arena, pushes->wishes, pushes->room, pushes->count + 1,
                           error))
        return false;
    pushes->wishes[pushes->count++] = (wish){price, piece, cache};
    return true;
}

/* Later segments are watched less, so it stops at the first that is neither held nor wanted. */
static bool consider_video(vod_pushes *pushes, vod_cache cache, vod_video video, double fill,
                           vod_error *error) {
    const vod_steward_host *host = pushes->shelves->host;
    const vod_time length = host->pieces->videos->length[video];
    const vod_time step = host->pieces->segment ? host->pieces->segment : length;
    for (vod_time position = 0; position < length; position += step) {
        const vod_piece piece = vod_piece_at(host->pieces, video, position);
        const size_t listed = pushes->count;
        if (!consider(pushes, cache, piece, fill, error))
            return false;
        if (pushes->count == listed && !vod_steward_stock(host, cache, piece.number))
            break;
    }
    return true;
}

/* Unless it is to push `ahead`, it only stocks free room with what is sure to be asked for. */
static bool consider_videos(vod_pushes *pushes, bool ahead, double within_seconds,
                            vod_error *error) {
    const vod_steward_host *host = pushes->shelves->host;
    const double fill = ahead ? pushes->fill : SURE_PLAYS;
    bool ok = true, any = ahead;
    for (vod_cache cache = 0; cache < host->stocks.caches; cache++)
        any |= vod_shelves_has_room(pushes->shelves, cache);
    for (vod_video video = 0; ok && any && video < host->pieces->videos->count; video++) {
        if (!vod_appraiser_may_repay(pushes->shelves->appraiser, video,
                                     host->from_caches ? 0 : fill, within_seconds))
            continue;
        ok = !vod_view_cancelled(&host->instance.view) || vod_interrupted(error);
        for (vod_cache cache = 0; ok && cache < host->stocks.caches; cache++)
            ok = !(ahead || vod_shelves_has_room(pushes->shelves, cache)) ||
                 consider_video(pushes, cache, video, fill, error);
    }
    return ok;
}

/* A lone viewing seldom repays displacing what it did not when it started. */
static bool consider_rows(vod_pushes *pushes, vod_error *error) {
    const vod_steward_host *host = pushes->shelves->host;
    const vod_seats *seats = &host->seats;
    for (size_t next = 0; next < seats->count;) {
        vod_copy batch[BATCH];
        size_t count = 0;
        for (; next < seats->count && count < BATCH; next++) {
            const vod_row *row = seats->listed[next];
            VOD_PREFETCH(seats->listed[VOD_MIN(next + BATCH, seats->count - 1)]);
            if (row->taken < 2 && !vod_shelves_has_room(pushes->shelves, row->key.cache))
                continue;
            batch[count++] = row->key;
            vod_steward_expect_places(host, row->key.cache, row->key.video, row->key.video);
            vod_appraiser_expect(pushes->shelves->appraiser, row->key.video);
        }
        for (size_t i = 0; i < count; i++)
            vod_steward_expect(host, batch[i].cache, batch[i].video);
        for (size_t i = 0; i < count; i++)
            if (!consider_video(pushes, batch[i].cache, batch[i].video, pushes->fill, error))
                return false;
    }
    return true;
}

static int by_price(const void *left, const void *right) {
    const wish *a = left, *b = right;
    if (a->price != b->price)
        return a->price > b->price ? -1 : 1;
    if (a->piece.number != b->piece.number)
        return a->piece.number < b->piece.number ? -1 : 1;
    return (a->cache > b->cache) - (a->cache < b->cache);
}

/* A log does not tell which pieces a video has, so there nothing is pushed. */
bool vod_pushes_list(vod_pushes *pushes, bool ahead, double fill, double within_seconds,
                     vod_error *error) {
    const vod_steward_host *host = pushes->shelves->host;
    pushes->count = pushes->next = 0;
    pushes->fill = fill;
    bool ok = host->pieces->kind == VOD_LOGGED_PIECES ||
              consider_videos(pushes, ahead, within_seconds, error);
    ok = ok && (host->pieces->kind != VOD_WHOLE_VIDEOS || consider_rows(pushes, error));
    if (pushes->count > 1)
        qsort(pushes->wishes, pushes->count, sizeof *pushes->wishes, by_price);
    memset(pushes->next_at, 0, host->stocks.caches * sizeof *pushes->next_at);
    for (size_t i = pushes->count; i-- > 0;) {
        pushes->wishes[i].next = pushes->next_at[pushes->wishes[i].cache];
        pushes->next_at[pushes->wishes[i].cache] = i + 1;
    }
    return ok;
}

/* Prices it again, since earlier pushes may have covered its peers or raised the floor. */
static bool grant(vod_pushes *pushes, const wish *wished, vod_error *error) {
    vod_lot lot = {&wished->piece};
    const double price = price_next(pushes, wished->cache, &wished->piece, pushes->fill, &lot);
    return price <= 0 || !vod_pushes_afford(pushes, &lot) ||
           vod_shelves_raise(pushes->shelves, &lot, price, false, error);
}

bool vod_pushes_make(vod_pushes *pushes, double bytes, vod_error *error) {
    const vod_allowance *allowance = &pushes->shelves->host->allowance;
    const double enough = allowance->all_bytes + bytes;
    while (allowance->all_bytes < enough && pushes->next < pushes->count)
        if (!grant(pushes, &pushes->wishes[pushes->next++], error))
            return false;
    return true;
}

bool vod_pushes_resume(vod_pushes *pushes, vod_cache cache, vod_error *error) {
    size_t *next = &pushes->next_at[cache];
    while (*next > 0 && *next <= pushes->next && !pushes->shelves->host->orders[cache].end) {
        const wish *wished = &pushes->wishes[*next - 1];
        *next = wished->next;
        if (!grant(pushes, wished, error))
            return false;
    }
    return true;
}
