/* The hybrid's choice between fractions and whole copies for each video (Algorithm 4): the general
 * allocator over the concave hulls of the two service curves, with the storage pooled. */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_CHOICE_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_CHOICE_H

#include "placement/planners/adaptive/adaptive.h"

/* The ways in which a video may be stored. */
enum { VOD_WAY_WHOLE = 1, VOD_WAY_FRACTIONAL = 2 };

typedef struct {
    double *fractions; /* by video: in each cache, or 0 where whole copies are chosen */
    double bound;   /* bytes a second that the hulls serve; no choice along the curves is better */
    vod_video last; /* m*, at which the storage ran out, or VOD_NONE if it did not */
    double delta;   /* Δ(m*), in streams */
} vod_choice;

/* `ways` is by video. The caller supplies choice->fractions; `space` is empty and stays so. */
bool vod_choose_ways(vod_adaptive *adaptive, const vod_space *space, const uint8_t *ways,
                     vod_choice *choice, vod_error *error);

#endif
