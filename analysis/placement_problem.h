/* The paper's setting, a system with one instant of demand, and what a planner makes of it. */
#ifndef VODEMU_ANALYSIS_PLACEMENT_PROBLEM_H
#define VODEMU_ANALYSIS_PLACEMENT_PROBLEM_H

#include "placement/demand.h"
#include "placement/policy_list.h"

/* --peers, --videos, --zipf, --demand and the options of the catalogue. */
extern const vod_param vod_problem_options[];

typedef struct vod_problem vod_problem;

/* `options` holds vod_problem_options and vod_system_options, and must outlive the result. `seed`
 * stands in for --seed: it draws the links and the demand, unless files give them. */
vod_problem *vod_problem_open(const vod_params *options, uint64_t seed, vod_error *error);
void vod_problem_free(vod_problem *problem);

/* The system as planners see it, with the popularity and the `live` viewings. Its notes say what
 * was read and assumed. */
const vod_view *vod_problem_view(const vod_problem *problem);
const vod_demand *vod_problem_demand(const vod_problem *problem);

typedef struct {
    vod_placement *placement;
    double served;        /* peers; one that is served in part counts in part */
    double *video_served; /* the same by video */
    double served_bytes;  /* a second */
    double copies;
    double seconds; /* spent placing, by the wall clock */
    bool sees_future;
    vod_notes notes;
} vod_placed;

/* Refuses a policy that one instant cannot drive, or whose parameters do not suit the system. */
bool vod_problem_check(const vod_problem *problem, const vod_policy_spec *policy, vod_error *error);
/* Places into empty caches. Several threads may do so at once. Free `placed` whatever the outcome.
 */
bool vod_problem_place(const vod_problem *problem, const vod_policy_spec *policy,
                       vod_placed *placed, vod_error *error);
void vod_placed_free(vod_placed *placed);

/* How a placement holds one video. For the hybrid this is its choice: whole copies are placed
 * adaptively, and fractions are the same in every cache. */
typedef enum { VOD_HELD_NOT, VOD_HELD_WHOLE, VOD_HELD_FRACTIONAL } vod_held;
vod_held vod_placement_held(const vod_placement *placement, vod_video video);

#endif
