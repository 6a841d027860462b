/* The paper's general allocator (Algorithm 3): always the step that gains the most for each byte.
 */
#ifndef VODEMU_PLACEMENT_PLANNERS_ALLOCATE_H
#define VODEMU_PLACEMENT_PLANNERS_ALLOCATE_H

#include "placement/policy.h"

typedef struct {
    double gain; /* for each byte of storage; 0 when the video has no step left that fits */
    bool stored; /* it needs no fill, so it wins a tie */
    bool full;   /* no video has a step left that fits */
    bool crowds; /* after it, some step of another video might not fit */
} vod_step;

typedef struct {
    /* A video's best step now, into a zeroed `step`. Its gain never rises from call to call. */
    bool (*offer)(void *self, vod_video video, vod_step *step, vod_error *error);
    /* Takes the step that was offered last. */
    bool (*take)(void *self, vod_video video, vod_error *error);
    /* Both optional. Until a step crowds, their order does not matter, and it is far faster to go
     * video by video. So that is done for the steps that gain more than `sure_gain`, which starts
     * at 0 and is kept from plan to plan. If one of them crowds after all, `undo` takes back all.
     */
    double *sure_gain;
    bool (*undo)(void *self, vod_error *error);
} vod_allocation;

/* `bounds` is by video, and at least the gain of its first step. A video is not asked for a step
 * until its bound is the best left or sure, which spares the analysis of most of a long tail. */
bool vod_allocate(const vod_view *view, const double *bounds, const vod_allocation *allocation,
                  void *self, vod_error *error);

#endif
