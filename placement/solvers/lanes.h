/* Arithmetic on two doubles at once. Every lane rounds as a lone double would, and the width is
 * fixed, so sums come out the same on every processor. */
#ifndef VODEMU_PLACEMENT_SOLVERS_LANES_H
#define VODEMU_PLACEMENT_SOLVERS_LANES_H

#include <stdint.h>
#include <string.h>

enum { VOD_LANES = 2 };
typedef double vod_lanes __attribute__((vector_size(VOD_LANES * sizeof(double))));
typedef int64_t vod_lane_mask __attribute__((vector_size(VOD_LANES * sizeof(double))));

static inline vod_lanes vod_lanes_load(const double *from) {
    vod_lanes lanes;
    memcpy(&lanes, from, sizeof lanes);
    return lanes;
}

static inline void vod_lanes_store(double *to, vod_lanes lanes) {
    memcpy(to, &lanes, sizeof lanes);
}

static inline double vod_lanes_total(vod_lanes lanes) {
    return lanes[0] + lanes[1];
}

/* Zero in the lanes where `mask`, the result of a comparison, is false. */
static inline vod_lanes vod_lanes_where(vod_lane_mask mask, vod_lanes lanes) {
    return (vod_lanes)(mask & (vod_lane_mask)lanes);
}

/* Into [0, 1]. */
static inline vod_lanes vod_lanes_clip(vod_lanes lanes) {
    const vod_lanes one = {1, 1};
#if defined(__SSE2__)
    return __builtin_ia32_minpd(__builtin_ia32_maxpd(lanes, (vod_lanes){0}), one);
#else
    return vod_lanes_where((lanes > 0) & (lanes < 1), lanes) + vod_lanes_where(lanes >= 1, one);
#endif
}

#endif
