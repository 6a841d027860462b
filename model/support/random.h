/* Random streams. Each use has its own, so that drawing more for one changes no other. */
#ifndef VODEMU_MODEL_SUPPORT_RANDOM_H
#define VODEMU_MODEL_SUPPORT_RANDOM_H

#include <gsl/gsl_rng.h>
#include <stdint.h>

/* SplitMix64 (Steele, Lea and Flood, 2014). GSL's own generators take 32-bit seeds and cost
 * microseconds to start, and links need a fresh stream for every request. */
typedef struct {
    uint64_t state;
} vod_random;

/* A bijection in which every input bit affects every output bit. */
static inline uint64_t vod_mix(uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * UINT64_C(0xbf58476d1ce4e5b9);
    bits = (bits ^ (bits >> 27)) * UINT64_C(0x94d049bb133111eb);
    return bits ^ (bits >> 31);
}

/* The stream for one `purpose` ("links", "arrivals") under one seed. */
vod_random vod_random_stream(uint64_t seed, const char *purpose);

/* An independent stream for item `key`, leaving `parent` as it is. */
static inline vod_random vod_random_branch(vod_random parent, uint64_t key) {
    return (vod_random){vod_mix(parent.state ^ vod_mix(key))};
}

static inline uint64_t vod_random_bits(vod_random *random) {
    random->state += UINT64_C(0x9e3779b97f4a7c15);
    return vod_mix(random->state);
}

/* In [0, 1). */
static inline double vod_random_uniform(vod_random *random) {
    return (double)(vod_random_bits(random) >> 11) * 0x1p-53;
}

/* In [0, count): the top word of a 96-bit product, so the bias is below count / 2^64. */
static inline uint32_t vod_random_below(vod_random *random, uint32_t count) {
    const uint64_t bits = vod_random_bits(random);
    return (uint32_t)(((bits >> 32) * count + (((bits & UINT32_MAX) * count) >> 32)) >> 32);
}

/* The stream as GSL's distributions take it. It points to `random` and needs no freeing. */
gsl_rng vod_random_gsl(vod_random *random);

#endif
