/* The transfers under way: who streams what to whom, at which rate and until when. Every viewing
 * takes this one path, whatever decides what the caches hold. */
#ifndef VODEMU_EMULATOR_ENGINE_DELIVERY_H
#define VODEMU_EMULATOR_ENGINE_DELIVERY_H

#include "emulator/engine/ledger.h"
#include "model/placement.h"
#include "model/plays/play.h"
#include "model/support/memory.h"
#include "model/support/queue.h"

/* The part of a transfer that one cache sends: its source, above its marks, above its rate in
 * VOD_STREAM units. One word, since reading a million transfers at random is most of a large run's
 * work. */
typedef uint64_t vod_flow;
enum { VOD_RATE_BITS = 37, VOD_SOURCE_SHIFT = 39 };
/* The server sends it in place of the source, which had no bandwidth to spare. */
#define VOD_FLOW_OVERFLOW (UINT64_C(1) << VOD_RATE_BITS)
/* It fills a parent on its way, so it stays when the transfer gets new sources. */
#define VOD_FLOW_KEPT (UINT64_C(2) << VOD_RATE_BITS)
/* The source of a kept flow that no cache sends. All caches have lower numbers. */
#define VOD_SERVER (UINT32_MAX >> (VOD_SOURCE_SHIFT - 32))

static inline vod_flow vod_flow_make(vod_cache source, uint64_t marks, int64_t rate) {
    return (uint64_t)source << VOD_SOURCE_SHIFT | marks | (uint64_t)rate;
}

static inline int64_t vod_flow_rate(vod_flow flow) {
    return (int64_t)(flow & ((UINT64_C(1) << VOD_RATE_BITS) - 1));
}

static inline vod_cache vod_flow_source(vod_flow flow) {
    return (vod_cache)(flow >> VOD_SOURCE_SHIFT);
}

/* Whether a cache numbered below `caches` really sends it. */
static inline bool vod_flow_is_from(vod_flow flow, uint32_t caches) {
    return !(flow & VOD_FLOW_OVERFLOW) && vod_flow_source(flow) < caches;
}

/* One stream to a peer. The server sends what its flows leave. */
typedef struct {
    union {
        vod_time start;  /* until it is in a list */
        uint32_t *first; /* of that list */
    };
    vod_time end;
    vod_peer sink;
    vod_video video; /* VOD_NONE in a free slot */
    uint32_t piece;
    uint32_t serial; /* counts the transfers as they start, and wraps */
    union {
        bool continues;    /* until it is in a list: a fetch that is not the first of its viewing */
        uint32_t previous; /* in a list of transfers that depend on one thing */
    };
    uint32_t next; /* in that list; of a free slot, the next one */
    uint32_t flow_count;
    vod_flow flows[];
} vod_transfer;

/* The positive fractions of a video that a peer's caches hold. */
typedef struct {
    const vod_share *shares;
    uint32_t count;
    bool in_order; /* each sends all that it can before the next is asked */
    double sum;
} vod_offer;

/* With these tags, an event in `ends` is an alarm of the holdings. Its item is a step of a plan, or
 * a transfer that such a step will affect. */
#define VOD_ALARM_STEP (VOD_NONE - 1)
#define VOD_ALARM_TRANSFER VOD_NONE

typedef struct {
    vod_time end; /* of the run */
    vod_ledger ledger;
    vod_queue ends; /* the item is the transfer's slot, and the tag its video */
    /* Slot 0 stands for "none". Each has room for the most flows that any transfer has had. */
    char *slots;
    size_t slot_bytes, slot_count, slot_room;
    uint32_t free_slot, started;
} vod_delivery;

/* Close it even when this fails. */
bool vod_delivery_open(vod_delivery *delivery, const vod_catalog *catalog, const vod_fleet *fleet,
                       vod_time warmup, vod_time interval, vod_time end, vod_error *error);
void vod_delivery_close(vod_delivery *delivery);

/* The slow paths of the functions below. */
bool vod_delivery_add_slot(vod_delivery *delivery, vod_error *error);
void vod_delivery_meter(vod_delivery *delivery, vod_video video, vod_flow flow, int sign);
bool vod_delivery_share(vod_delivery *delivery, uint32_t slot, vod_offer offer, int64_t *taken,
                        vod_error *error);

/* Makes room for so many flows in every transfer. */
bool vod_delivery_widen(vod_delivery *delivery, size_t flows, vod_error *error);

/* Valid until a transfer starts or gets new sources. */
static inline vod_transfer *vod_transfer_at(const vod_delivery *delivery, size_t slot) {
    return (void *)(delivery->slots + slot * delivery->slot_bytes);
}

static inline uint32_t vod_transfer_slot(const vod_delivery *delivery, const vod_transfer *at) {
    return (uint32_t)((size_t)((const char *)at - delivery->slots) / delivery->slot_bytes);
}

static inline void vod_transfer_add_flow(vod_delivery *delivery, vod_transfer *to, vod_cache source,
                                         int64_t rate) {
    to->flows[to->flow_count++] = vod_flow_make(source, 0, rate);
    vod_ledger_load_cache(&delivery->ledger, source, to->video, rate);
}

/* What the caches numbered below `caches` send of it. */
static inline int64_t vod_transfer_from(const vod_transfer *transfer, uint32_t caches) {
    int64_t rate = 0;
    for (uint32_t i = 0; i < transfer->flow_count; i++)
        rate +=
            vod_flow_is_from(transfer->flows[i], caches) ? vod_flow_rate(transfer->flows[i]) : 0;
    return rate;
}

/* Gives flows to a transfer that has none, and sets `taken` to their rate. */
static VOD_ALWAYS_INLINE bool vod_transfer_take(vod_delivery *delivery, uint32_t slot,
                                                vod_offer offer, int64_t *taken, vod_error *error) {
    if (offer.count > 1 || (offer.count == 1 && offer.sum < 1))
        return vod_delivery_share(delivery, slot, offer, taken, error);
    *taken = offer.count * VOD_STREAM;
    if (offer.count)
        vod_transfer_add_flow(delivery, vod_transfer_at(delivery, slot), offer.shares->cache,
                              *taken);
    return true;
}

/* Returns the rate that the caches sent. */
static VOD_ALWAYS_INLINE int64_t vod_transfer_drop(vod_delivery *delivery, vod_transfer *from) {
    int64_t dropped = 0;
    for (uint32_t i = 0; i < from->flow_count; i++) {
        const vod_flow flow = from->flows[i];
        if (vod_flow_is_from(flow, VOD_SERVER)) {
            vod_ledger_load_cache(&delivery->ledger, vod_flow_source(flow), from->video,
                                  -vod_flow_rate(flow));
            dropped += vod_flow_rate(flow);
        } else {
            vod_delivery_meter(delivery, from->video, flow, -1);
        }
    }
    from->flow_count = 0;
    return dropped;
}

/* Streams `span` of a play from now, and sets `slot` to its transfer. That is 0 if it lasts no
 * time, or if the server sends all of it and no cache `may_join` later: such a transfer is only its
 * end. */
static VOD_ALWAYS_INLINE bool vod_delivery_start(vod_delivery *delivery, const vod_play *play,
                                                 vod_time span, vod_offer offer, bool may_join,
                                                 uint32_t *slot, vod_error *error) {
    const vod_time end = VOD_MIN(play->start + span, delivery->end);
    int64_t taken = 0;
    *slot = 0;
    if (end <= play->start)
        return true;
    if (offer.count > 0 || may_join) {
        if (!delivery->free_slot && !vod_delivery_add_slot(delivery, error))
            return false;
        *slot = delivery->free_slot;
        vod_transfer *fresh = vod_transfer_at(delivery, *slot);
        delivery->free_slot = fresh->next;
        fresh->start = play->start;
        fresh->end = end;
        fresh->sink = play->peer;
        fresh->video = play->video;
        fresh->piece = play->piece;
        fresh->serial = delivery->started++;
        fresh->continues = play->continues;
        if (!vod_transfer_take(delivery, *slot, offer, &taken, error))
            return false;
    }
    vod_ledger_load(&delivery->ledger, play->video, 1, VOD_STREAM - taken);
    return vod_queue_push(&delivery->ends, (vod_event){end, *slot, play->video}, error);
}

/* Gives a running transfer new sources. */
static VOD_ALWAYS_INLINE bool vod_delivery_reassign(vod_delivery *delivery, uint32_t slot,
                                                    vod_offer offer, vod_error *error) {
    vod_transfer *at = vod_transfer_at(delivery, slot);
    const vod_video video = at->video;
    const int64_t dropped = vod_transfer_drop(delivery, at);
    int64_t taken = 0;
    const bool ok = vod_transfer_take(delivery, slot, offer, &taken, error);
    vod_ledger_load(&delivery->ledger, video, 0, dropped - taken);
    return ok;
}

/* Warms the processor's cache for a transfer that will end soon. Left as a call, gcc would drop it
 * as having no effect. */
static VOD_ALWAYS_INLINE void vod_delivery_expect_end(const vod_delivery *delivery) {
    const size_t soon = vod_queue_soon(&delivery->ends);
    const char *slot = (char *)vod_transfer_at(delivery, VOD_MIN(soon, delivery->slot_count - 1));
    VOD_PREFETCH(slot);
    VOD_PREFETCH(slot + sizeof(vod_transfer));
    VOD_PREFETCH(slot + delivery->slot_bytes - 1);
}

/* Ends the transfer of an event that was taken from `ends`, once the clock is there. */
static VOD_ALWAYS_INLINE void vod_delivery_finish(vod_delivery *delivery, vod_event end) {
    int64_t dropped = 0;
    if (end.item) {
        vod_transfer *at = vod_transfer_at(delivery, end.item);
        dropped = vod_transfer_drop(delivery, at);
        at->video = VOD_NONE;
        at->next = delivery->free_slot;
        delivery->free_slot = end.item;
    }
    vod_ledger_load(&delivery->ledger, end.tag, -1, dropped - VOD_STREAM);
}

#endif
