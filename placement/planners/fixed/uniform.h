/* The same fraction of a video in every cache, chosen by popularity alone. */
#ifndef VODEMU_PLACEMENT_PLANNERS_FIXED_UNIFORM_H
#define VODEMU_PLACEMENT_PLANNERS_FIXED_UNIFORM_H

#include "placement/planners/fixed/fixed.h"
#include "placement/planners/space.h"

/* Shares out `bytes` of each cache so as to serve the most, and writes each video's fraction into
 * `fractions`, which starts zeroed. Videos larger than `largest_bytes` get none. */
bool vod_uniform_fractions(const vod_fixed *fixed, const vod_space *space, double bytes,
                           double largest_bytes, double *fractions, vod_error *error);

#endif
