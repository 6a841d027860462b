/* How many requests each video will get, over several horizons, learned from the run's own past. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_FORECAST_H
#define VODEMU_PLACEMENT_FILL_AWARE_FORECAST_H

#include "model/request.h"
#include "model/support/arena.h"

enum { VOD_HORIZONS = 12 };

typedef struct vod_forecast vod_forecast;

/* The spans that a forecast covers, all from now, in rising order. */
typedef struct {
    int count;
    double seconds[VOD_HORIZONS];
} vod_horizons;

/* `period` is the time between updates. */
vod_forecast *vod_forecast_create(vod_arena *arena, uint32_t videos, vod_time period, uint64_t seed,
                                  vod_error *error);

/* Warms the processor's cache for a video. */
void vod_forecast_expect(const vod_forecast *forecast, vod_video video);
/* One request, in time order. It counts in the forecasts at once. */
void vod_forecast_count(vod_forecast *forecast, vod_video video, vod_time start);
/* Learns from the requests up to `now`, and forecasts from there to at most `longest_seconds`.
 * Horizons shorter than a period are learned only as far down as `shortest_seconds`. */
bool vod_forecast_update(vod_forecast *forecast, vod_time now, double shortest_seconds,
                         double longest_seconds, vod_horizons *horizons, vod_error *error);
/* Writes the requests expected within each horizon of the last update. */
void vod_forecast_requests(const vod_forecast *forecast, vod_video video, double *requests);
/* How much one more request now would add to a video's forecast over the longest horizon, in
 * requests a second. */
double vod_forecast_jump(const vod_forecast *forecast);

#endif
