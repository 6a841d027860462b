/* Gives each store's room to the highest bids: a fractional knapsack that takes its items one at a
 * time, and keeps little more than what fits. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_AUCTION_H
#define VODEMU_PLACEMENT_FILL_AWARE_AUCTION_H

#include "model/support/arena.h"
#include "placement/policy.h"

typedef struct vod_auction vod_auction;

/* For raising one cache's fraction of a video from `from` to `to`. */
typedef struct {
    vod_video video;
    vod_cache cache;
    double from, to;
    double price; /* for each byte; not negative */
} vod_bid;

vod_auction *vod_auction_create(vod_arena *arena, const vod_view *view, vod_error *error);

void vod_auction_open(vod_auction *auction);
/* The bids for one cache and video come one after another, from fraction 0 up, and their prices do
 * not rise. Of equal bids the earlier wins. */
bool vod_auction_bid(vod_auction *auction, vod_bid bid, vod_error *error);
/* Turns away the bids that can no longer win, which raises the floors. */
bool vod_auction_sift(vod_auction *auction, vod_error *error);
/* A price that a new bid must exceed at this cache, or with VOD_NONE at any; negative at first. */
double vod_auction_floor(const vod_auction *auction, vod_cache cache);
/* Replaces `placement` by the winning bids. */
bool vod_auction_close(vod_auction *auction, vod_placement *placement, vod_error *error);

#endif
