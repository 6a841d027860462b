/* What the caches hold, as the engine sees it. Planners, stewards and reactive policies are the
 * ways of deciding that. Each offers it to the transfers, and tells the delivery when it changes.
 */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_HOLDINGS_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_HOLDINGS_H

#include "emulator/engine/inventory.h"
#include "emulator/engine/routing.h"
#include "placement/hosts/instance.h"

enum { VOD_CHUNK = 64 }; /* plays whose memory is fetched together */

typedef struct vod_holdings vod_holdings;

/* All but `start` and `free` are optional. */
typedef struct {
    /* Up to VOD_CHUNK plays that are about to start, in order. */
    void (*expect)(vod_holdings *holdings, const vod_play *plays, size_t count);
    /* Starts a play's transfer now. A hit is one that its peer's caches serve in full. */
    bool (*start)(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error);
    /* A transfer that has a slot is about to end. */
    bool (*end)(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error);
    /* Alarms that it has set are due, and all other events of their instant are over. Each comes
     * once: steps before transfers, and in the order of their items. */
    bool (*wake)(vod_holdings *holdings, const vod_event *alarms, size_t count, vod_error *error);
    /* For an edge. */
    bool (*set_cache_up)(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error);
    bool (*replan)(vod_holdings *holdings, vod_error *error);
    void (*contents)(const vod_holdings *holdings, vod_inventory *inventory);
    /* Adds what only it knows to a result that has its loads. */
    bool (*describe)(const vod_holdings *holdings, vod_result *result, vod_error *error);
    void (*free)(vod_holdings *holdings);
} vod_holdings_calls;

/* The first member of each kind's own struct. */
struct vod_holdings {
    vod_routing *routing;
    vod_delivery *delivery; /* the routing's */
    vod_pieces *pieces;
    bool sliced; /* it is given the fetches of segments, and not whole viewings */

    vod_holdings_calls calls;
    const vod_instance *instance;
    vod_time next_replan;   /* -1: at time zero, but before its requests */
    double evicted_seconds; /* of hits that had to be finished from above, after the warm-up */
};

/* How long a play's transfer lasts. */
static inline vod_time vod_holdings_span(const vod_holdings *holdings, const vod_play *play) {
    return holdings->sliced ? VOD_MIN(play->watch, holdings->pieces->segment) : play->watch;
}

#endif
