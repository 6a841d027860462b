/* Inside a topology, for the files that make and read it. */
#ifndef VODEMU_MODEL_SYSTEM_TOPOLOGY_TABLES_H
#define VODEMU_MODEL_SYSTEM_TOPOLOGY_TABLES_H

#include "model/support/names.h"
#include "model/support/random.h"

struct vod_topology {
    vod_names *cache_names;
    uint32_t caches, min_links, max_links;
    double mean_links;
    /* Random links. */
    uint32_t regions;
    vod_random random;
    /* Listed links. */
    vod_peer *peers;
    size_t peer_count;
    size_t *first_link; /* by position in `peers`, and one more */
    vod_cache *links;
    uint32_t *slots; /* hash table of positions, plus one; 0 is empty */
    size_t mask;
};

static inline uint32_t vod_peer_region(vod_peer peer, uint32_t regions) {
    return (uint32_t)(peer % regions);
}

static inline uint32_t *vod_topology_slot(const vod_topology *topology, vod_peer peer) {
    size_t i = vod_mix(peer) & topology->mask;
    while (topology->slots[i] && topology->peers[topology->slots[i] - 1] != peer)
        i = (i + 1) & topology->mask;
    return &topology->slots[i];
}

#endif
