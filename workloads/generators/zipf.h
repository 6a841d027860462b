/* Zipf's law over ranks 0, 1, 2, ..., and draws from it in constant time. */
#ifndef VODEMU_WORKLOADS_GENERATORS_ZIPF_H
#define VODEMU_WORKLOADS_GENERATORS_ZIPF_H

#include "model/request.h"
#include "model/support/arena.h"
#include "model/support/random.h"

/* A column of Walker's alias table: it gives its own rank with chance keep / 2^32. */
typedef struct {
    uint32_t keep, alias;
} vod_zipf_column;

/* Start with {0}. Read-only once open, so threads can share it. */
typedef struct {
    uint32_t count;
    double *popularity; /* by rank: proportional to (rank + 1)^-exponent, summing to 1 */
    vod_zipf_column *columns;
} vod_zipf;

/* `count` is at least 1 and `exponent` at least 0.  */
bool vod_zipf_open(vod_zipf *zipf, vod_arena *arena, uint32_t count, double exponent,
                   vod_error *error);

static inline vod_video vod_zipf_draw(const vod_zipf *zipf, vod_random *random) {
    const uint32_t rank = vod_random_below(random, zipf->count);
    const vod_zipf_column column = zipf->columns[rank];
    return (uint32_t)vod_random_bits(random) < column.keep ? rank : column.alias;
}

#endif
