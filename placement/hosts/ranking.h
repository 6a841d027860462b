/* Rendezvous hashing: all peers rank the caches alike for one video or piece, so they agree on
 * where it goes wherever their links overlap, and no cache is favoured over all. It starts from the
 * id, so the order of rows in a file does not matter. */
#ifndef VODEMU_PLACEMENT_HOSTS_RANKING_H
#define VODEMU_PLACEMENT_HOSTS_RANKING_H

#include "model/plays/pieces.h"
#include "model/support/random.h"

/* Free `keys`. */
typedef struct {
    const vod_pieces *pieces;
    bool by_piece;
    vod_random random;
    uint64_t *keys; /* by video, or by a log's piece; 0 until needed */
} vod_ranking;

/* Rankings for different `purposes` are independent. */
bool vod_ranking_open(vod_ranking *ranking, const vod_pieces *pieces, bool by_piece, uint64_t seed,
                      const char *purpose, vod_error *error);

uint64_t vod_ranking_key(const vod_ranking *ranking, vod_video video, uint32_t piece);

static inline bool vod_ranks_above(uint64_t key, vod_cache a, vod_cache b) {
    return vod_mix(key + a) > vod_mix(key + b);
}

/* The highest of `caches` that is `up`, or VOD_NONE. Without `up`, all are. */
static inline vod_cache vod_ranks_first(uint64_t key, const vod_cache *caches, uint32_t count,
                                        const bool *up) {
    vod_cache first = VOD_NONE;
    for (uint32_t i = 0; i < count; i++)
        if ((!up || up[caches[i]]) && (first == VOD_NONE || vod_ranks_above(key, caches[i], first)))
            first = caches[i];
    return first;
}

#endif
