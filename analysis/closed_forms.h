/* The paper's closed forms, for peers with `links` distinct caches drawn uniformly. Copies run from
 * 0 to `caches`. Between whole numbers they are the mean of a draw from the two nearest. */
#ifndef VODEMU_ANALYSIS_CLOSED_FORMS_H
#define VODEMU_ANALYSIS_CLOSED_FORMS_H

#include <stdint.h>

/* That none of a peer's caches holds a whole copy: exactly, and Proposition IV.1's upper bound. */
double vod_miss_probability(uint32_t caches, uint32_t links, double copies);
double vod_miss_bound(uint32_t caches, uint32_t links, double copies);

/* Proposition IV.3: at most this many peers, on average, are served by the best whole copies. */
double vod_cover_bound(uint32_t peers, uint32_t caches, uint32_t links, double copies);

/* Shares of the demand that the fixed policies serve on average. */
typedef struct {
    double whole, whole_bound; /* exactly, and at least, by Proposition IV.1 */
    double fractional;
} vod_fixed_expectation;

/* `popularity` is positive, falls and sums to 1. There are at least two links, and `capacity` is
 * in videos. */
vod_fixed_expectation vod_expect_fixed(const double *popularity, uint32_t videos, uint32_t caches,
                                       uint32_t links, double capacity);

#endif
