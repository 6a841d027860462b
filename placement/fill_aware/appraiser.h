/* Learns from the fetches, and prices pieces. A price is what a stored byte saves each second, in
 * bytes, net of its fill. A title is what requests are forecast for: a video, or in a log a piece.
 */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_APPRAISER_H
#define VODEMU_PLACEMENT_FILL_AWARE_APPRAISER_H

#include "placement/fill_aware/coverage.h"
#include "placement/fill_aware/forecast.h"
#include "placement/fill_aware/retention.h"
#include "placement/fill_aware/segment_counts.h"
#include "placement/fill_aware/shield.h"

typedef struct {
    vod_steward_host *host;
    const vod_view *view;
    const vod_catalog *titles;
    vod_forecast *forecast;
    vod_retention *retention;
    vod_segment_counts *counts; /* NULL without segments */
    vod_audience *audience;
    vod_coverage coverage;
    vod_shield shield;
    vod_horizons horizons;
    double per_second[VOD_HORIZONS]; /* their inverses */
    int first_horizon; /* a shorter one would end before a price is next looked at or acted on */
    struct vod_title *by_title;
    uint32_t edition;          /* of the outlooks that are remembered by title */
    vod_time refreshed, stood; /* when prices were last made anew, and how long they had stood */
    double viewings, viewings_learned, played, played_squares;
    uint64_t plans;
    double payback_seconds; /* 0 for the default */
    double lasting_seconds; /* how long a marginal choice is expected to stand */
} vod_appraiser;

/* A failure shows in the arena. */
void vod_appraiser_open(vod_appraiser *appraiser, vod_arena *arena, const vod_view *view,
                        double payback_seconds, bool whole, vod_error *error);

/* Warms the processor's cache for a piece. */
void vod_appraiser_expect(const vod_appraiser *appraiser, uint32_t piece);
/* `stored` counts the stocks in all caches. */
bool vod_appraiser_fetch(vod_appraiser *appraiser, const vod_fetch *fetch, size_t stored,
                         vod_error *error);
void vod_appraiser_depart(vod_appraiser *appraiser, const vod_departure *departure);
/* `floor` is the mean of the caches' lowest prices. */
bool vod_appraiser_replan(vod_appraiser *appraiser, double floor, vod_error *error);
/* All prices are being made anew. Otherwise a title's forecast is worked out again only after a
 * re-plan or a request for it. */
void vod_appraiser_refresh(vod_appraiser *appraiser);

/* The share of a piece that a request for it is expected to stream. */
double vod_appraiser_share(vod_appraiser *appraiser, const vod_piece *piece);
/* Whether a video has been requested within so many seconds, and enough to repay a `fill` of so
 * many copies at some cache. */
bool vod_appraiser_may_repay(vod_appraiser *appraiser, vod_video video, double fill,
                             double within_seconds);

/* A cache's fraction of a piece, from one level to a higher one. */
typedef struct {
    const vod_piece *piece;
    vod_cache cache;
    double from, to;
    double fill;    /* what it costs to get, as a share of its size */
    bool joined;    /* the running viewings of a whole video may take from it */
    double joining; /* as may one that is about to start, and will play this share */
    /* The price that it competes with. Running viewings are not looked at one by one where they
     * cannot lift a raise above that, or where a stock is far above it without them. */
    double floor;
} vod_lot;

/* Sets `awaited` if running viewings add to the price, which then falls as they pass or leave. */
double vod_appraiser_price(vod_appraiser *appraiser, const vod_lot *lot, bool *awaited);

#endif
