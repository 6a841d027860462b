#include "emulator/engine/delivery.h"

bool vod_delivery_open(vod_delivery *delivery, const vod_catalog *catalog, uint32_t caches,
                       vod_time warmup, vod_time interval, vod_time end, vod_error *error) {
    *delivery =
        (vod_delivery){.catalog = catalog, .end = end, .transfer_count = 1, .flow_count = 1};
    return vod_ledger_open(&delivery->ledger, catalog, caches, warmup, interval, error) &&
           VOD_RESERVE(delivery->transfers, delivery->transfer_room, 1, error);
}

void vod_delivery_close(vod_delivery *delivery) {
    vod_ledger_close(&delivery->ledger);
    vod_queue_free(&delivery->ends);
    free(delivery->transfers);
    free(delivery->flows);
}

/* Adds to the viewings and to the server's load. Sums of doubles start afresh at no load. */
static inline void load(vod_delivery *delivery, vod_video video, int viewings, int64_t server) {
    vod_ledger *ledger = &delivery->ledger;
    ledger->viewings += viewings;
    ledger->server += server;
    if (delivery->catalog->alike)
        return;
    const double surplus =
        vod_catalog_bytes_per_second(delivery->catalog, video) - ledger->lowest_bytes_per_second;
    vod_ledger_tally_surplus(ledger, &ledger->stretch);
    ledger->surplus_since = ledger->now;
    ledger->demand_surplus = ledger->viewings ? ledger->demand_surplus + surplus * viewings : 0;
    ledger->server_surplus =
        ledger->server ? ledger->server_surplus + surplus * ((double)server / VOD_STREAM) : 0;
}

static inline bool add_flow(vod_delivery *delivery, vod_transfer *to, vod_cache source,
                            int64_t rate, vod_error *error) {
    uint32_t earlier = 0;
    if (to->flow.rate > 0) {
        earlier = delivery->free_flow;
        if (earlier)
            delivery->free_flow = delivery->flows[earlier].next;
        else if (VOD_RESERVE(delivery->flows, delivery->flow_room, delivery->flow_count + 1, error))
            earlier = (uint32_t)delivery->flow_count++;
        else
            return false;
        delivery->flows[earlier] = to->flow;
    }
    to->flow = (vod_flow){rate, source, earlier};
    vod_ledger_load_cache(&delivery->ledger, source, rate);
    return true;
}

/* When the caches hold more than the whole, each serves in proportion to its fraction. Running sums
 * are rounded, so the flows add up exactly. */
static inline bool take_flows(vod_delivery *delivery, vod_transfer *to, vod_offer offer,
                              int64_t *taken, vod_error *error) {
    const bool whole = offer.sum >= VOD_WHOLE;
    const double scale = offer.count > 1 && whole ? VOD_STREAM / offer.sum : VOD_STREAM;
    double sum = 0;
    *taken = 0;
    for (uint32_t i = 0; i < offer.count; i++) {
        sum += offer.shares[i].fraction;
        const int64_t upto =
            whole && i + 1 == offer.count ? VOD_STREAM : (int64_t)(sum * scale + 0.5);
        if (upto > *taken && !add_flow(delivery, to, offer.shares[i].cache, upto - *taken, error))
            return false;
        *taken = upto;
    }
    return true;
}

/* Returns the rate that they had. */
static inline int64_t drop_flows(vod_delivery *delivery, vod_transfer *from) {
    int64_t dropped = 0;
    for (vod_flow flow = from->flow; flow.rate > 0;) {
        vod_ledger_load_cache(&delivery->ledger, flow.source, -flow.rate);
        dropped += flow.rate;
        const uint32_t next = flow.next;
        if (!next)
            break;
        flow = delivery->flows[next];
        delivery->flows[next].next = delivery->free_flow;
        delivery->free_flow = next;
    }
    from->flow = (vod_flow){0};
    return dropped;
}

bool vod_delivery_start(vod_delivery *delivery, const vod_play *play, vod_offer offer,
                        bool may_join, uint32_t *slot, vod_error *error) {
    const vod_time end = VOD_MIN(play->start + play->watch, delivery->end);
    int64_t taken = 0;
    *slot = 0;
    if (end <= play->start)
        return true;
    if (offer.count > 0 || may_join) {
        *slot = delivery->free_transfer;
        if (*slot)
            delivery->free_transfer = delivery->transfers[*slot].next;
        else if (VOD_RESERVE(delivery->transfers, delivery->transfer_room,
                             delivery->transfer_count + 1, error))
            *slot = (uint32_t)delivery->transfer_count++;
        else
            return false;
        vod_transfer *fresh = &delivery->transfers[*slot];
        *fresh = (vod_transfer){play->start, end, play->peer, .video = play->video};
        if (!take_flows(delivery, fresh, offer, &taken, error))
            return false;
    }
    load(delivery, play->video, 1, VOD_STREAM - taken);
    return vod_queue_push(&delivery->ends, (vod_event){end, *slot, play->video}, error);
}

bool vod_delivery_reassign(vod_delivery *delivery, uint32_t slot, vod_offer offer,
                           vod_error *error) {
    vod_transfer *at = &delivery->transfers[slot];
    const int64_t dropped = drop_flows(delivery, at);
    int64_t taken = 0;
    const bool ok = take_flows(delivery, at, offer, &taken, error);
    load(delivery, at->video, 0, dropped - taken);
    return ok;
}

void vod_delivery_finish(vod_delivery *delivery, vod_event end) {
    int64_t dropped = 0;
    if (end.item) {
        vod_transfer *at = &delivery->transfers[end.item];
        dropped = drop_flows(delivery, at);
        at->video = VOD_NONE;
        at->next = delivery->free_transfer;
        delivery->free_transfer = end.item;
    }
    load(delivery, end.tag, -1, dropped - VOD_STREAM);
}
