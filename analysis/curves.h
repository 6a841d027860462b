/* Service curves: the peers served when they all watch one video, against its copies. */
#ifndef VODEMU_ANALYSIS_CURVES_H
#define VODEMU_ANALYSIS_CURVES_H

#include "model/estimate.h"
#include "placement/solvers/lp.h"

typedef struct {
    uint32_t peers, caches, links;
    uint32_t graphs; /* random draws of the links to average over */
    uint64_t seed;
    vod_lp_options solver;
} vod_curve_settings;

typedef struct {
    double copies;
    double miss_probability, miss_bound;
    double fixed_whole, fixed_whole_bound; /* the bound is a lower one */
    double fixed_fractional;
    vod_estimate adaptive_whole; /* by greedy peeling */
    double adaptive_whole_bound; /* an upper one, on the best whole copies */
    vod_estimate adaptive_fractional;
    double hull; /* of fixed_fractional and adaptive_whole */
} vod_curve_point;

typedef struct {
    vod_curve_settings settings;
    vod_curve_point *points; /* by rising copies */
    size_t count;
    double delta, delta_copies; /* the most by which the hull exceeds both curves, and where */
    double widest_gap;          /* that the solver proved */
} vod_curves;

/* At each of `copies`, none of which is above the caches. With none, at whole numbers up to the
 * caches (a selection, if they are many) and at the corner of the fractional curves. Free the
 * curves even when this fails. */
bool vod_curves_compute(vod_curves *curves, const vod_curve_settings *settings,
                        const double *copies, size_t count, vod_error *error);
void vod_curves_free(vod_curves *curves);

#endif
