/* A hit hangs on the copy that serves it, so an eviction visits just the transfers that it can
 * affect. Slot 0 absorbs the writes to a missing neighbour. */
#include "emulator/engine/reactive.h"

#include "placement/hosts/reactive_host.h"

typedef struct {
    vod_holdings base;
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
            vod_copies_expect(self->copies, links[i], plays[row].video);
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
    if (transfer->flow_count == 0)
        return true;
    if (transfer->previous)
        vod_transfer_at(holdings->delivery, transfer->previous)->next = transfer->next;
    else
        vod_copies_find(((reactive *)holdings)->copies, vod_flow_source(transfer->flows[0]),
                        transfer->video)
            ->viewings = transfer->next;
    vod_transfer_at(holdings->delivery, transfer->next)->previous = transfer->previous;
    return true;
}

static inline vod_offer offer_of(const vod_copy *copy, vod_share *share) {
    *share = (vod_share){copy ? copy->cache : VOD_NONE, 1};
    return (vod_offer){share, copy != NULL, copy != NULL};
}

/* Each transfer from an evicted copy moves to another linked copy, or for good to the server. */
static inline bool move_transfers(reactive *self, const vod_outcome *outcome, vod_error *error) {
    vod_delivery *delivery = self->base.delivery;
    for (size_t i = 0; i < outcome->evicted_count; i++)
        for (uint32_t slot = outcome->evicted[i].viewings, next = 0; slot; slot = next) {
            const vod_transfer *at = vod_transfer_at(delivery, slot);
            const vod_cache *links = find_links(self, at->sink, VOD_CHUNK);
            vod_copy *other =
                vod_reactive_holder(self->host, at->video, links, self->link_counts[VOD_CHUNK]);
            next = at->next;
            if (!vod_delivery_reassign(delivery, slot, offer_of(other, &(vod_share){0}), error))
                return false;
            if (other)
                hang(delivery, slot, other);
        }
    return true;
}

/* The stream of a miss fills the first cache that admits it, as far as it is watched. */
static inline void charge_fill(vod_delivery *delivery, const vod_play *play,
                               const vod_outcome *outcome) {
    const vod_catalog *catalog = delivery->ledger.catalog;
    const vod_video like = catalog->alike ? 0 : play->video;
    for (uint32_t i = 0; i < outcome->admitted_count; i++) {
        const vod_time missing =
            catalog->length[like] - (i == 0 && !outcome->hit ? play->watch : 0);
        if (missing > 0)
            vod_ledger_fill(&delivery->ledger, outcome->admitted[i], vod_seconds(missing),
                            vod_seconds(missing) * vod_catalog_bytes_per_second(catalog, like));
    }
}

static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    reactive *self = (reactive *)holdings;
    const size_t row = self->next_row++;
    vod_outcome outcome;
    uint32_t slot = 0;
    if (!vod_reactive_request(self->host, play, self->links + row * self->stride,
                              self->link_counts[row], &outcome, error) ||
        !move_transfers(self, &outcome, error) ||
        !vod_delivery_start(holdings->delivery, play, offer_of(outcome.serving, &(vod_share){0}),
                            false, &slot, error))
        return false;
    if (slot)
        hang(holdings->delivery, slot, outcome.serving);
    charge_fill(holdings->delivery, play, &outcome);
    *hit = outcome.hit;
    return true;
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    reactive *self = (reactive *)holdings;
    vod_outcome outcome;
    return vod_reactive_set_cache_up(self->host, cache, up, holdings->delivery->ledger.now,
                                     &outcome, error) &&
           move_transfers(self, &outcome, error);
}

static void contents(const vod_holdings *holdings, double *copies, double *bytes) {
    vod_reactive_contents(((const reactive *)holdings)->host, copies, bytes);
}

static void free_reactive(vod_holdings *holdings) {
    reactive *self = (reactive *)holdings;
    vod_reactive_free(self->host);
    free(self->links);
    free(self);
}

vod_holdings *vod_reactive_holdings(const vod_policy_spec *spec, const vod_view *system,
                                    vod_delivery *delivery, vod_error *error) {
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
    self->base = (vod_holdings){{expect, start, end, set_cache_up, NULL, contents, free_reactive},
                                delivery,
                                vod_reactive_instance(self->host),
                                VOD_NEVER};
    return &self->base;
}
