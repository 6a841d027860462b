#include "emulator/engine/planned.h"

#include "placement/capacity.h"
#include "placement/hosts/planner_host.h"

enum { WATCHED_BATCH = 1024 };

typedef struct {
    vod_holdings base;
    vod_planner_host *planner;
    vod_cache *links; /* both have room for one peer's */
    vod_share *shares;
    vod_viewing *live;
    size_t live_room;
    vod_time shown; /* the planner has been told of all that was played up to here */
    vod_watched watched[WATCHED_BATCH];
    size_t watched_count;
    /* A viewing that is not sliced stands for all its fetches. Hits are the fetches made by the end
     * of each spell in which the caches serve it in full, less those made by its start. */
    int64_t fetches, fetch_hits;
} planned;

static vod_offer find_offer(const planned *self, vod_peer peer, vod_video video) {
    const vod_view *view = &self->base.instance->view;
    const vod_holders holders = vod_placement_holders(view->stored, video);
    const uint32_t count =
        holders.count ? vod_topology_links(view->topology, peer, self->links) : 0;
    vod_offer offer = {self->shares};
    for (uint32_t i = 0; i < count; i++) {
        const double fraction = holders.everywhere > 0
                                    ? holders.everywhere
                                    : vod_placement_get(view->stored, self->links[i], video);
        self->shares[offer.count] = (vod_share){self->links[i], fraction};
        offer.count += fraction > 0;
        offer.sum += fraction;
    }
    return offer;
}

static bool flush_watched(planned *self, vod_error *error) {
    const size_t count = self->watched_count;
    self->watched_count = 0;
    return count == 0 || vod_planner_observe(self->planner, self->watched, count, error);
}

/* Tells the planner what has been played of a transfer since it last heard. */
static bool report(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    planned *self = (planned *)holdings;
    if (!holdings->instance->needs.watched)
        return true;
    self->watched[self->watched_count++] = (vod_watched){
        VOD_MAX(transfer->start, self->shown), holdings->delivery->ledger.now, transfer->sink,
        transfer->video, transfer->start > self->shown && !transfer->continues};
    return self->watched_count < WATCHED_BATCH || flush_watched(self, error);
}

static bool counts_fetches(const vod_holdings *holdings) {
    return holdings->pieces->kind == VOD_SEGMENTS && !holdings->sliced;
}

/* Those of a whole viewing from the warm-up to just before `time`. */
static int64_t fetches_before(const vod_holdings *holdings, const vod_transfer *viewing,
                              vod_time time) {
    if (!counts_fetches(holdings))
        return 0;
    const vod_time until = VOD_MIN(time, viewing->end) - viewing->start;
    const vod_time from = VOD_MAX(0, holdings->delivery->ledger.warmup - viewing->start);
    const vod_time segment = holdings->pieces->segment;
    return until > from
               ? (int64_t)(vod_segments_in(until, segment) - vod_segments_in(from, segment))
               : 0;
}

static int64_t hits_among(int64_t fetches, const vod_transfer *viewing) {
    return fetches && vod_transfer_cached(viewing) == VOD_STREAM ? fetches : 0;
}

static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    const vod_offer offer = find_offer((planned *)holdings, play->peer, play->video);
    uint32_t slot = 0;
    if (!vod_delivery_start(holdings->delivery, play, play->watch, offer, true, &slot, error))
        return false;
    *hit = offer.sum >= VOD_WHOLE && (slot || holdings->pieces->kind != VOD_SEGMENTS);
    return slot || report(holdings,
                          &(vod_transfer){play->start, .sink = play->peer, .video = play->video,
                                          .continues = play->continues},
                          error);
}

static bool end(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    planned *self = (planned *)holdings;
    const int64_t fetches = fetches_before(holdings, transfer, VOD_NEVER);
    self->fetches += fetches;
    self->fetch_hits += hits_among(fetches, transfer);
    return report(holdings, transfer, error);
}

/* Fetches are made from the new holdings from `time` on. */
static bool reassign_all(planned *self, vod_time time, vod_error *error) {
    vod_delivery *delivery = self->base.delivery;
    for (uint32_t slot = 1; slot < delivery->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(delivery, slot);
        if (at->video == VOD_NONE || !vod_planner_changed(self->planner, at->video))
            continue;
        const int64_t fetches = fetches_before(&self->base, at, time);
        self->fetch_hits += hits_among(fetches, at);
        if (!vod_delivery_reassign(delivery, slot, find_offer(self, at->sink, at->video), error))
            return false;
        self->fetch_hits -= hits_among(fetches, vod_transfer_at(delivery, slot));
    }
    return true;
}

/* Viewings are listed by slot, not from the queue, whose order would give their ends away. */
static bool show_demand(planned *self, size_t *live_count, vod_error *error) {
    const vod_delivery *delivery = self->base.delivery;
    const vod_needs needs = self->base.instance->needs;
    if (needs.live && !VOD_RESERVE(self->live, self->live_room, delivery->slot_count, error))
        return false;
    for (size_t slot = 1; slot < delivery->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(delivery, slot);
        if (at->video == VOD_NONE)
            continue;
        if (needs.live)
            self->live[(*live_count)++] = (vod_viewing){at->sink, at->video};
        if (!report(&self->base, at, error))
            return false;
    }
    self->shown = self->base.next_replan;
    return flush_watched(self, error);
}

static bool replan(vod_holdings *holdings, vod_error *error) {
    planned *self = (planned *)holdings;
    vod_ledger *ledger = &holdings->delivery->ledger;
    size_t live_count = 0;
    vod_fill fill;
    if (!show_demand(self, &live_count, error) ||
        !vod_planner_replan(self->planner, ledger->now, self->live, live_count, &fill, error))
        return false;
    const uint32_t caches = vod_topology_caches(holdings->instance->view.topology);
    for (vod_cache cache = 0; cache < caches; cache++)
        vod_ledger_charge(ledger, cache, VOD_SERVER_FILL,
                          (vod_volume){fill.cache_seconds[cache], fill.cache_bytes[cache]});
    holdings->next_replan = vod_planner_next(self->planner, ledger->now);
    return reassign_all(self, ledger->now + 1, error);
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    planned *self = (planned *)holdings;
    const vod_time now = holdings->delivery->ledger.now;
    if (!vod_planner_set_cache_up(self->planner, cache, up, error))
        return false;
    /* A planner that had nothing left to do has now, perhaps at this very instant. */
    if (now > 0)
        holdings->next_replan =
            VOD_MIN(holdings->next_replan, vod_planner_next(self->planner, now - 1));
    return reassign_all(self, now, error);
}

static void contents(const vod_holdings *holdings, vod_inventory *inventory) {
    const vod_view *view = &holdings->instance->view;
    for (vod_video video = 0; video < view->catalog->count; video++)
        inventory->copies[video] = vod_placement_copies(view->stored, video);
    vod_stored_bytes(view, view->stored, inventory->bytes);
}

static bool describe(const vod_holdings *holdings, vod_result *result, vod_error *error) {
    const planned *self = (const planned *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    vod_figures *figures = vod_figures_attach(result, error);
    if (!figures || !counts_fetches(holdings))
        return figures != NULL;
    figures->totals.fetches = (double)self->fetches;
    figures->totals.fetch_hits = (double)self->fetch_hits;
    for (size_t slot = 1; slot < delivery->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(delivery, slot);
        const int64_t fetches =
            at->video == VOD_NONE ? 0 : fetches_before(holdings, at, delivery->ledger.now + 1);
        figures->totals.fetches += (double)fetches;
        figures->totals.fetch_hits += (double)hits_among(fetches, at);
    }
    return true;
}

static void free_planned(vod_holdings *holdings) {
    planned *self = (planned *)holdings;
    vod_planner_free(self->planner);
    free(self->links);
    free(self->shares);
    free(self->live);
    free(self);
}

vod_holdings *vod_planned_holdings(vod_holdings base, const vod_policy_spec *spec,
                                   const vod_view *system, const vod_params *options,
                                   vod_error *error) {
    planned *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->links = vod_alloc(vod_topology_max_links(system->topology), sizeof *self->links, error);
    self->shares = vod_alloc(vod_topology_max_links(system->topology), sizeof *self->shares, error);
    if (self->links && self->shares)
        self->planner = vod_planner_create(spec, system, options, error);
    if (!self->planner) {
        free_planned(&self->base);
        return NULL;
    }
    self->shown = -1;
    self->base = base;
    self->base.calls = (vod_holdings_calls){NULL,   start,    end,      set_cache_up,
                                            replan, contents, describe, free_planned};
    self->base.instance = vod_planner_instance(self->planner);
    self->base.next_replan = vod_planner_starts_early(self->planner) ? -1 : 0;
    return &self->base;
}
