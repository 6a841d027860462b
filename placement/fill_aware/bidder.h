/* Turns one video's expected demand into bids for room in the caches. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_BIDDER_H
#define VODEMU_PLACEMENT_FILL_AWARE_BIDDER_H

#include "placement/fill_aware/auction.h"
#include "placement/fill_aware/audience.h"
#include "placement/fill_aware/congestion.h"
#include "placement/fill_aware/forecast.h"

typedef struct vod_bidder vod_bidder;

/* What is expected of one video. */
typedef struct {
    vod_video video;
    const vod_horizons *horizons;
    double plays[VOD_HORIZONS]; /* by new requests within each horizon, in whole videos */
    const vod_running *running;
    size_t running_count;
} vod_outlook;

vod_bidder *vod_bidder_create(vod_arena *arena, const vod_view *view, vod_audience *audience,
                              vod_auction *auction, const vod_congestion *congestion,
                              vod_error *error);

/* Each cache bids on the assumption that the others start from `draft`. Fill is charged on what
 * exceeds view->stored. */
bool vod_bidder_bid(vod_bidder *bidder, const vod_outlook *outlook, const vod_placement *draft,
                    vod_error *error);

#endif
