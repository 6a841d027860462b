/* Who made the request on a row, and which cache served it. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_PEERS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_PEERS_H

#include "model/support/units.h"
#include "workloads/readers/rows/table.h"

/* The peer of a row that names none. Requests turn it into a new peer each. */
#define VOD_NEW_PEER (UINT64_C(1) << 62)
/* Where new peers are numbered from when other rows do name theirs. */
#define VOD_FIRST_UNNAMED_PEER UINT64_C(900000000000000000)

enum { VOD_MOST_LOGGED_CACHES = 1 << 16 };

/* Start with {.listed = ..., .routes = ...}. */
typedef struct {
    const vod_topology *listed;
    /* Whether a row goes to the cache that served it. That cache's id then stands for its peer. */
    bool routes;
    /* When set, the ids of peers whose keys are hashes, and those keys, numbered alike. */
    vod_names *ids, *keys;
    vod_names *caches; /* NULL until a row names one */
    vod_id_room peer_room, cache_room;
} vod_peers;

/* What a row says. Each id is empty when it says none, and valid until the next row is read. */
typedef struct {
    vod_cell peer, cache;
    vod_peer key;
} vod_client;

static inline bool vod_layout_has_peers(const vod_layout *layout) {
    return vod_layout_has(layout, VOD_ROLE_PEER) || vod_layout_has(layout, VOD_ROLE_SESSION) ||
           vod_layout_has(layout, VOD_ROLE_FORWARDED);
}

/* `session` is the URL's. Fails as the table's readers of cells do. */
bool vod_client_read(vod_peers *peers, const vod_table *table, vod_cell session, vod_client *client,
                     vod_error *error);
/* Keeps its ids. `cache` is the number plus one of its cache, or 0. */
bool vod_client_keep(vod_peers *peers, const vod_client *client, uint32_t *cache, vod_error *error);

/* The id among those kept, or else the key in decimal, in `room`. */
const char *vod_peer_id(const vod_names *ids, const vod_names *keys, vod_peer peer, vod_word *room);

/* The peer that stands for a cache, given by its number plus one. */
vod_peer vod_cache_peer(const vod_peers *peers, uint32_t cache);
/* The system in which each of those is linked to its cache alone. */
vod_topology *vod_peers_topology(const vod_peers *peers, vod_error *error);

#endif
