#include "placement/planners/fixed/uniform.h"

#include "placement/planners/allocate.h"

#include <math.h>

typedef struct {
    const vod_fixed *fixed;
    const vod_space *space;
    double bytes, slack, largest_bytes;
    double *fractions;
    double offered; /* the fraction that the last offer reaches */
} sharing;

/* A peer with d links gains d times each further fraction, until every cache holds 1/d. */
static bool offer(void *self, vod_video video, vod_step *step, vod_error *error) {
    (void)error;
    sharing *share = self;
    const vod_view *view = share->space->view;
    step->full = share->bytes <= share->slack;
    if (view->catalog->size_bytes[video] > share->largest_bytes)
        return true;
    const double held = share->fractions[video];
    for (uint32_t i = 0; i < share->fixed->degree_count; i++) {
        const vod_degree degree = share->fixed->degrees[i];
        if (1.0 / degree.links <= held)
            break;
        step->gain += degree.share * degree.links;
        share->offered = 1.0 / degree.links;
    }
    /* Dividing keeps the gain within the popularity, which is its bound. */
    step->gain *= share->fixed->popularity[video] / vod_topology_mean_links(view->topology);
    const double stored = vod_space_spread_in(share->space, view->stored, video);
    step->stored = stored > held;
    if (step->stored)
        share->offered = fmin(share->offered, stored);
    return true;
}

static bool take(void *self, vod_video video, vod_error *error) {
    (void)error;
    sharing *share = self;
    const double size = share->space->view->catalog->size_bytes[video];
    const double bytes = (share->offered - share->fractions[video]) * size;
    share->fractions[video] = bytes <= share->bytes + share->slack
                                  ? share->offered
                                  : share->fractions[video] + share->bytes / size;
    share->bytes = fmax(0, share->bytes - bytes);
    return true;
}

bool vod_uniform_fractions(const vod_fixed *fixed, const vod_space *space, double bytes,
                           double largest_bytes, double *fractions, vod_error *error) {
    sharing share = {fixed, space, bytes, 1e-11 * bytes, largest_bytes};
    share.fractions = fractions;
    return vod_allocate(space->view, fixed->popularity, &(vod_allocation){offer, take}, &share,
                        error);
}
