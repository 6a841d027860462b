/* Demand as planners see it: who watches what through which links, live or from the recent past. */
#ifndef VODEMU_PLACEMENT_DEMAND_H
#define VODEMU_PLACEMENT_DEMAND_H

#include "placement/policy.h"

/* Rows grouped by video. A row is one or more viewings of a video through one set of links. Links
 * to caches that are down are left out, and so are rows left with none. Start with {0}. */
typedef struct {
    uint32_t videos;
    size_t rows;
    size_t *first_row;  /* by video, and one more */
    double *streams;    /* by row: mean concurrent viewings; times the bitrate, it is the gain */
    size_t *first_link; /* by row, and one more */
    vod_cache *links;   /* rising within a row */
} vod_demand;

typedef struct {
    vod_peer peer;
    vod_video video;
    double streams;
} vod_demand_entry;

/* Replaces the contents of `demand`, merging entries with the same video and links. */
bool vod_demand_build(vod_demand *demand, const vod_view *view, const vod_demand_entry *entries,
                      size_t count, vod_error *error);
void vod_demand_free(vod_demand *demand);

/* The streams that the caches would serve, and the same in bytes a second. */
double vod_demand_served(const vod_demand *demand, const vod_placement *placement);
double vod_demand_served_bytes(const vod_demand *demand, const vod_placement *placement,
                               const vod_catalog *catalog);

/* Follows demand for one planner, in memory that does not grow with the run's duration. */
typedef struct vod_demand_tracker vod_demand_tracker;

/* Rows for the parameter table of a planner that has a tracker. */
#define VOD_DEMAND_PARAMS                                                                          \
    {                                                                                              \
        "demand", VOD_PARAM_CHOICE, NULL,                                                          \
            "running viewings (the default for the closed population) or the recent past",         \
            .choices = "live|history"                                                              \
    }

/* Reads those parameters, taking the defaults for any that `params` lacks, and adds to `needs`. */
vod_demand_tracker *vod_demand_tracker_create(const vod_view *view, const vod_params *params,
                                              vod_needs *needs, vod_error *error);
void vod_demand_tracker_free(vod_demand_tracker *tracker);
bool vod_demand_tracker_observe(vod_demand_tracker *tracker, const vod_view *view,
                                const vod_watched *watched, size_t count, vod_error *error);
/* During plan: the demand at view->now, valid until the next call; NULL on failure. */
const vod_demand *vod_demand_tracker_now(vod_demand_tracker *tracker, const vod_view *view,
                                         vod_error *error);

#endif
