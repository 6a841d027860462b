/* What the paper's model could not ask, on the paper's system: whether adapting pays once caches
 * fill each other, and what real stripes lose against ideal fractions, with and without coding. */
#ifndef VODEMU_ANALYSIS_PAPER_EXTENSIONS_H
#define VODEMU_ANALYSIS_PAPER_EXTENSIONS_H

#include "model/error.h"

#include <stdint.h>

/* Stripes are enough when they serve this share of what ideal fractions do. */
#define VOD_ENOUGH_STRIPES 0.99

enum { VOD_FILL_RUNS = 10, VOD_STRIPED_POLICIES = 3, VOD_STRIPE_COUNTS = 9 };

/* Mean streams over a run. The first is of fixed-fractional, which never changes. */
typedef struct {
    const char *policy;
    double server, server_fill, internal_fill;
} vod_fill_finding;

typedef struct {
    const char *policy, *whole_policy; /* the second sees the same, and stores whole copies */
    double ideal, whole;               /* peers that the two serve */
    /* By vod_stripe_counts, then by whether coded. */
    double served[VOD_STRIPE_COUNTS][2];
} vod_stripe_finding;
extern const uint32_t vod_stripe_counts[VOD_STRIPE_COUNTS];

typedef struct {
    vod_fill_finding runs[VOD_FILL_RUNS];
    vod_stripe_finding
        striped[VOD_STRIPED_POLICIES]; /* fixed-fractional, adaptive-fractional, hybrid */
} vod_extensions;

bool vod_extensions_compute(vod_extensions *found, uint64_t seed, vod_error *error);

/* The fewest of vod_stripe_counts that are enough when coded, or 0 if none is. */
uint32_t vod_stripes_needed(const vod_stripe_finding *finding);

#endif
