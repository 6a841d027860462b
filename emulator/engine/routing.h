/* Decides who sends each transfer: its peer's caches as far as they hold it and have bandwidth,
 * then a parent, then the server. Without limits or parents it hands offers straight to the
 * delivery. */
#ifndef VODEMU_EMULATOR_ENGINE_ROUTING_H
#define VODEMU_EMULATOR_ENGINE_ROUTING_H

#include "emulator/engine/delivery.h"
#include "emulator/engine/parents.h"

typedef struct {
    uint32_t age, slot;
} vod_moving;

typedef struct {
    vod_delivery delivery;
    const vod_fleet *fleet;
    const vod_pieces *pieces;
    const vod_topology *topology;
    bool direct;          /* there are no limits or parents */
    vod_parents *parents; /* NULL without any */
    /* A miss goes up from the peer's link that ranks first among those that are up. The holdings
     * set `edge_up`, and may point `ranking` at one of their own. */
    vod_ranking by_video;
    const vod_ranking *ranking;
    const bool *edge_up;
    vod_cache *links; /* both have room for one peer's */
    int64_t *rates;
    vod_moving *moving; /* transfers that are to get new sources */
    size_t moving_count, moving_room;
} vod_routing;

/* Call once `delivery` is open. `parent_policy` is needed only if the fleet has parents. Close it,
 * and with it the delivery, even when this fails. */
bool vod_routing_open(vod_routing *routing, const vod_view *system,
                      const vod_policy_spec *parent_policy, vod_error *error);
void vod_routing_close(vod_routing *routing);

/* A transfer that is to start. */
typedef struct {
    const vod_play *play;
    vod_time span;
    vod_offer offer;
    bool may_join;    /* caches may take it over later */
    vod_cache keeper; /* an edge that admits the piece as it passes, or VOD_NONE */
    vod_volume rest;  /* of the piece, which the keeper needs besides */
} vod_start;

/* The slow paths of the functions below. */
bool vod_routing_start_shared(vod_routing *routing, const vod_start *start, uint32_t *slot,
                              bool *short_of_bandwidth, vod_error *error);

/* Sets `slot` as vod_delivery_start does, and `short_of_bandwidth` if the edges could not send all
 * that they offered. `direct` is the routing's own, which the caller may know when compiling. */
static VOD_ALWAYS_INLINE bool vod_routing_start(vod_routing *routing, vod_start start, bool direct,
                                                uint32_t *slot, bool *short_of_bandwidth,
                                                vod_error *error) {
    *short_of_bandwidth = false;
    if (!direct)
        return vod_routing_start_shared(routing, &start, slot, short_of_bandwidth, error);
    if (start.rest.seconds > 0)
        vod_ledger_charge(&routing->delivery.ledger, start.keeper, VOD_SERVER_FILL, start.rest);
    return vod_delivery_start(&routing->delivery, start.play, start.span, start.offer,
                              start.may_join, slot, error);
}

/* Who sends an edge `seconds` of a fetch's piece as fill. */
bool vod_routing_supply(vod_routing *routing, vod_cache edge, const vod_play *fetch, double seconds,
                        vod_supply *supply, vod_error *error);

static inline vod_traffic vod_supply_traffic(vod_supply supply) {
    return supply.source == VOD_NONE ? VOD_SERVER_FILL : VOD_INTERNAL_FILL;
}

/* A cache's spare bandwidth, in streams of a video. */
double vod_routing_spare(const vod_routing *routing, vod_cache cache, vod_video video);
/* Where there are parents and limits, whether a play's miss would find no parent with a stream to
 * spare. */
bool vod_routing_parent_is_busy(const vod_routing *routing, const vod_play *play);

/* Whether a cache sends a part of a transfer, or would but for its bandwidth. */
bool vod_transfer_involves(const vod_transfer *transfer, vod_cache cache);

/* Transfers get new sources in three steps: each is listed, perhaps more than once; all let go of
 * their flows, other than kept ones, and leave `moving` in the order in which they started; and
 * each is given what is on offer. So bandwidth goes to the oldest first. */
bool vod_routing_list(vod_routing *routing, uint32_t slot, vod_error *error);
void vod_routing_release(vod_routing *routing);
bool vod_routing_assign(vod_routing *routing, uint32_t slot, vod_offer offer, vod_error *error);

/* When a parent goes down, the server finishes what it was sending. */
bool vod_routing_set_parent_up(vod_routing *routing, vod_cache parent, bool up, vod_error *error);

#endif
