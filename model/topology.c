#include "model/topology.h"

#include "model/support/macros.h"
#include "model/system/topology_tables.h"

#include <string.h>
#include <xxhash.h>

vod_peer vod_peer_key(const char *id, size_t length) {
    bool decimal = length >= 1 && length <= 18 && (id[0] != '0' || length == 1);
    vod_peer key = 0;
    for (size_t i = 0; decimal && i < length; i++) {
        decimal = id[i] >= '0' && id[i] <= '9';
        key = 10 * key + (vod_peer)(id[i] - '0');
    }
    return decimal ? key : XXH3_64bits(id, length) | UINT64_C(1) << 63;
}

/* Each draw picks among the caches still free and is merged in without a branch. */
static void draw_few(vod_random *random, uint32_t caches, uint32_t count, vod_cache *links) {
    for (uint32_t i = 0; i < count; i++) {
        vod_cache cache = vod_random_below(random, caches - i);
        for (uint32_t j = 0; j < i; j++)
            cache += links[j] <= cache;
        for (uint32_t j = 0; j < i; j++) {
            const vod_cache other = links[j];
            links[j] = VOD_MIN(other, cache);
            cache = VOD_MAX(other, cache);
        }
        links[i] = cache;
    }
}

/* Selection sampling: linear in the caches, where draw_few is quadratic in the links. */
static void draw_many(vod_random *random, uint32_t caches, uint32_t count, vod_cache *links) {
    for (uint32_t cache = 0, taken = 0; taken < count; cache++)
        if (count == caches || vod_random_below(random, caches - cache) < count - taken)
            links[taken++] = cache;
}

static uint32_t draw_links(const vod_topology *topology, vod_peer peer, vod_cache *links) {
    const uint32_t count = topology->max_links;
    uint32_t first = 0, caches = topology->caches;
    if (topology->regions > 1) {
        const uint64_t region = vod_peer_region(peer, topology->regions);
        first = (uint32_t)(region * caches / topology->regions);
        caches = (uint32_t)((region + 1) * caches / topology->regions) - first;
    }
    vod_random random = vod_random_branch(topology->random, peer);
    if (count < caches && (uint64_t)count * count <= 4 * (uint64_t)caches)
        draw_few(&random, caches, count, links);
    else
        draw_many(&random, caches, count, links);
    for (uint32_t i = 0; first > 0 && i < count; i++)
        links[i] += first;
    return count;
}

uint32_t vod_topology_links(const vod_topology *topology, vod_peer peer, vod_cache *links) {
    if (!topology->peers)
        return draw_links(topology, peer, links);
    const uint32_t position = *vod_topology_slot(topology, peer);
    if (!position)
        return 0;
    const size_t first = topology->first_link[position - 1];
    const size_t count = topology->first_link[position] - first;
    memcpy(links, topology->links + first, count * sizeof *links);
    return (uint32_t)count;
}

uint32_t vod_topology_caches(const vod_topology *topology) {
    return topology->caches;
}

const char *vod_topology_cache_name(const vod_topology *topology, vod_cache cache) {
    return vod_names_text(topology->cache_names, cache);
}

uint32_t vod_topology_min_links(const vod_topology *topology) {
    return topology->min_links;
}

uint32_t vod_topology_max_links(const vod_topology *topology) {
    return topology->max_links;
}

double vod_topology_mean_links(const vod_topology *topology) {
    return topology->mean_links;
}
