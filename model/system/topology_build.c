#include "model/system/topology_build.h"

#include "model/support/memory.h"
#include "model/system/topology_tables.h"

#include <string.h>

vod_topology *vod_topology_random(uint32_t caches, uint32_t links, uint32_t regions, uint64_t seed,
                                  vod_error *error) {
    if (links == 0 || regions == 0 || links > caches / regions) {
        if (regions > 1)
            vod_misuse(error,
                       "%u links need at least %u caches in each of the %u regions, but "
                       "there are %u in all; lower --links or --regions",
                       links, links, regions, caches);
        else
            vod_misuse(error,
                       "more links (%u) than caches (%u): a peer's links go to distinct "
                       "caches; lower --links or raise --caches",
                       links, caches);
        return NULL;
    }
    vod_topology *topology = vod_alloc(1, sizeof *topology, error);
    if (!topology)
        return NULL;
    *topology = (vod_topology){.cache_names = vod_names_sequence(0, caches, error),
                               .caches = caches,
                               .min_links = links,
                               .max_links = links,
                               .mean_links = links,
                               .regions = regions,
                               .random = vod_random_stream(seed, "links")};
    if (topology->cache_names)
        return topology;
    free(topology);
    return NULL;
}

static int compare_links(const void *left, const void *right) {
    const vod_link *a = left, *b = right;
    if (a->peer != b->peer)
        return a->peer < b->peer ? -1 : 1;
    return (a->cache > b->cache) - (a->cache < b->cache);
}

static bool index_links(vod_topology *topology, const vod_link *links, size_t count,
                        vod_error *error) {
    size_t peers = 0;
    for (size_t i = 0; i < count; i++)
        peers += i == 0 || links[i].peer != links[i - 1].peer;
    if (peers == 0 || peers > INT32_MAX)
        return vod_fail(error, "a topology needs from 1 to %d peers", INT32_MAX);
    for (topology->mask = 1; topology->mask < 2 * peers;)
        topology->mask = 2 * topology->mask + 1;
    topology->peers = vod_alloc(peers, sizeof *topology->peers, error);
    topology->first_link = vod_alloc(peers + 1, sizeof *topology->first_link, error);
    topology->links = vod_alloc(count, sizeof *topology->links, error);
    topology->slots = vod_alloc(topology->mask + 1, sizeof *topology->slots, error);
    if (!topology->peers || !topology->first_link || !topology->links || !topology->slots)
        return false;

    size_t kept = 0;
    topology->min_links = UINT32_MAX;
    for (size_t i = 0; i < count;) {
        const size_t first = i, position = topology->peer_count++;
        topology->peers[position] = links[first].peer;
        *vod_topology_slot(topology, links[first].peer) = (uint32_t)position + 1;
        for (; i < count && links[i].peer == links[first].peer; i++)
            if (i == first || links[i].cache != links[i - 1].cache)
                topology->links[kept++] = links[i].cache;
        topology->first_link[position + 1] = kept;
        const uint32_t degree = (uint32_t)(kept - topology->first_link[position]);
        topology->min_links = VOD_MIN(topology->min_links, degree);
        topology->max_links = VOD_MAX(topology->max_links, degree);
    }
    topology->mean_links = (double)kept / (double)peers;
    return true;
}

vod_topology *vod_topology_listed(vod_link *links, size_t count, vod_names *cache_names,
                                  vod_error *error) {
    vod_topology *topology = vod_alloc(1, sizeof *topology, error);
    if (!topology) {
        vod_names_free(cache_names);
        return NULL;
    }
    topology->cache_names = cache_names;
    topology->caches = vod_names_count(cache_names);
    if (count > 1)
        qsort(links, count, sizeof *links, compare_links);
    if (index_links(topology, links, count, error))
        return topology;
    vod_topology_free(topology);
    return NULL;
}

bool vod_topology_name_caches(vod_topology *topology, const vod_names *names, vod_error *error) {
    vod_names_free(topology->cache_names);
    topology->cache_names = vod_names_create(error);
    bool ok = topology->cache_names != NULL;
    for (vod_cache cache = 0; ok && cache < topology->caches; cache++) {
        const char *name = vod_names_text(names, cache);
        ok = vod_names_add(topology->cache_names, name, strlen(name), &(uint32_t){0}, error);
    }
    return ok;
}

void vod_topology_free(vod_topology *topology) {
    if (!topology)
        return;
    vod_names_free(topology->cache_names);
    free(topology->peers);
    free(topology->first_link);
    free(topology->links);
    free(topology->slots);
    free(topology);
}

bool vod_topology_has_peer(const vod_topology *topology, vod_peer peer) {
    return !topology->peers || *vod_topology_slot(topology, peer);
}

size_t vod_topology_peers(const vod_topology *topology, const vod_peer **peers) {
    *peers = topology->peers;
    return topology->peer_count;
}

vod_cache vod_topology_find_cache(const vod_topology *topology, const char *name) {
    return vod_names_find(topology->cache_names, name, strlen(name));
}
