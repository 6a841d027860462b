#include "emulator/engine/holdings/planned.h"

#include "emulator/engine/holdings/filling.h"
#include "emulator/engine/holdings/past.h"
#include "model/support/arena.h"
#include "placement/capacity.h"

typedef struct {
    vod_holdings base;
    vod_planner_host *planner;
    const vod_stripes *stripes;
    vod_filling filling;
    vod_arena arena;
    vod_cache *links; /* these three have room for one peer's */
    vod_share *shares;
    double *spare;
    /* A viewing that is not sliced stands for all its fetches. Hits are the fetches made by the end
     * of each spell in which the caches serve it in full, less those made by its start. */
    int64_t fetches, fetch_hits;
    /* When the delivery has fetches or alarms in it, the viewings are kept apart as transfers
     * without load. So the planner is shown the same, in the same order, whatever the limits. */
    bool apart;
    vod_delivery viewings;
    vod_past past;
} planned;

static vod_offer find_offer(const planned *self, vod_peer peer, vod_video video) {
    const vod_view *view = &self->base.instance->view;
    const vod_holders holders = vod_placement_holders(view->stored, video);
    const uint32_t count =
        holders.count ? vod_topology_links(view->topology, peer, self->links) : 0;
    /* Uncoded stripes are taken from one link on, which does not depend on who holds the video. */
    const uint32_t first_link = self->stripes && count ? (uint32_t)(vod_mix(peer) % count) : 0;
    uint32_t first = 0;
    vod_offer offer = {self->shares};
    for (uint32_t i = 0; i < count; i++) {
        first = i == first_link ? offer.count : first;
        const double fraction = holders.everywhere > 0
                                    ? holders.everywhere
                                    : vod_placement_get(view->stored, self->links[i], video);
        self->shares[offer.count] = (vod_share){self->links[i], fraction};
        offer.count += fraction > 0;
        offer.sum += fraction;
    }
    if (!self->stripes || offer.count < 2)
        return offer;
    const bool limited = self->base.routing->fleet->limited;
    for (uint32_t i = 0; limited && i < offer.count; i++)
        self->spare[i] = vod_routing_spare(self->base.routing, self->shares[i].cache, video);
    offer.sum = vod_stripes_share_out(self->stripes, video, self->shares, offer.count, first,
                                      limited ? self->spare : NULL);
    return offer;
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
    return fetches && vod_transfer_from(viewing, VOD_SERVER) == VOD_STREAM ? fetches : 0;
}

/* Whether one of a transfer's caches changes its fraction now. Sets an alarm for the next that does
 * while it lasts. */
static bool look_ahead(planned *self, uint32_t slot, bool *changed, vod_error *error) {
    vod_delivery *delivery = self->base.delivery;
    const vod_transfer *at = vod_transfer_at(delivery, slot);
    const vod_fill plan = vod_planner_steps(self->planner, at->video);
    const uint32_t count =
        plan.count ? vod_topology_links(self->base.instance->view.topology, at->sink, self->links)
                   : 0;
    vod_time next = at->end;
    *changed = false;
    for (uint32_t i = 0; i < count; i++) {
        const vod_step *step = plan.steps;
        for (size_t left = plan.count, half = 0; (half = left / 2); left -= half)
            step += step[half].cache <= self->links[i] ? half : 0;
        if (step->cache != self->links[i])
            continue;
        *changed |= step->end == delivery->ledger.now;
        next = step->end > delivery->ledger.now ? VOD_MIN(next, step->end) : next;
    }
    return next == at->end || next > self->base.next_replan ||
           vod_queue_push_aside(&delivery->ends, (vod_event){next, slot, VOD_ALARM_TRANSFER},
                                error);
}

/* Gives a transfer what its caches hold now. Its fetches find that from `time` on. */
static bool reassign(planned *self, uint32_t slot, vod_time time, vod_error *error) {
    const vod_transfer *at = vod_transfer_at(self->base.delivery, slot);
    const int64_t fetches = fetches_before(&self->base, at, time);
    self->fetch_hits += hits_among(fetches, at);
    if (!vod_routing_assign(self->base.routing, slot, find_offer(self, at->sink, at->video), error))
        return false;
    self->fetch_hits -= hits_among(fetches, vod_transfer_at(self->base.delivery, slot));
    return true;
}

/* Only under limits does the order matter. */
static bool move(planned *self, uint32_t slot, vod_time time, vod_error *error) {
    return self->base.routing->direct ? reassign(self, slot, time, error)
                                      : vod_routing_list(self->base.routing, slot, error);
}

static bool move_listed(planned *self, vod_error *error) {
    vod_routing *routing = self->base.routing;
    bool ok = true;
    vod_routing_release(routing);
    for (size_t i = 0; ok && i < routing->moving_count; i++)
        ok = reassign(self, routing->moving[i].slot, VOD_NEVER, error);
    routing->moving_count = 0;
    return ok;
}

static bool end_viewings(planned *self, vod_error *error) {
    for (vod_event end;
         vod_queue_pop(&self->viewings.ends, self->base.delivery->ledger.now, &end);) {
        vod_delivery_expect_end(&self->viewings);
        if (!vod_past_report(&self->past, vod_transfer_at(&self->viewings, end.item), end.time,
                             error))
            return false;
        vod_delivery_finish(&self->viewings, end);
    }
    return true;
}

static bool start(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error) {
    planned *self = (planned *)holdings;
    const vod_start transfer = {play, vod_holdings_span(holdings, play),
                                find_offer(self, play->peer, play->video), true, VOD_NONE};
    uint32_t slot = 0;
    bool short_of_bandwidth = false;
    if (!vod_routing_start(holdings->routing, transfer, holdings->routing->direct, &slot,
                           &short_of_bandwidth, error) ||
        (slot && self->filling.done > play->start &&
         !look_ahead(self, slot, &(bool){false}, error)))
        return false;
    *hit = transfer.offer.sum >= VOD_WHOLE && !short_of_bandwidth &&
           (slot || holdings->pieces->kind != VOD_SEGMENTS);
    if (holdings->sliced && play->continues)
        return true;
    if (self->apart &&
        !(end_viewings(self, error) && vod_delivery_start(&self->viewings, play, play->watch,
                                                          (vod_offer){0}, true, &slot, error)))
        return false;
    return slot || vod_past_report(&self->past,
                                   &(vod_transfer){.start = play->start,
                                                   .sink = play->peer,
                                                   .video = play->video,
                                                   .continues = play->continues},
                                   play->start, error);
}

static bool end(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error) {
    planned *self = (planned *)holdings;
    const int64_t fetches = fetches_before(holdings, transfer, VOD_NEVER);
    self->fetches += fetches;
    self->fetch_hits += hits_among(fetches, transfer);
    return self->apart || vod_past_report(&self->past, transfer, transfer->end, error);
}

static bool wake_transfer(planned *self, uint32_t slot, vod_error *error) {
    bool changed = false;
    return vod_transfer_at(self->base.delivery, slot)->video == VOD_NONE ||
           (look_ahead(self, slot, &changed, error) &&
            (!changed || move(self, slot, self->base.delivery->ledger.now, error)));
}

/* An alarm may be of an earlier plan, or of a transfer that has ended. It then changes nothing. */
static bool wake(vod_holdings *holdings, const vod_event *alarms, size_t count, vod_error *error) {
    planned *self = (planned *)holdings;
    for (const vod_event *at = alarms; at < alarms + count; at++)
        if (!(at->tag == VOD_ALARM_STEP ? vod_filling_alarm(&self->filling, at->item, error)
                                        : wake_transfer(self, at->item, error)))
            return false;
    return move_listed(self, error);
}

static bool replan(vod_holdings *holdings, vod_error *error) {
    planned *self = (planned *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    const vod_time now = delivery->ledger.now;
    vod_fill plan;
    vod_filling_stop(&self->filling, true);
    if (!end_viewings(self, error) ||
        !vod_past_show(&self->past, self->apart ? &self->viewings : delivery, holdings->next_replan,
                       error) ||
        !vod_planner_replan(self->planner, now, self->past.live, self->past.live_count, &plan,
                            error))
        return false;
    holdings->next_replan = vod_planner_next(self->planner, now);
    if (!vod_filling_begin(&self->filling, plan, holdings->next_replan, error))
        return false;
    /* Finding a transfer's links costs more than giving it the same rates again. */
    const bool by_video = holdings->routing->direct && !holdings->routing->fleet->timed;
    for (uint32_t slot = 1; plan.count > 0 && slot < delivery->slot_count; slot++) {
        const vod_video video = vod_transfer_at(delivery, slot)->video;
        bool changed = video != VOD_NONE && vod_planner_steps(self->planner, video).count > 0;
        if ((changed && !by_video && !look_ahead(self, slot, &changed, error)) ||
            (changed && !move(self, slot, now + 1, error)))
            return false;
    }
    return move_listed(self, error);
}

static bool set_cache_up(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error) {
    planned *self = (planned *)holdings;
    const vod_delivery *delivery = holdings->delivery;
    const vod_time now = delivery->ledger.now;
    bool shrunk = false;
    if (!vod_planner_set_cache_up(self->planner, cache, up, now, &shrunk, error))
        return false;
    vod_filling_stop(&self->filling, false);
    /* A planner that had nothing left to do has now, perhaps at this very instant. */
    if (now > 0)
        holdings->next_replan =
            VOD_MIN(holdings->next_replan, vod_planner_next(self->planner, now - 1));
    for (uint32_t slot = 1; !up && slot < delivery->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(delivery, slot);
        if (((shrunk && at->flow_count > 0) || vod_transfer_involves(at, cache)) &&
            !move(self, slot, now, error))
            return false;
    }
    return move_listed(self, error);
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
    vod_delivery_close(&self->viewings);
    vod_arena_free(&self->arena);
    free(self->filling.raises);
    free(self->past.live);
    free(self);
}

static bool open_planned(planned *self, const vod_policy_spec *spec, const vod_view *system,
                         const vod_params *options, vod_error *error) {
    const vod_holdings *base = &self->base;
    const uint32_t links = vod_topology_max_links(system->topology);
    VOD_ARENA_NEW(&self->arena, self->links, links, error);
    VOD_ARENA_NEW(&self->arena, self->shares, links, error);
    VOD_ARENA_NEW(&self->arena, self->spare, links, error);
    if (self->arena.failed || !(self->planner = vod_planner_create(spec, system, options, error)))
        return false;
    const vod_needs needs = vod_planner_instance(self->planner)->needs;
    self->apart = (needs.live || needs.watched) && (base->sliced || base->routing->fleet->timed);
    return !self->apart || vod_delivery_open(&self->viewings, system->catalog, base->routing->fleet,
                                             0, VOD_TIME_MAX, base->delivery->end, error);
}

vod_holdings *vod_planned_holdings(vod_holdings base, const vod_policy_spec *spec,
                                   const vod_view *system, const vod_params *options,
                                   vod_error *error) {
    planned *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->base = base;
    if (!open_planned(self, spec, system, options, error)) {
        free_planned(&self->base);
        return NULL;
    }
    self->stripes = vod_planner_stripes(self->planner);
    self->filling = (vod_filling){base.routing, base.pieces, self->planner};
    self->past.planner = self->planner;
    self->past.shown = -1;
    self->base.calls = (vod_holdings_calls){.start = start,
                                            .end = base.sliced ? NULL : end,
                                            .wake = wake,
                                            .set_cache_up = set_cache_up,
                                            .replan = replan,
                                            .contents = contents,
                                            .describe = describe,
                                            .free = free_planned};
    self->base.instance = vod_planner_instance(self->planner);
    self->base.next_replan = vod_planner_starts_early(self->planner) ? -1 : 0;
    base.routing->edge_up = self->base.instance->cache_up;
    return &self->base;
}
