/* Live demand, or the past as an exponentially weighted mean over a sample of bounded size. */
#ifndef VODEMU_PLACEMENT_DEMAND_TRACKER_H
#define VODEMU_PLACEMENT_DEMAND_TRACKER_H

#include "placement/demand.h"

/* Follows demand for one planner, in memory that does not grow with the run's duration. */
typedef struct vod_demand_tracker vod_demand_tracker;

/* Rows for the parameter table of a planner that has a tracker. */
// clang-format off
#define VOD_HALF_LIFE_PARAM                                                                        \
    {"half-life", VOD_PARAM_DURATION, NULL,                                                        \
     "age at which past demand counts half (default: suits the re-plan period)", .min = 1e-3}
#define VOD_DEMAND_PARAMS                                                                          \
    {"demand", VOD_PARAM_CHOICE, NULL,                                                             \
     "running viewings (the default for the closed population) or the recent past",                \
     .choices = "live|history"},                                                                   \
    VOD_HALF_LIFE_PARAM,                                                                           \
    {"sample", VOD_PARAM_INTEGER, NULL,                                                            \
     "most rows of past demand to keep (default: suits the storage)", .min = 1, .max = 1e9}
// clang-format on

/* The `half-life` parameter, or the default for view->replan. `params` may be NULL or lack it. */
vod_time vod_demand_half_life(const vod_view *view, const vod_params *params);
/* The seconds of [from, until), each weighed by 2^(-age / half_life) as of `now`. */
double vod_decayed_seconds(vod_time from, vod_time until, vod_time now, vod_time half_life);

/* Reads VOD_DEMAND_PARAMS, taking the defaults for any that `params` lacks, and adds to `needs`. */
vod_demand_tracker *vod_demand_tracker_create(const vod_view *view, const vod_params *params,
                                              vod_needs *needs, vod_error *error);
void vod_demand_tracker_free(vod_demand_tracker *tracker);
bool vod_demand_tracker_observe(vod_demand_tracker *tracker, const vod_view *view,
                                const vod_watched *watched, size_t count, vod_error *error);
/* During plan: the demand at view->now, valid until the next call; NULL on failure. */
const vod_demand *vod_demand_tracker_now(vod_demand_tracker *tracker, const vod_view *view,
                                         vod_error *error);

#endif
