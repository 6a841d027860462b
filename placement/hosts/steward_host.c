#include "placement/hosts/steward_host.h"

#include "placement/capacity.h"

#include <math.h>

/* Sums of bytes may be off by this share of a capacity. */
#define ROUNDING 1e-9

static void size_pools(vod_steward_host *host) {
    for (uint32_t pool = 0; pool < vod_view_pools(&host->instance.view); pool++)
        host->pools[pool].capacity_bytes = vod_view_pool_bytes(&host->instance.view, pool);
}

bool vod_steward_open(vod_steward_host *host, const vod_policy_spec *spec, const vod_view *system,
                      const vod_params *options, vod_error *error) {
    const uint32_t caches = vod_topology_caches(system->topology);
    vod_services services = *system->services;
    vod_view view = *system;
    services.steward = host;
    view.services = &services;
    if (vod_params_given(spec->params, "replan"))
        view.replan = vod_params_time(spec->params, "replan");
    host->calls = spec->type->steward;
    host->pieces = services.pieces;
    host->from_caches = options && vod_params_is(options, "fill-from", "caches");
    host->pools = vod_alloc(caches, sizeof *host->pools, error);
    host->orders = vod_alloc(caches, sizeof *host->orders, error);
    const bool ok = host->pools && host->orders &&
                    vod_copies_open(&host->stocks, caches, host->pieces->catalog,
                                    host->calls->stock_bytes, error) &&
                    vod_seats_open(&host->seats, &view, error) &&
                    vod_allowance_open(&host->allowance, spec, &view, options, error) &&
                    vod_instance_open(&host->instance, spec, &view, error);
    if (ok)
        size_pools(host);
    return ok;
}

void vod_steward_close(vod_steward_host *host) {
    vod_instance_close(&host->instance);
    vod_copies_close(&host->stocks);
    vod_seats_close(&host->seats);
    free(host->pools);
    free(host->orders);
    free(host->moves);
}

vod_piece vod_stock_piece(const vod_steward_host *host, const vod_stock *stock) {
    const vod_pieces *pieces = host->pieces;
    const uint32_t number = stock->copy.video;
    const vod_video video = vod_copy_owner(&stock->copy);
    const vod_time length =
        pieces->kind == VOD_SEGMENTS
            ? VOD_MIN(pieces->segment,
                      pieces->videos->length[video] -
                          vod_segment_index(pieces, video, number) * pieces->segment)
            : pieces->catalog->length[number];
    return (vod_piece){number, video, length, vod_copy_bytes(&stock->copy)};
}

double vod_steward_room(const vod_steward_host *host, uint32_t pool) {
    return host->pools[pool].capacity_bytes - host->pools[pool].used_bytes;
}

static bool fits(const vod_steward_host *host, uint32_t pool, double bytes) {
    return host->pools[pool].used_bytes + bytes <=
           host->pools[pool].capacity_bytes * (1 + ROUNDING);
}

double vod_steward_allowance(const vod_steward_host *host, vod_cache cache) {
    return host->orders[cache].end
               ? 0
               : vod_allowance_bytes(&host->allowance, cache, host->instance.view.now);
}

/* What this call has raised does not count, or the server would send one copy for all. */
bool vod_steward_is_internal(const vod_steward_host *host, vod_cache cache, uint32_t piece) {
    double copies = 0;
    for (vod_cache other = 0; host->from_caches && other < host->stocks.caches; other++) {
        const vod_stock *stock = other == cache ? NULL : vod_steward_stock(host, other, piece);
        if (stock)
            copies += stock->call == host->call ? stock->least : stock->fraction;
        if (copies >= VOD_WHOLE)
            return true;
    }
    return false;
}

static bool list_move(vod_steward_host *host, vod_move move, vod_error *error) {
    if (!VOD_RESERVE(host->moves, host->move_room, host->move_count + 1, error))
        return false;
    host->moves[host->move_count++] = move;
    return true;
}

static void set_stock(vod_steward_host *host, vod_stock *stock, double fraction, double coming) {
    vod_pool *pool = &host->pools[stock->copy.pool];
    pool->used_bytes +=
        (fraction + coming - stock->fraction - stock->coming) * vod_copy_bytes(&stock->copy);
    stock->least = VOD_MIN(fraction, stock->call == host->call ? stock->least : stock->fraction);
    stock->call = host->call;
    stock->fraction = fraction;
    stock->coming = coming;
}

static void free_if_empty(vod_steward_host *host, vod_stock *stock) {
    vod_pool *pool = &host->pools[stock->copy.pool];
    if (stock->fraction > 0)
        return;
    pool->used_bytes = --pool->stocks ? pool->used_bytes : 0;
    vod_copies_remove(&host->stocks, &stock->copy);
}

/* Takes the rounding out of a fraction. It is negative if it cannot be stored. */
static double exact(const vod_view *view, double fraction) {
    const double parts = view->uncoded ? 1 : view->stripes;
    const double nearest = parts > 0 ? round(fraction * parts) / parts : fmin(1, fraction);
    return fabs(nearest - fraction) < VOD_SLIVER && nearest <= 1 ? nearest : -1;
}

static bool is_passing_through(const vod_fetch *fetch, vod_cache cache, uint32_t piece) {
    for (uint32_t i = 0; fetch && fetch->piece.number == piece && i < fetch->link_count; i++)
        if (fetch->links[i] == cache)
            return true;
    return false;
}

/* Why a raise may not be made, or NULL. */
static const char *fault(const vod_steward_host *host, const vod_move *move, bool paid) {
    const vod_view *view = &host->instance.view;
    const double by = move->to - move->from, bytes = by * move->piece.bytes;
    const vod_stock *stock = vod_steward_stock(host, move->cache, move->piece.number);
    if (!(by > 0) || !view->cache_up[move->cache] || (stock && stock->coming > 0))
        return "cannot take that fraction";
    if (!fits(host, vod_pool_of(view, move->cache), bytes))
        return "would exceed its capacity";
    if (move->kind == VOD_KEPT &&
        (!host->fetch || !is_passing_through(host->fetch, move->cache, move->piece.number) ||
         by > host->fetch->passing + VOD_SLIVER))
        return "would keep more than passes through it";
    return paid && bytes > vod_steward_allowance(host, move->cache) * (1 + ROUNDING)
               ? "would exceed the limits on fill"
               : NULL;
}

vod_stock *vod_steward_raise(vod_steward_host *host, vod_cache cache, const vod_piece *piece,
                             double by, bool keep, vod_error *error) {
    const vod_view *view = &host->instance.view;
    vod_stock *stock = vod_steward_stock(host, cache, piece->number);
    const double from = stock ? stock->fraction : 0;
    vod_move move = {keep ? VOD_KEPT : VOD_PUSHED, cache, *piece, from, exact(view, from + by)};
    const bool paid = !(keep && host->fetch && host->fetch->whole);
    const char *cause = fault(host, &move, paid);
    if (cause) {
        vod_fail(error, "cache %s %s", vod_topology_cache_name(view->topology, cache), cause);
        return NULL;
    }
    if (paid)
        move.end = vod_allowance_spend(&host->allowance, cache, view->now, by * piece->bytes);
    move.kind = move.end > view->now ? VOD_ORDERED : move.kind;
    move.internal = move.kind != VOD_KEPT && vod_steward_is_internal(host, cache, piece->number);
    if (!stock) {
        stock =
            (vod_stock *)vod_copies_add(&host->stocks, cache, piece->number, piece->bytes, error);
        if (!stock)
            return NULL;
        vod_copy_label_of(&stock->copy)->owner = piece->video;
        stock->copy.pool = vod_pool_of(view, cache);
        host->pools[stock->copy.pool].stocks++;
    }
    if (is_passing_through(host->fetch, cache, piece->number))
        host->fetch->passing -= by;
    if (move.kind == VOD_ORDERED) {
        host->orders[cache] = move;
        set_stock(host, stock, from, move.to - from);
    } else {
        set_stock(host, stock, move.to, 0);
    }
    return list_move(host, move, error) ? stock : NULL;
}

bool vod_steward_lower(vod_steward_host *host, vod_stock *stock, double to, vod_error *error) {
    const vod_view *view = &host->instance.view;
    const vod_move move = {VOD_DROPPED, stock->copy.cache, vod_stock_piece(host, stock),
                           stock->fraction, exact(view, to)};
    if (move.to < 0 || move.to >= move.from || stock->coming > 0 ||
        (host->fetch && host->fetch->piece.number == move.piece.number))
        return vod_fail(error, "cache %s cannot drop that fraction",
                        vod_topology_cache_name(view->topology, move.cache));
    set_stock(host, stock, move.to, 0);
    free_if_empty(host, stock);
    return list_move(host, move, error);
}

static void begin_call(vod_steward_host *host, vod_time now) {
    host->instance.view.now = now;
    host->move_count = 0;
    host->call++;
}

bool vod_steward_fetch(vod_steward_host *host, vod_time now, vod_fetch *fetch, vod_error *error) {
    begin_call(host, now);
    host->fetch = fetch;
    const bool ok = host->calls->fetch(host->instance.self, fetch, error);
    host->fetch = NULL;
    return ok || vod_instance_blame(&host->instance, error);
}

bool vod_steward_depart(vod_steward_host *host, vod_time now, const vod_departure *departure,
                        vod_error *error) {
    begin_call(host, now);
    return host->calls->depart(host->instance.self, departure, error);
}

bool vod_steward_replan(vod_steward_host *host, vod_time now, vod_error *error) {
    begin_call(host, now);
    return (host->calls->replan(host->instance.self, error) &&
            vod_allowance_report(&host->allowance, &host->instance.view, error)) ||
           vod_instance_blame(&host->instance, error);
}

static bool end_order(vod_steward_host *host, vod_cache cache, bool lost, vod_error *error) {
    vod_move move = host->orders[cache];
    vod_stock *stock = vod_steward_stock(host, cache, move.piece.number);
    host->orders[cache].end = 0;
    move.kind = lost ? VOD_CALLED_OFF : VOD_ARRIVED;
    set_stock(host, stock, lost ? move.from : move.to, 0);
    free_if_empty(host, stock);
    return list_move(host, move, error) &&
           ((lost && move.from == 0) ||
            host->calls->arrive(host->instance.self, stock, lost, error));
}

bool vod_steward_arrive(vod_steward_host *host, vod_time now, vod_cache cache, vod_error *error) {
    begin_call(host, now);
    return end_order(host, cache, false, error) || vod_instance_blame(&host->instance, error);
}

/* Taking a stock out of the hash table may move a later one into its slot. */
static bool empty_cache(vod_steward_host *host, vod_cache cache, vod_error *error) {
    for (size_t i = 0; i < host->stocks.slot_count;) {
        vod_stock *stock = (vod_stock *)vod_copies_at(&host->stocks, i);
        if (!stock || stock->copy.cache != cache) {
            i++;
            continue;
        }
        host->calls->lose(host->instance.self, stock);
        if (!vod_steward_lower(host, stock, 0, error))
            return false;
    }
    return true;
}

bool vod_steward_set_cache_up(vod_steward_host *host, vod_time now, vod_cache cache, bool up,
                              vod_error *error) {
    const vod_view *view = &host->instance.view;
    bool ok = true;
    begin_call(host, now);
    for (vod_cache at = 0; ok && !up && at < host->stocks.caches; at++)
        if (host->orders[at].end && (view->pooled || at == cache))
            ok = end_order(host, at, true, error);
    host->instance.cache_up[cache] = up;
    size_pools(host);
    ok = ok && (up || empty_cache(host, cache, error)) &&
         host->calls->outage(host->instance.self, error) &&
         (fits(host, 0, 0) || vod_fail(error, "the caches would exceed their capacity"));
    return ok || vod_instance_blame(&host->instance, error);
}
