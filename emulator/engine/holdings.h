/* What the caches hold, as the engine sees it. Planners and reactive policies are the two ways of
 * deciding that. Each offers it to the transfers, and tells the delivery when it changes. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_H

#include "emulator/engine/delivery.h"
#include "placement/hosts/instance.h"

enum { VOD_CHUNK = 64 }; /* plays whose memory is fetched together */

typedef struct vod_holdings vod_holdings;

typedef struct {
    /* Optional. Up to VOD_CHUNK plays that are about to start, in order. */
    void (*expect)(vod_holdings *holdings, const vod_play *plays, size_t count);
    /* Starts a play's transfer now. A hit is one that the caches serve in full. */
    bool (*start)(vod_holdings *holdings, const vod_play *play, bool *hit, vod_error *error);
    /* A transfer that has a slot is about to end. */
    bool (*end)(vod_holdings *holdings, const vod_transfer *transfer, vod_error *error);
    bool (*set_cache_up)(vod_holdings *holdings, vod_cache cache, bool up, vod_error *error);
    bool (*replan)(vod_holdings *holdings, vod_error *error);
    /* Writes the copies of each video and the bytes in each cache to zeroed arrays. */
    void (*contents)(const vod_holdings *holdings, double *copies, double *bytes);
    void (*free)(vod_holdings *holdings);
} vod_holdings_calls;

/* The first member of each kind's own struct. */
struct vod_holdings {
    vod_holdings_calls calls;
    vod_delivery *delivery;
    const vod_instance *instance;
    vod_time next_replan; /* -1: at time zero, but before its requests */
};

#endif
