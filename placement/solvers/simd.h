/* Arithmetic on two doubles at once. Every lane rounds as a lone double would, and the width is
 * fixed, so sums come out the same on every processor. */
#ifndef VODEMU_PLACEMENT_SOLVERS_SIMD_H
#define VODEMU_PLACEMENT_SOLVERS_SIMD_H

#include <stdint.h>
#include <string.h>

enum { VOD_SIMD_WIDTH = 2 };
typedef double vod_simd __attribute__((vector_size(VOD_SIMD_WIDTH * sizeof(double))));
typedef int64_t vod_simd_mask __attribute__((vector_size(VOD_SIMD_WIDTH * sizeof(double))));

static inline vod_simd vod_simd_load(const double *from) {
    vod_simd values;
    memcpy(&values, from, sizeof values);
    return values;
}

static inline void vod_simd_store(double *to, vod_simd values) {
    memcpy(to, &values, sizeof values);
}

static inline double vod_simd_total(vod_simd values) {
    return values[0] + values[1];
}

/* Zero in the lanes where `mask`, the result of a comparison, is false. */
static inline vod_simd vod_simd_where(vod_simd_mask mask, vod_simd values) {
    return (vod_simd)(mask & (vod_simd_mask)values);
}

/* Into [0, 1]. */
static inline vod_simd vod_simd_clip(vod_simd values) {
    const vod_simd one = {1, 1};
#if defined(__SSE2__)
    return __builtin_ia32_minpd(__builtin_ia32_maxpd(values, (vod_simd){0}), one);
#else
    return vod_simd_where((values > 0) & (values < 1), values) + vod_simd_where(values >= 1, one);
#endif
}

#endif
