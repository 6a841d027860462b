/* A fetch that hits is delivered in full. But a viewing of a whole video hangs on the copy that
 * serves it, so that an eviction visits just the transfers that it affects. The few that bandwidth
 * has split between copies hang on their video. Slot 0 absorbs the writes to a missing neighbour.
 */
#include "emulator/engine/holdings/reactive.h"

#include "model/support/arena.h"

/* So many copies take about half a megabyte, and stay in the processor's cache by themselves. */
enum { CACHED_COPIES = 10000 };

typedef struct {
    vod_holdings base;
    vod_reactive_host *host;
    const vod_copies *copies;
    vod_arena arena;
    bool whole_videos, limited, expires, fills_from_caches;
    uint32_t *split;   /* by video: the first of its list, if bandwidth is limited */
    vod_share *shares; /* room for one peer's */
    /* Rows of links: one for each play that is expected, and a spare. When every peer is linked to
     * all caches there is one row for good, and the stride is 0. */
    vod_cache *links;
    size_t stride;
    uint32_t link_counts[VOD_CHUNK + 1];
    uint32_t next_row;
} reactive;

static inline const vod_cache *find_links(reactive *self, vod_peer peer, size_t row) {
    vod_cache *links = self->links + row * self->stride;
    self->link_counts[row] =
        self->stride ? vod_topology_links(self->base.instance->view.topology, peer, links)
                     : self->copies->caches;
    return links;
}

static void expect(vod_holdings *holdings, const vod_play *plays, size_t count) {
    reactive *self = (reactive *)holdings;
    self->next_row = 0;
    for (size_t row = 0; row < count; row++) {
        const vod_cache *links = find_links(self, plays[row].peer, row);
        for (uint32_t i = 0; i < self->link_counts[row]; i++)
            vod_copies_expect(self->copies, links[i],
                              self->whole_videos ? plays[row].video : plays[row].piece);
    }
    /* By now the first entries have come in, and say where the copies are. */
    for (size_t row = 0; self->copies->carved > CACHED_COPIES && row < count; row++)
        for (uint32_t i = 0; i < self->link_counts[row]; i++)
            VOD_PREFETCH(vod_copies_find(self->copies, self->links[row * self->stride + i],
                                         self->whole_videos ? plays[row].video : plays[row].piece));
}

/* Functions that take `direct`, which is the routing's, are compiled twice, so that a run without
 * limits or parents does not pay for them. */

/* How many edges send a part of a transfer, and the last of them. */
static VOD_ALWAYS_INLINE uint32_t count_edges(const reactive *self, const vod_transfer *transfer,
                                              vod_cache *last, bool direct) {
    uint32_t count = direct ? transfer->flow_count : 0;
    *last = vod_flow_source(transfer->flows[0]);
    for (uint32_t i = 0; !direct && i < transfer->flow_count; i++)
        if (vod_flow_is_from(transfer->flows[i], self->copies->caches)) {
            *last = vod_flow_source(transfer->flows[i]);
            count++;
        }
    return count;
}

static bool is_sent_by(const vod_transfer *transfer, vod_cache cache) {
    for (uint32_t i = 0; i < transfer->flow_count; i++)
        if (vod_flow_source(transfer->flows[i]) == cache &&
            !(transfer->flows[i] & VOD_FLOW_OVERFLOW))
            return true;
    return false;
}

/* `likely` is the copy that sends it, unless that lacked the bandwidth. */
static VOD_ALWAYS_INLINE void hang(const reactive *self, uint32_t slot, vod_copy *likely,
                                   bool direct) {
    vod_transfer *at = vod_transfer_at(self->base.delivery, slot);
    vod_cache cache = 0;
    const uint32_t edges = direct ? 1 : count_edges(self, at, &cache, false);
    if (edges == 0)
        return;
    vod_copy *copy =
        direct || likely->cache == cache ? likely : vod_copies_find(self->copies, cache, at->video);
    uint32_t *first = edges > 1 ? &self->split[at->video] : &copy->viewings;
    at->first = first;
    at->previous = 0;
    at->next = *first;
    vod_transfer_at(self->base.delivery, at->next)->previous = slot;
    *first = slot;
}

/* The last viewing of a copy has ended. */
static void rest_copy(const reactive *self, const vod_transfer *transfer) {
    vod_cache cache = 0;
    if (count_edges(self, transfer, &cache, false) == 1)
        vod_reactive_rest(self->host, vod_copies_find(self->copies, cache, transfer->video),
                          self->base.delivery->ledger.now);
}

static bool unhang(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    (void)error;
    const reactive *self = (reactive *)holdings;
    if (count_edges(self, transfer, &(vod_cache){0}, holdings->routing->direct) == 0)
        return true;
    vod_transfer_at(holdings->delivery, transfer->next)->previous = transfer->previous;
    *(transfer->previous ? &vod_transfer_at(holdings->delivery, transfer->previous)->next
                         : transfer->first) = transfer->next;
    if (self->expires && !*transfer->first)
        rest_copy(self, transfer);
    return true;
}

static bool was_admitted(const vod_reaction *outcome, vod_cache cache) {
    for (uint32_t i = 0; outcome && i < outcome->admitted_count; i++)
        if (outcome->admitted[i] == cache)
            return true;
    return false;
}

/* The `first` holder serves, and where bandwidth is limited the others that had the piece before
 * this `outcome`, which may be NULL, stand behind it. */
static VOD_ALWAYS_INLINE vod_offer find_offer(const reactive *self, const vod_share *first,
                                              uint32_t piece, size_t row,
                                              const vod_reaction *outcome, bool direct) {
    uint32_t count = first->cache != VOD_NONE;
    if (direct || !self->limited || count == 0)
        return (vod_offer){first, count, true, count};
    const vod_cache *links = self->links + row * self->stride;
    self->shares[0] = *first;
    for (uint32_t i = 0; i < self->link_counts[row]; i++)
        if (links[i] != first->cache && vod_copies_find(self->copies, links[i], piece) &&
            !was_admitted(outcome, links[i]))
            self->shares[count++] = (vod_share){links[i], 1};
    return (vod_offer){self->shares, count, true, count};
}

/* A transfer that has lost a source moves to another linked copy, or for good to a parent or the
 * server. */
static VOD_ALWAYS_INLINE bool move(reactive *self, uint32_t slot, bool evicted, bool direct,
                                   vod_error *error) {
    vod_delivery *delivery = self->base.delivery;
    const vod_transfer *at = vod_transfer_at(delivery, slot);
    const vod_piece piece = {self->whole_videos ? at->video : at->piece, at->video};
    const vod_time left = at->end - VOD_MAX(delivery->ledger.now, delivery->ledger.warmup);
    const vod_cache *links = find_links(self, at->sink, VOD_CHUNK);
    const uint32_t link_count = self->link_counts[VOD_CHUNK];
    /* Only in a pool can one request evict a copy and bring it back. */
    vod_copy *other = link_count > 1 || self->base.instance->view.pooled
                          ? vod_reactive_holder(self->host, &piece, links, link_count)
                          : NULL;
    const vod_share first = {other ? other->cache : VOD_NONE, 1};
    const vod_offer offer = find_offer(self, &first, piece.number, VOD_CHUNK, NULL, direct);
    if (!(direct ? vod_delivery_reassign(delivery, slot, offer, error)
                 : vod_routing_assign(self->base.routing, slot, offer, error)))
        return false;
    if (other && self->whole_videos)
        hang(self, slot, other, direct);
    else if (evicted && left > 0)
        self->base.evicted_seconds += (double)left * 1e-9;
    return true;
}

static bool move_listed(reactive *self, bool evicted, vod_error *error) {
    vod_routing *routing = self->base.routing;
    bool ok = true;
    vod_routing_release(routing);
    for (size_t i = 0; ok && i < routing->moving_count; i++)
        ok = move(self, routing->moving[i].slot, evicted, false, error);
    routing->moving_count = 0;
    return ok;
}

static bool list_split(reactive *self, const vod_copy *gone, vod_error *error) {
    for (uint32_t slot = self->split[gone->video], next = 0; slot; slot = next) {
        const vod_transfer *at = vod_transfer_at(self->base.delivery, slot);
        next = at->next;
        if (is_sent_by(at, gone->cache) &&
            !(unhang(&self->base, at, error) && vod_routing_list(self->base.routing, slot, error)))
            return false;
    }
    return true;
}

/* Only under limits does the order matter. */
static bool move_viewings(reactive *self, const vod_reaction *outcome, bool evicted,
                          vod_error *error) {
    vod_routing *routing = self->base.routing;
    for (size_t i = 0; i < outcome->evicted_count; i++) {
        for (uint32_t slot = outcome->evicted[i].viewings, next = 0; slot; slot = next) {
            next = vod_transfer_at(self->base.delivery, slot)->next;
            if (!(routing->direct ? move(self, slot, evicted, true, error)
                                  : vod_routing_list(routing, slot, error)))
                return false;
        }
        if (self->split && !list_split(self, &outcome->evicted[i], error))
            return false;
    }
    return routing->moving_count == 0 || move_listed(self, evicted, error);
}

/* Admissions that no stream passes through. */
static bool fill_others(const reactive *self, const vod_play *play, const vod_reaction *outcome,
                        vod_error *error) {
    const vod_volume whole = {vod_seconds(outcome->piece.length), outcome->piece.bytes};
    for (uint32_t i = !outcome->hit; i < outcome->admitted_count; i++) {
        vod_supply supply = {outcome->holder};
        if (!(outcome->hit && self->fills_from_caches) &&
            !vod_routing_supply(self->base.routing, outcome->admitted[i], play, whole.seconds,
                                &supply, error))
            return false;
        vod_ledger_charge(&self->base.delivery->ledger, outcome->admitted[i],
                          vod_supply_traffic(supply), whole);
    }
    return true;
}

/* Most evictions leave nobody without a source. */
static VOD_ALWAYS_INLINE bool affects_viewings(const reactive *self, const vod_reaction *outcome,
                                               bool direct) {
    uint32_t viewings = !direct && self->split;
    for (size_t i = 0; i < outcome->evicted_count; i++)
        viewings |= outcome->evicted[i].viewings;
    return viewings != 0;
}

static VOD_ALWAYS_INLINE bool start(vod_holdings *holdings, const vod_play *play, bool *hit,
                                    bool direct, vod_error *error) {
    reactive *self = (reactive *)holdings;
    const size_t row = self->stride ? self->next_row++ : 0;
    vod_start transfer = {play, vod_holdings_span(holdings, play), .keeper = VOD_NONE};
    vod_reaction outcome;
    if (transfer.span == 0 && holdings->sliced)
        return true;
    if (!vod_reactive_request(self->host, play, self->links + row * self->stride,
                              self->link_counts[row], &outcome, error) ||
        (affects_viewings(self, &outcome, direct) && !move_viewings(self, &outcome, true, error)))
        return false;
    const vod_piece *piece = &outcome.piece;
    /* A whole video's hit may have been evicted by the same request. */
    const vod_share first = {!self->whole_videos ? outcome.holder
                             : outcome.serving   ? outcome.serving->cache
                                                 : VOD_NONE,
                             1};
    transfer.offer = find_offer(self, &first, piece->number, row, &outcome, direct);
    /* The stream of a miss fills the first cache that admits it, as far as it goes. */
    if (!outcome.hit && outcome.admitted_count > 0) {
        const vod_time rest = piece->length - transfer.span;
        transfer.keeper = outcome.admitted[0];
        if (rest > 0)
            transfer.rest = (vod_volume){vod_seconds(rest),
                                         piece->bytes * ((double)rest / (double)piece->length)};
    }
    uint32_t slot = 0;
    bool short_of_bandwidth = false;
    if (!vod_routing_start(holdings->routing, transfer, direct, &slot, &short_of_bandwidth, error))
        return false;
    if (slot && self->whole_videos && outcome.serving)
        hang(self, slot, outcome.serving, direct);
    *hit = outcome.hit && !short_of_bandwidth;
    return outcome.admitted_count <= !outcome.hit || fill_others(self, play, &outcome, error);
}

static bool start_direct(vod_holdings *holdings, const vod_play *play, bool *hit,
                         vod_error *error) {
    return start(holdings, play, hit, true, error);
}

static bool start_shared(vod_holdings *holdings, const vod_play *play, bool *hit,
                         vod_error *error) {
    return start(holdings, play, hit, false, error);
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    reactive *self = (reactive *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    vod_reaction outcome;
    if (!vod_reactive_set_cache_up(self->host, cache, up, delivery->ledger.now, &outcome, error))
        return false;
    if (self->whole_videos)
        return move_viewings(self, &outcome, false, error);
    for (uint32_t slot = 1; !up && slot < delivery->slot_count; slot++)
        if (is_sent_by(vod_transfer_at(delivery, slot), cache) &&
            !vod_routing_list(holdings->routing, slot, error))
            return false;
    return move_listed(self, false, error);
}

static void contents(const vod_holdings *holdings, vod_inventory *inventory) {
    inventory->by_position = true;
    vod_inventory_add(inventory, ((const reactive *)holdings)->host, 0,
                      holdings->delivery->ledger.now);
}

static void free_reactive(vod_holdings *holdings) {
    reactive *self = (reactive *)holdings;
    vod_reactive_free(self->host);
    vod_arena_free(&self->arena);
    free(self);
}

vod_holdings *vod_reactive_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, const vod_params *options,
                                    vod_error *error) {
    reactive *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    const uint32_t most = vod_topology_max_links(system->topology);
    self->stride =
        vod_topology_min_links(system->topology) < vod_topology_caches(system->topology) ? most : 0;
    self->whole_videos = base.pieces->kind == VOD_WHOLE_VIDEOS;
    self->expires = vod_spec_gives_host(spec, "inactive");
    self->limited = base.routing->fleet->limited;
    self->fills_from_caches = options && vod_params_is(options, "fill-from", "caches");
    VOD_ARENA_NEW(&self->arena, self->links, VOD_CHUNK * self->stride + most, error);
    VOD_ARENA_NEW(&self->arena, self->shares, most + 1, error);
    if (self->limited && self->whole_videos)
        VOD_ARENA_NEW(&self->arena, self->split, system->catalog->count, error);
    if (self->arena.failed || !(self->host = vod_reactive_create(spec, system, error))) {
        free_reactive(&self->base);
        return NULL;
    }
    for (vod_cache cache = 0; cache < most; cache++)
        self->links[cache] = cache;
    self->copies = vod_reactive_copies(self->host);
    self->link_counts[0] = most;
    const bool expects =
        self->stride || !self->copies->table || self->copies->slot_count > CACHED_COPIES;
    self->base = base;
    self->base.calls =
        (vod_holdings_calls){.expect = expects ? expect : NULL,
                             .start = base.routing->direct ? start_direct : start_shared,
                             .end = self->whole_videos ? unhang : NULL,
                             .set_cache_up = set_cache_up,
                             .contents = contents,
                             .free = free_reactive};
    self->base.instance = vod_reactive_instance(self->host);
    self->base.next_replan = VOD_NEVER;
    base.routing->ranking = vod_reactive_ranking(self->host);
    base.routing->edge_up = self->base.instance->cache_up;
    return &self->base;
}
