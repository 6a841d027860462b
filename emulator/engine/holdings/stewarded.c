/* A transfer may take from each link what that held when it started. What caches keep from a stream
 * is not there yet, so it serves only transfers that start later, and that stream goes on coming
 * from above. A viewing of a whole video also gains by pushes, and loses by drops. A fetch of
 * anything smaller loses a source only when that goes down. */
#include "emulator/engine/holdings/stewarded.h"

#include "emulator/engine/holdings/filling.h"
#include "model/support/arena.h"
#include "placement/hosts/steward_host.h"

#include <math.h>

/* Stands beside a transfer's slot. */
typedef struct {
    double kept;    /* the share of it that caches keep */
    vod_time phase; /* of its viewing */
    bool last;      /* of its viewing */
    uint32_t link_count;
    vod_share rights[]; /* the most that it may take from each link */
} ticket;

typedef struct {
    vod_holdings base;
    vod_steward_host host;
    vod_arena arena;
    bool whole_videos, seated;
    char *tickets;
    size_t ticket_bytes, ticket_room;
    vod_inflow *inflows; /* by cache */
    vod_cache *expected; /* a row of links for each play that is about to start */
    uint32_t link_counts[VOD_CHUNK], most_links, next_row;
    vod_cache *links; /* these have room for one peer's */
    double *held, *sent;
    vod_share *shares;
} stewarded;

static ticket *ticket_of(const stewarded *self, uint32_t slot) {
    return (void *)(self->tickets + slot * self->ticket_bytes);
}

/* The edges leave at least the share `kept` to come from above. */
static vod_offer find_offer(const stewarded *self, const ticket *of, double kept) {
    vod_offer offer = {self->shares};
    for (uint32_t i = 0; i < of->link_count; i++) {
        self->shares[offer.count] = of->rights[i];
        offer.count += of->rights[i].fraction > 0;
        offer.sum += of->rights[i].fraction;
    }
    if (kept == 0 || offer.sum <= 1 - kept + VOD_SLIVER)
        return offer;
    for (uint32_t i = 0; i < offer.count; i++)
        self->shares[i].fraction *= (1 - kept) / offer.sum;
    return kept >= VOD_WHOLE ? (vod_offer){0}
                             : (vod_offer){self->shares, offer.count, .sum = 1 - kept};
}

/* Returns whether a move changes what a transfer may take. */
static bool apply(ticket *to, const vod_move *move) {
    for (vod_share *right = to->rights; right < to->rights + to->link_count; right++)
        if (right->cache == move->cache) {
            const double before = right->fraction;
            right->fraction = VOD_MIN(move->to, before + VOD_MAX(0, move->to - move->from));
            return right->fraction != before;
        }
    return false;
}

static vod_volume volume_of(const vod_piece *piece, double fraction) {
    return (vod_volume){fraction * vod_seconds(piece->length), fraction * piece->bytes};
}

static bool find_supply(const stewarded *self, const vod_move *move, double seconds,
                        vod_inflow *from, vod_error *error) {
    const vod_play fetch = {self->base.delivery->ledger.now, move->piece.length,
                            .video = move->piece.video, .piece = move->piece.number};
    from->supply = (vod_supply){VOD_NONE, VOD_NONE};
    if (!move->internal &&
        !vod_routing_supply(self->base.routing, move->cache, &fetch, seconds, &from->supply, error))
        return false;
    from->traffic = move->internal ? VOD_INTERNAL_FILL : vod_supply_traffic(from->supply);
    return true;
}

static bool send(const stewarded *self, const vod_move *move, vod_volume amount, vod_error *error) {
    vod_delivery *delivery = self->base.delivery;
    vod_inflow at_once, *from = move->kind == VOD_ORDERED ? &self->inflows[move->cache] : &at_once;
    if (!find_supply(self, move, amount.seconds, from, error))
        return false;
    if (move->kind != VOD_ORDERED) {
        vod_ledger_charge(&delivery->ledger, move->cache, from->traffic, amount);
        return true;
    }
    vod_inflow_start(from, &delivery->ledger, move->cache, amount, move->end);
    return vod_queue_push_aside(&delivery->ends,
                                (vod_event){move->end, move->cache, VOD_ALARM_STEP}, error);
}

static bool list_viewings(stewarded *self, const vod_move *move, vod_error *error) {
    const vod_row *row = vod_seats_row(&self->host.seats, move->cache, move->piece.video);
    for (size_t i = 0; row && i < row->count; i++)
        if (!row->seats[i].empty && apply(ticket_of(self, row->seats[i].tag), move) &&
            !vod_routing_list(self->base.routing, row->seats[i].tag, error))
            return false;
    return true;
}

/* Charges the host's moves other than keeping, and lists the viewings that they affect. */
static bool carry_out(stewarded *self, vod_error *error) {
    for (size_t i = 0; i < self->host.move_count; i++) {
        const vod_move *move = &self->host.moves[i];
        const bool sends = move->kind == VOD_PUSHED || move->kind == VOD_ORDERED;
        const bool changes =
            move->kind == VOD_PUSHED || move->kind == VOD_ARRIVED || move->kind == VOD_DROPPED;
        if (move->kind == VOD_ARRIVED || move->kind == VOD_CALLED_OFF)
            vod_inflow_stop(&self->inflows[move->cache], &self->base.delivery->ledger, move->cache,
                            move->end);
        if ((sends && !send(self, move, volume_of(&move->piece, move->to - move->from), error)) ||
            (changes && self->whole_videos && !list_viewings(self, move, error)))
            return false;
    }
    return true;
}

static bool move_listed(stewarded *self, vod_error *error) {
    vod_routing *routing = self->base.routing;
    bool ok = true;
    vod_routing_release(routing);
    for (size_t i = 0; ok && i < routing->moving_count; i++) {
        const uint32_t slot = routing->moving[i].slot;
        const ticket *of = ticket_of(self, slot);
        ok = vod_routing_assign(routing, slot, find_offer(self, of, of->kept), error);
    }
    routing->moving_count = 0;
    return ok;
}

/* Warms the processor's cache in two passes: for where the stocks are, and then for the stocks. */
static void expect(vod_holdings *holdings, const vod_play *plays, size_t count) {
    stewarded *self = (stewarded *)holdings;
    self->next_row = 0;
    for (int pass = 0; pass < 2; pass++)
        for (size_t row = 0; row < count; row++) {
            vod_cache *links = self->expected + row * self->most_links;
            const uint32_t piece = self->whole_videos ? plays[row].video : plays[row].piece;
            if (pass == 0) {
                self->link_counts[row] =
                    vod_topology_links(holdings->routing->topology, plays[row].peer, links);
                self->host.calls->expect(self->host.instance.self, piece);
            }
            for (uint32_t i = 0; i < self->link_counts[row]; i++)
                if (pass == 0)
                    vod_steward_expect_places(&self->host, links[i], plays[row].video, piece);
                else
                    vod_steward_expect(&self->host, links[i], piece);
        }
}

/* Also writes a ticket for it, in slot 0. */
static vod_fetch describe_fetch(stewarded *self, const vod_play *play, size_t row, vod_time span) {
    const vod_routing *routing = self->base.routing;
    vod_fetch fetch = {vod_piece_of(self->base.pieces, play),
                       play->peer,
                       self->base.sliced ? play->offset : 0,
                       !play->continues || !self->seated,
                       .links = self->expected + row * self->most_links,
                       self->link_counts[row],
                       self->held,
                       self->sent,
                       1,
                       (double)routing->delivery.ledger.server / VOD_STREAM};
    fetch.whole = !self->whole_videos && span >= fetch.piece.length;
    ticket *draft = ticket_of(self, 0);
    *draft = (ticket){0, play->start - fetch.position, span == play->watch, fetch.link_count};
    for (uint32_t i = 0; i < fetch.link_count; i++) {
        const vod_cache cache = fetch.links[i];
        self->sent[i] = self->held[i] = vod_steward_held(&self->host, cache, fetch.piece.number);
        if (self->held[i] > 0 && routing->fleet->limited)
            self->sent[i] =
                fmin(self->held[i], fmax(0, vod_routing_spare(routing, cache, play->video)));
        draft->rights[i] = (vod_share){cache, self->held[i]};
        fetch.passing -= self->sent[i];
    }
    fetch.passing = VOD_MAX(0, fetch.passing);
    fetch.parent_busy = fetch.passing >= VOD_SLIVER && vod_routing_parent_is_busy(routing, play);
    return fetch;
}

/* What a cache that keeps a stream needs besides. */
static vod_volume rest_of(const vod_move *move, vod_time span) {
    const double unplayed = (double)(move->piece.length - span) / (double)move->piece.length;
    return volume_of(&move->piece, (move->to - move->from) * VOD_MAX(0, unplayed));
}

/* The first keeper's rest comes with the stream, and each of the others asks for its own. */
static bool start_transfer(stewarded *self, const vod_play *play, uint32_t piece, vod_time span,
                           uint32_t *slot, vod_error *error) {
    const vod_move *moves = self->host.moves;
    ticket *draft = ticket_of(self, 0);
    vod_start transfer = {play, span, .may_join = true, .keeper = VOD_NONE};
    size_t first = self->host.move_count;
    for (size_t i = self->host.move_count; i-- > 0;)
        if (moves[i].kind == VOD_KEPT) {
            first = i;
            draft->kept += moves[i].to - moves[i].from;
            transfer.keeper = moves[i].cache;
            transfer.rest = rest_of(&moves[i], span);
        }
    for (size_t i = 0; i < self->host.move_count; i++)
        if (moves[i].kind == VOD_PUSHED && moves[i].piece.number == piece)
            apply(draft, &moves[i]);
    transfer.offer =
        find_offer(self, draft, 0); /* the host lets no more be kept than this leaves */
    if (!vod_routing_start(self->base.routing, transfer, self->base.routing->direct, slot,
                           &(bool){false}, error))
        return false;
    for (size_t i = first + 1; i < self->host.move_count; i++) {
        const vod_volume rest =
            moves[i].kind == VOD_KEPT ? rest_of(&moves[i], span) : (vod_volume){0};
        if (rest.seconds > 0 && !send(self, &moves[i], rest, error))
            return false;
    }
    return true;
}

static bool is_fed(const stewarded *self, vod_cache cache) {
    for (size_t i = 0; i < self->host.move_count; i++)
        if (self->host.moves[i].kind == VOD_KEPT && self->host.moves[i].cache == cache)
            return true;
    return false;
}

static bool take_seats(stewarded *self, const vod_fetch *fetch, uint32_t slot, vod_error *error) {
    for (uint32_t i = 0; i < fetch->link_count; i++) {
        const vod_seat seat = {ticket_of(self, 0)->phase, self->whole_videos ? slot : 0,
                               self->whole_videos && is_fed(self, fetch->links[i])};
        if (!vod_seats_take(&self->host.seats, fetch->links[i], fetch->piece.video, seat, error))
            return false;
    }
    return true;
}

static bool depart(stewarded *self, const vod_play *play, uint32_t slot, vod_error *error) {
    const ticket *of = ticket_of(self, slot);
    const vod_time now = self->base.delivery->ledger.now;
    const vod_piece piece = vod_piece_of(self->base.pieces, play);
    self->host.calls->expect(self->host.instance.self, piece.number);
    for (uint32_t i = 0; i < of->link_count; i++) {
        self->links[i] = of->rights[i].cache;
        vod_steward_expect_places(&self->host, self->links[i], play->video, piece.number);
    }
    for (uint32_t i = 0; i < of->link_count; i++)
        vod_steward_expect(&self->host, self->links[i], piece.number);
    for (uint32_t i = 0; self->seated && slot && i < of->link_count; i++)
        vod_seats_leave(&self->host.seats, self->links[i], play->video,
                        (vod_seat){of->phase, self->whole_videos ? slot : 0});
    const vod_departure departure = {piece, now - of->phase, self->links, of->link_count};
    return vod_steward_depart(&self->host, now, &departure, error);
}

static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    stewarded *self = (stewarded *)holdings;
    const vod_time span = vod_holdings_span(holdings, play);
    const size_t row = self->next_row++;
    if (span == 0 && holdings->sliced)
        return true;
    vod_fetch fetch = describe_fetch(self, play, row, span);
    uint32_t slot = 0;
    *hit = fetch.passing < VOD_SLIVER;
    if (!vod_steward_fetch(&self->host, play->start, &fetch, error) || !carry_out(self, error) ||
        !start_transfer(self, play, fetch.piece.number, span, &slot, error))
        return false;
    if (slot) {
        if (!VOD_ARENA_RESERVE(&self->arena, self->tickets, self->ticket_room,
                               (slot + 1) * self->ticket_bytes, error) ||
            (self->seated && fetch.first && !take_seats(self, &fetch, slot, error)))
            return false;
        memcpy(ticket_of(self, slot), ticket_of(self, 0), self->ticket_bytes);
    }
    return (holdings->routing->moving_count == 0 || move_listed(self, error)) &&
           (slot || depart(self, play, 0, error));
}

static bool end(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    stewarded *self = (stewarded *)holdings;
    const uint32_t slot = vod_transfer_slot(holdings->delivery, transfer);
    if (!ticket_of(self, slot)->last)
        return true;
    const vod_play play = {transfer->start, transfer->end - transfer->start, transfer->sink,
                           transfer->video, transfer->piece};
    return depart(self, &play, slot, error);
}

/* An alarm may be of an order that was called off. */
static bool wake(vod_holdings *holdings, const vod_event *alarms, size_t count, vod_error *error) {
    stewarded *self = (stewarded *)holdings;
    for (const vod_event *at = alarms; at < alarms + count; at++)
        if (self->host.orders[at->item].end == at->time &&
            !(vod_steward_arrive(&self->host, at->time, at->item, error) &&
              carry_out(self, error) && move_listed(self, error)))
            return false;
    return true;
}

static bool replan(vod_holdings *holdings, vod_error *error) {
    stewarded *self = (stewarded *)holdings;
    const vod_time now = holdings->delivery->ledger.now;
    holdings->next_replan = vod_allowance_next_replan(&self->host.allowance, now);
    return vod_steward_replan(&self->host, now, error) && carry_out(self, error) &&
           move_listed(self, error);
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    stewarded *self = (stewarded *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    if (!vod_steward_set_cache_up(&self->host, delivery->ledger.now, cache, up, error) ||
        !carry_out(self, error))
        return false;
    for (uint32_t slot = 1; !up && !self->whole_videos && slot < delivery->slot_count; slot++)
        if (vod_transfer_at(delivery, slot)->video != VOD_NONE &&
            apply(ticket_of(self, slot), &(vod_move){VOD_DROPPED, cache}) &&
            !vod_routing_list(holdings->routing, slot, error))
            return false;
    return move_listed(self, error);
}

static void contents(const vod_holdings *holdings, vod_inventory *inventory) {
    const vod_copies *stocks = &((const stewarded *)holdings)->host.stocks;
    inventory->by_position = true;
    for (size_t i = 0; i < stocks->slot_count; i++) {
        vod_stock *stock = (vod_stock *)vod_copies_at(stocks, i);
        if (stock)
            vod_inventory_count(inventory, &stock->copy, 0, stock->fraction);
    }
}

static void free_stewarded(vod_holdings *holdings) {
    stewarded *self = (stewarded *)holdings;
    vod_steward_close(&self->host);
    vod_arena_free(&self->arena);
    free(self);
}

vod_holdings *vod_stewarded_holdings(vod_holdings base, const vod_policy_spec *spec,
                                     const vod_view *system, const vod_params *options,
                                     vod_error *error) {
    stewarded *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    const uint32_t links = vod_topology_max_links(system->topology);
    self->base = base;
    self->whole_videos = base.pieces->kind == VOD_WHOLE_VIDEOS;
    self->seated = base.pieces->kind != VOD_LOGGED_PIECES;
    self->ticket_bytes = sizeof(ticket) + links * sizeof(vod_share);
    VOD_ARENA_NEW(&self->arena, self->inflows, vod_topology_caches(system->topology), error);
    self->most_links = links;
    VOD_ARENA_NEW(&self->arena, self->expected, (size_t)VOD_CHUNK * links, error);
    VOD_ARENA_NEW(&self->arena, self->links, links, error);
    VOD_ARENA_NEW(&self->arena, self->held, links, error);
    VOD_ARENA_NEW(&self->arena, self->sent, links, error);
    VOD_ARENA_NEW(&self->arena, self->shares, links, error);
    if (self->arena.failed ||
        !VOD_ARENA_RESERVE(&self->arena, self->tickets, self->ticket_room, self->ticket_bytes,
                           error) ||
        !vod_steward_open(&self->host, spec, system, options, error)) {
        free_stewarded(&self->base);
        return NULL;
    }
    self->base.calls = (vod_holdings_calls){.expect = expect,
                                            .start = start,
                                            .end = end,
                                            .wake = wake,
                                            .set_cache_up = set_cache_up,
                                            .replan = replan,
                                            .contents = contents,
                                            .free = free_stewarded};
    self->base.instance = &self->host.instance;
    base.routing->edge_up = self->base.instance->cache_up;
    return &self->base;
}
