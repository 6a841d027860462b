/* A fetch that hits is delivered in full. But a viewing of a whole video hangs on the copy that
 * serves it, so that an eviction visits just the transfers that it affects. Slot 0 absorbs the
 * writes to a missing neighbour. */
#include "emulator/engine/reactive.h"

#include "placement/hosts/reactive_host.h"

/* From this share of the total load, holding whole videos is what decides a result. */
#define WHOLE_VIDEO_SHARE 0.2

typedef struct {
    vod_holdings base;
    bool whole_videos;
    double evicted_seconds; /* of hits that the server had to finish, after the warm-up */
    vod_reactive_host *host;
    const vod_copies *copies;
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
}

static inline void hang(const vod_delivery *delivery, uint32_t slot, vod_copy *copy) {
    vod_transfer *at = vod_transfer_at(delivery, slot);
    at->previous = 0;
    at->next = copy->viewings;
    vod_transfer_at(delivery, at->next)->previous = slot;
    copy->viewings = slot;
}

static bool end(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    (void)error;
    const reactive *self = (reactive *)holdings;
    if (transfer->flow_count == 0)
        return true;
    vod_transfer_at(holdings->delivery, transfer->next)->previous = transfer->previous;
    if (transfer->previous) {
        vod_transfer_at(holdings->delivery, transfer->previous)->next = transfer->next;
        return true;
    }
    vod_copy *copy =
        vod_copies_find(self->copies, vod_flow_source(transfer->flows[0]), transfer->video);
    copy->viewings = transfer->next;
    if (!copy->viewings)
        vod_reactive_rest(self->host, copy, holdings->delivery->ledger.now);
    return true;
}

static inline vod_cache cache_of(const vod_copy *copy) {
    return copy ? copy->cache : VOD_NONE;
}

static inline vod_offer offer_of(vod_cache holder, vod_share *share) {
    *share = (vod_share){holder, 1};
    return (vod_offer){share, holder != VOD_NONE, holder != VOD_NONE};
}

/* A transfer that has lost its source moves to another linked copy, or for good to the server. */
static inline bool move(reactive *self, uint32_t slot, vod_copy **other, vod_error *error) {
    const vod_transfer *at = vod_transfer_at(self->base.delivery, slot);
    const vod_piece piece = {self->whole_videos ? at->video : at->piece, at->video};
    const vod_cache *links = find_links(self, at->sink, VOD_CHUNK);
    *other = vod_reactive_holder(self->host, &piece, links, self->link_counts[VOD_CHUNK]);
    return vod_delivery_reassign(self->base.delivery, slot,
                                 offer_of(cache_of(*other), &(vod_share){0}), error);
}

static inline bool move_evicted(reactive *self, const vod_outcome *outcome, bool counted,
                                vod_error *error) {
    const vod_delivery *delivery = self->base.delivery;
    const vod_time from = VOD_MAX(delivery->ledger.now, delivery->ledger.warmup);
    for (size_t i = 0; i < outcome->evicted_count; i++)
        for (uint32_t slot = outcome->evicted[i].viewings, next = 0; slot; slot = next) {
            const vod_time left = vod_transfer_at(delivery, slot)->end - from;
            vod_copy *other = NULL;
            next = vod_transfer_at(delivery, slot)->next;
            if (!move(self, slot, &other, error))
                return false;
            if (other)
                hang(delivery, slot, other);
            else if (counted && left > 0)
                self->evicted_seconds += (double)left * 1e-9;
        }
    return true;
}

/* The stream of a miss fills the first cache that admits it, as far as it goes. */
static inline void charge_fill(vod_ledger *ledger, vod_time span, const vod_outcome *outcome) {
    const vod_piece *piece = &outcome->piece;
    for (uint32_t i = 0; i < outcome->admitted_count; i++) {
        const vod_time missing = piece->length - (i == 0 && !outcome->hit ? span : 0);
        if (missing > 0)
            vod_ledger_charge(
                ledger, outcome->admitted[i], VOD_SERVER_FILL,
                (vod_volume){vod_seconds(missing),
                             piece->bytes * ((double)missing / (double)piece->length)});
    }
}

static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    reactive *self = (reactive *)holdings;
    const size_t row = self->next_row++;
    const vod_time span = vod_holdings_span(holdings, play);
    vod_outcome outcome;
    uint32_t slot = 0;
    if (span == 0 && holdings->sliced)
        return true;
    if (!vod_reactive_request(self->host, play, self->links + row * self->stride,
                              self->link_counts[row], &outcome, error) ||
        (self->whole_videos && !move_evicted(self, &outcome, true, error)) ||
        !vod_delivery_start(
            holdings->delivery, play, span,
            offer_of(self->whole_videos ? cache_of(outcome.serving) : outcome.holder,
                     &(vod_share){0}),
            false, &slot, error))
        return false;
    if (slot && self->whole_videos)
        hang(holdings->delivery, slot, outcome.serving);
    charge_fill(&holdings->delivery->ledger, span, &outcome);
    *hit = outcome.hit;
    return true;
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    reactive *self = (reactive *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    vod_outcome outcome;
    bool ok =
        vod_reactive_set_cache_up(self->host, cache, up, delivery->ledger.now, &outcome, error) &&
        move_evicted(self, &outcome, false, error);
    for (uint32_t slot = 1; ok && !up && slot < delivery->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(delivery, slot);
        ok = at->flow_count == 0 || vod_flow_source(at->flows[0]) != cache ||
             move(self, slot, &(vod_copy *){NULL}, error);
    }
    return ok;
}

static void contents(const vod_holdings *holdings, vod_inventory *inventory) {
    const reactive *self = (const reactive *)holdings;
    for (size_t i = 0; i < self->copies->slot_count; i++) {
        vod_copy *copy = vod_copies_at(self->copies, i);
        if (copy && vod_reactive_keeps(self->host, copy, holdings->delivery->ledger.now))
            vod_inventory_add(inventory, copy->cache,
                              (vod_piece){copy->video, vod_copy_label_of(copy)->owner,
                                          .bytes = vod_copy_bytes(copy)});
    }
}

static bool describe(const vod_holdings *holdings, vod_result *result, vod_error *error) {
    const reactive *self = (const reactive *)holdings;
    const vod_summary *summary = &result->summary;
    const double total = summary->server_seconds + summary->fill_seconds;
    const double owed =
        summary->fill_seconds + VOD_MIN(self->evicted_seconds, summary->server_seconds);
    return !self->whole_videos || owed <= WHOLE_VIDEO_SHARE * total ||
           vod_notes_printf(
               &result->notes, "whole_video_share", owed / total, error,
               "%.0f%% of its load is fill, or hits evicted in mid-stream, as it holds "
               "whole videos; real caches hold segments, so try --segment 4",
               100 * owed / total);
}

static void free_reactive(vod_holdings *holdings) {
    reactive *self = (reactive *)holdings;
    vod_reactive_free(self->host);
    free(self->links);
    free(self);
}

vod_holdings *vod_reactive_holdings(vod_holdings base, const vod_policy_spec *spec,
                                    const vod_view *system, vod_error *error) {
    reactive *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    const uint32_t most = vod_topology_max_links(system->topology);
    if (vod_topology_min_links(system->topology) < vod_topology_caches(system->topology))
        self->stride = most;
    self->links = vod_alloc(VOD_CHUNK * self->stride + most, sizeof *self->links, error);
    if (self->links)
        self->host = vod_reactive_create(spec, system, error);
    if (!self->host) {
        free_reactive(&self->base);
        return NULL;
    }
    for (vod_cache cache = 0; cache < most; cache++)
        self->links[cache] = cache;
    self->copies = vod_reactive_copies(self->host);
    self->whole_videos = base.pieces->kind == VOD_WHOLE_VIDEOS;
    self->base = base;
    self->base.calls = (vod_holdings_calls){
        expect,   start,        self->whole_videos ? end : NULL, set_cache_up, NULL, contents,
        describe, free_reactive};
    self->base.instance = vod_reactive_instance(self->host);
    self->base.next_replan = VOD_NEVER;
    return &self->base;
}
