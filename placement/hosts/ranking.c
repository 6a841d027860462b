#include "placement/hosts/ranking.h"

#include "model/support/memory.h"
#include "model/topology.h"

#include <string.h>

static bool by_logged_piece(const vod_ranking *ranking) {
    return ranking->by_piece && ranking->pieces->kind == VOD_LOGGED_PIECES;
}

bool vod_ranking_open(vod_ranking *ranking, const vod_pieces *pieces, bool by_piece, uint64_t seed,
                      const char *purpose, vod_error *error) {
    *ranking = (vod_ranking){pieces, by_piece, vod_random_stream(seed, purpose)};
    const vod_catalog *named = by_logged_piece(ranking) ? pieces->catalog : pieces->videos;
    ranking->keys = vod_alloc(named->count, sizeof *ranking->keys, error);
    return ranking->keys != NULL;
}

uint64_t vod_ranking_key(const vod_ranking *ranking, vod_video video, uint32_t piece) {
    const vod_pieces *pieces = ranking->pieces;
    uint64_t *key = &ranking->keys[by_logged_piece(ranking) ? piece : video];
    if (!*key) {
        const char *id = by_logged_piece(ranking) ? vod_catalog_name(pieces->catalog, piece)
                                                  : vod_catalog_name(pieces->videos, video);
        *key = vod_random_branch(ranking->random, vod_peer_key(id, strlen(id))).state;
    }
    return ranking->by_piece && pieces->kind == VOD_SEGMENTS
               ? vod_random_branch((vod_random){*key}, vod_segment_index(pieces, video, piece))
                     .state
               : *key;
}
