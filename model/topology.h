/* Which caches each peer is linked to. */
#ifndef VODEMU_MODEL_TOPOLOGY_H
#define VODEMU_MODEL_TOPOLOGY_H

#include "request.h"

VOD_BEGIN_C

typedef struct vod_topology vod_topology;

/* A decimal id without leading zeros is its own key; any other id is hashed into the keys from
 * 2^63 up. So `007` and `7` differ, and generated peer 7 is the peer "7" of a file. */
VOD_API vod_peer vod_peer_key(const char *id, size_t length);

VOD_API uint32_t vod_topology_caches(const vod_topology *topology);
VOD_API const char *vod_topology_cache_name(const vod_topology *topology, vod_cache cache);

/* The fewest, the most and the mean number of links a peer has. */
VOD_API uint32_t vod_topology_min_links(const vod_topology *topology);
VOD_API uint32_t vod_topology_max_links(const vod_topology *topology);
VOD_API double vod_topology_mean_links(const vod_topology *topology);

/* Writes the peer's caches in rising order and returns their number: 0 for a peer that a topology
 * file does not list. `links` has room for vod_topology_max_links(). */
VOD_API uint32_t vod_topology_links(const vod_topology *topology, vod_peer peer, vod_cache *links);

VOD_END_C
#endif
