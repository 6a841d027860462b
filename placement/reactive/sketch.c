#include "placement/reactive/sketch.h"

#include "model/support/memory.h"
#include "model/support/random.h"

#include <string.h>

enum {
    HASHES = 4,            /* counters that a key has, */
    MOST_COUNT = 15,       /* and their limit, as in Caffeine, which the paper describes */
    WIDTH_PER_REQUEST = 2, /* of the sample: wider does little better, narrower does worse */
    LEAST_WIDTH = 4096     /* a page, which keeps a small cache's estimates all but exact */
};

static size_t place_of(const vod_sketch *sketch, uint64_t hash, unsigned index) {
    return (hash + index * (hash >> 32 | 1)) & (sketch->width - 1);
}

static uint8_t least_count(const vod_sketch *sketch, uint64_t hash) {
    uint8_t least = UINT8_MAX;
    for (unsigned i = 0; i < HASHES; i++) {
        const uint8_t count = sketch->counters[place_of(sketch, hash, i)];
        least = VOD_MIN(least, count);
    }
    return least;
}

/* A key's counters are now in one half or the other, so both start as the old ones. */
static bool widen(vod_sketch *sketch, vod_error *error) {
    const size_t old = sketch->width, width = VOD_MAX(2 * old, LEAST_WIDTH);
    uint8_t *counters = vod_alloc(width, sizeof *counters, error);
    if (!counters)
        return false;
    for (size_t start = 0; old > 0 && start < width; start += old)
        memcpy(counters + start, sketch->counters, old);
    free(sketch->counters);
    *sketch = (vod_sketch){counters, width, sketch->counted};
    return true;
}

bool vod_sketch_count(vod_sketch *sketch, uint64_t key, uint64_t sample, vod_error *error) {
    if (sketch->width <= WIDTH_PER_REQUEST * sample && !widen(sketch, error))
        return false;
    /* Only the least of a key's counters rise, since the others are too high already. */
    const uint64_t hash = vod_mix(key);
    const uint8_t least = least_count(sketch, hash);
    for (unsigned i = 0; least < MOST_COUNT && i < HASHES; i++) {
        uint8_t *counter = &sketch->counters[place_of(sketch, hash, i)];
        *counter = VOD_MAX(*counter, (uint8_t)(least + 1));
    }
    if (++sketch->counted < sample)
        return true;
    sketch->counted /= 2;
    uint8_t *counters = sketch->counters;
    for (size_t i = 0, width = sketch->width; i < width; i++)
        counters[i] /= 2;
    return true;
}

uint8_t vod_sketch_estimate(const vod_sketch *sketch, uint64_t key) {
    return least_count(sketch, vod_mix(key));
}
