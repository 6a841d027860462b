/* The paper's general allocator (Algorithm 3): always the step that gains the most for each byte.
 */
#ifndef VODEMU_PLACEMENT_PLANNERS_ALLOCATE_H
#define VODEMU_PLACEMENT_PLANNERS_ALLOCATE_H

#include "placement/policy.h"

typedef struct {
    double gain; /* for each byte of storage; 0 when the video has no step left that fits */
    bool stored; /* it needs no fill, so it wins a tie */
    bool full;   /* no video has a step left that fits */
} vod_step;

typedef struct {
    /* A video's best step now, into a zeroed `step`. Its gain never rises from call to call. */
    bool (*offer)(void *self, vod_video video, vod_step *step, vod_error *error);
    /* Takes the step that was offered last. */
    bool (*take)(void *self, vod_video video, vod_error *error);
} vod_allocation;

/* `bounds` is by video, and at least the gain of its first step. A video is not asked for a step
 * until its bound is the best left, which spares the analysis of most of a long tail. */
bool vod_allocate(const vod_view *view, const double *bounds, const vod_allocation *allocation,
                  void *self, vod_error *error);

#endif
