#include "model/support/random.h"

vod_random vod_random_stream(uint64_t seed, const char *purpose) {
    vod_random random = {vod_mix(seed + 1)};
    for (; *purpose; purpose++)
        random = vod_random_branch(random, (unsigned char)*purpose);
    return random;
}

static void gsl_set(void *state, unsigned long seed) {
    *(vod_random *)state = vod_random_stream(seed, "");
}

static unsigned long gsl_get(void *state) {
    return (unsigned long)(vod_random_bits(state) >> 32);
}

static double gsl_get_double(void *state) {
    return vod_random_uniform(state);
}

gsl_rng vod_random_gsl(vod_random *random) {
    static const gsl_rng_type type = {"splitmix64", UINT32_MAX,    0, sizeof(vod_random), gsl_set,
                                      gsl_get,      gsl_get_double};
    return (gsl_rng){&type, random};
}
