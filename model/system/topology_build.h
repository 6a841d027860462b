/* Making a topology, which policies only read. */
#ifndef VODEMU_MODEL_SYSTEM_TOPOLOGY_BUILD_H
#define VODEMU_MODEL_SYSTEM_TOPOLOGY_BUILD_H

#include "model/support/names.h"
#include "model/topology.h"

typedef struct {
    vod_peer peer;
    vod_cache cache;
} vod_link;

/* Caches named 0, 1, 2, ..., split evenly into `regions` runs. Each peer has `links` distinct
 * caches of its region, drawn from the seed and its key alone. */
vod_topology *vod_topology_random(uint32_t caches, uint32_t links, uint32_t regions, uint64_t seed,
                                  vod_error *error);

/* The given links; repeats count once. Reorders `links` and takes over `cache_names`, also on
 * failure. */
vod_topology *vod_topology_listed(vod_link *links, size_t count, vod_names *cache_names,
                                  vod_error *error);
/* Copies one name for each cache, in place of their numbers. */
bool vod_topology_name_caches(vod_topology *topology, const vod_names *names, vod_error *error);
void vod_topology_free(vod_topology *topology);

/* The peers of a listed topology in rising order of key; a random one has none. */
size_t vod_topology_peers(const vod_topology *topology, const vod_peer **peers);
bool vod_topology_has_peer(const vod_topology *topology, vod_peer peer);
/* VOD_NONE when there is no such cache. */
vod_cache vod_topology_find_cache(const vod_topology *topology, const char *name);

#endif
