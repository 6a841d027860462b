/* The host of a planner: asks it for targets, enforces capacity and limits, and counts the fill. */
#ifndef VODEMU_PLACEMENT_HOSTS_PLANNER_HOST_H
#define VODEMU_PLACEMENT_HOSTS_PLANNER_HOST_H

#include "placement/hosts/instance.h"
#include "placement/hosts/stripes.h"
#include "placement/limits/schedule.h"

typedef struct vod_planner_host vod_planner_host;

/* Parameters that every planner takes. */
extern const vod_param vod_planner_params[];
/* Options of a run that are the defaults of those parameters. */
extern const vod_param vod_planner_options[];

/* What a re-plan changes, in rising order of video and then of cache. Valid until the next. */
typedef struct {
    double bytes; /* of its raises */
    const vod_step *steps;
    size_t count;
} vod_fill;

/* `options` may be NULL, or lack any of vod_planner_options. */
vod_planner_host *vod_planner_create(const vod_policy_spec *spec, const vod_view *system,
                                     const vod_params *options, vod_error *error);
void vod_planner_free(vod_planner_host *planner);

/* Its needs, notes and view; view.stored is what the caches hold. */
const vod_instance *vod_planner_instance(const vod_planner_host *planner);

/* Whether the first re-plan comes before the first request instead of after those at time zero. */
bool vod_planner_starts_early(const vod_planner_host *planner);
/* The first time after `now` at which a re-plan could change anything, or VOD_NEVER. */
vod_time vod_planner_next(const vod_planner_host *planner, vod_time now);

bool vod_planner_observe(vod_planner_host *planner, const vod_watched *watched, size_t count,
                         vod_error *error);
/* If fill takes no time, the steps are made at once. Otherwise each waits for vod_planner_make. */
bool vod_planner_replan(vod_planner_host *planner, vod_time now, const vod_viewing *live,
                        size_t live_count, vod_fill *fill, vod_error *error);
bool vod_planner_make(vod_planner_host *planner, const vod_step *step, vod_error *error);
/* The last re-plan's steps for one video. */
vod_fill vod_planner_steps(const vod_planner_host *planner, vod_video video);

/* A cache that goes down loses what it held, and its steps to come are called off. With pooled
 * storage all are, and the others may have to drop some too: then `shrunk` is set. */
bool vod_planner_set_cache_up(vod_planner_host *planner, vod_cache cache, bool up, vod_time now,
                              bool *shrunk, vod_error *error);

/* NULL unless stripes are uncoded. */
const vod_stripes *vod_planner_stripes(const vod_planner_host *planner);

#endif
