/* What the fixed policies share: they see popularity and how many links peers have, but not who
 * watches what. */
#ifndef VODEMU_PLACEMENT_PLANNERS_FIXED_FIXED_H
#define VODEMU_PLACEMENT_PLANNERS_FIXED_FIXED_H

#include "placement/policy.h"

typedef struct {
    uint32_t links;
    double share; /* of the peers */
} vod_degree;

typedef struct {
    /* By video: whole viewings, on any scale. That is also its gain for each byte stored. */
    double *popularity;
    double streams_scale; /* times a popularity and its length in seconds, the mean streams; or 0 */
    vod_degree *degrees;  /* in rising order of links */
    uint32_t degree_count;

    const vod_catalog *catalog;
    enum { VOD_POPULARITY_TRUE, VOD_POPULARITY_HISTORY, VOD_POPULARITY_ORACLE } source;
    vod_time half_life;
    vod_time epoch; /* a second watched at this time weighs 1 */
} vod_fixed;

extern const vod_param vod_fixed_params[];

/* The calls of a policy whose instance is a vod_fixed. */
bool vod_fixed_create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                      vod_error *error);
void vod_fixed_destroy(void *self);
bool vod_fixed_observe(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                       vod_error *error);

/* At the start of plan: fills in the first four. */
bool vod_fixed_prepare(vod_fixed *fixed, const vod_view *view, vod_error *error);

#endif
