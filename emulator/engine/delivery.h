/* The transfers under way: who streams what to whom, at which rate and until when. Every viewing
 * takes this one path, whatever decides what the caches hold. */
#ifndef VODEMU_EMULATOR_ENGINE_DELIVERY_H
#define VODEMU_EMULATOR_ENGINE_DELIVERY_H

#include "emulator/engine/ledger.h"
#include "model/placement.h"
#include "model/play.h"
#include "model/support/memory.h"
#include "model/support/queue.h"

/* The part of a transfer that one cache sends. */
typedef struct {
    int64_t rate; /* VOD_STREAM units */
    vod_cache source;
    uint32_t next; /* of the same transfer; 0 ends the chain */
} vod_flow;

/* One stream to a peer. The server sends what its flows leave. */
typedef struct {
    vod_time start, end;
    vod_peer sink;
    vod_flow flow;   /* the first; without any, its rate is 0 */
    vod_video video; /* VOD_NONE in a free slot */
    /* For a list of transfers that depend on one thing. A free slot's `next` is the next one. */
    uint32_t previous, next;
} vod_transfer;

/* The positive fractions of a video that a peer's caches hold. */
typedef struct {
    const vod_share *shares;
    uint32_t count;
    double sum;
} vod_offer;

/* In both arrays, place 0 stands for "none". */
typedef struct {
    const vod_catalog *catalog;
    vod_time end; /* of the run */
    vod_ledger ledger;
    vod_queue ends; /* the item is the transfer's slot, and the tag its video */
    vod_transfer *transfers;
    size_t transfer_count, transfer_room;
    vod_flow *flows;
    size_t flow_count, flow_room;
    uint32_t free_transfer, free_flow;
} vod_delivery;

/* Close it even when this fails. */
bool vod_delivery_open(vod_delivery *delivery, const vod_catalog *catalog, uint32_t caches,
                       vod_time warmup, vod_time interval, vod_time end, vod_error *error);
void vod_delivery_close(vod_delivery *delivery);

/* Starts a play now, and sets `slot` to its transfer. That is 0 if it lasts no time, or if the
 * server sends all of it and no cache `may_join` later: such a transfer is only its end. */
bool vod_delivery_start(vod_delivery *delivery, const vod_play *play, vod_offer offer,
                        bool may_join, uint32_t *slot, vod_error *error);
/* Gives a running transfer new sources. */
bool vod_delivery_reassign(vod_delivery *delivery, uint32_t slot, vod_offer offer,
                           vod_error *error);
/* Ends the transfer of an event that was taken from `ends`, once the clock is there. */
void vod_delivery_finish(vod_delivery *delivery, vod_event end);

#endif
