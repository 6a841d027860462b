#include "emulator/engine/delivery.h"

#include <string.h>

bool vod_delivery_open(vod_delivery *delivery, const vod_catalog *catalog, const vod_fleet *fleet,
                       vod_time warmup, vod_time interval, vod_time end, vod_error *error) {
    *delivery = (vod_delivery){.end = end, .slot_bytes = sizeof(vod_transfer) + sizeof(vod_flow)};
    if (fleet->count > VOD_SERVER)
        return vod_fail(error, "more than %u caches", VOD_SERVER);
    return vod_ledger_open(&delivery->ledger, catalog, fleet, warmup, interval, error) &&
           vod_delivery_add_slot(delivery, error);
}

void vod_delivery_close(vod_delivery *delivery) {
    vod_ledger_close(&delivery->ledger);
    vod_queue_free(&delivery->ends);
    free(delivery->slots);
}

bool vod_delivery_add_slot(vod_delivery *delivery, vod_error *error) {
    if (!VOD_RESERVE(delivery->slots, delivery->slot_room,
                     (delivery->slot_count + 1) * delivery->slot_bytes, error))
        return false;
    delivery->free_slot = (uint32_t)delivery->slot_count++;
    *vod_transfer_at(delivery, delivery->free_slot) = (vod_transfer){.video = VOD_NONE};
    return true;
}

void vod_delivery_meter(vod_delivery *delivery, vod_video video, vod_flow flow, int sign) {
    vod_ledger *ledger = &delivery->ledger;
    const double streams = (double)vod_flow_rate(flow) / VOD_STREAM;
    if (flow & VOD_FLOW_OVERFLOW)
        vod_ledger_run(ledger, vod_flow_source(flow), VOD_OVERFLOW,
                       (vod_volume){streams, streams * vod_ledger_bytes_per_second(ledger, video)},
                       sign);
    else if (vod_flow_source(flow) != VOD_SERVER)
        vod_ledger_load_cache(ledger, vod_flow_source(flow), video, sign * vod_flow_rate(flow));
}

bool vod_delivery_widen(vod_delivery *delivery, size_t flows, vod_error *error) {
    const size_t slot_bytes = sizeof(vod_transfer) + flows * sizeof(vod_flow);
    if (slot_bytes <= delivery->slot_bytes)
        return true;
    if (!VOD_RESERVE(delivery->slots, delivery->slot_room, delivery->slot_count * slot_bytes,
                     error))
        return false;
    for (size_t slot = delivery->slot_count; slot-- > 0;)
        memmove(delivery->slots + slot * slot_bytes, vod_transfer_at(delivery, slot),
                delivery->slot_bytes);
    delivery->slot_bytes = slot_bytes;
    return true;
}

/* When the caches hold more than the whole, each serves in proportion to its fraction. Running sums
 * are rounded, so the flows add up exactly. */
bool vod_delivery_share(vod_delivery *delivery, uint32_t slot, vod_offer offer, int64_t *taken,
                        vod_error *error) {
    if (!vod_delivery_widen(delivery, offer.count, error))
        return false;
    vod_transfer *to = vod_transfer_at(delivery, slot);
    const double scale = offer.sum >= VOD_WHOLE ? VOD_STREAM / offer.sum : VOD_STREAM;
    double sum = 0;
    int64_t before = 0;
    for (uint32_t i = 0; i < offer.count; i++) {
        sum += offer.shares[i].fraction;
        const int64_t after = (int64_t)(sum * scale + 0.5);
        vod_transfer_add_flow(delivery, to, offer.shares[i].cache, after - before);
        before = after;
    }
    *taken = before;
    return true;
}
