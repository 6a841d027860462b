#include "model/topology_build.h"

#include "model/support/memory.h"
#include "model/support/random.h"

#include <string.h>
#include <xxhash.h>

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

vod_peer vod_peer_key(const char *id, size_t length) {
    bool decimal = length >= 1 && length <= 18 && (id[0] != '0' || length == 1);
    vod_peer key = 0;
    for (size_t i = 0; decimal && i < length; i++) {
        decimal = id[i] >= '0' && id[i] <= '9';
        key = 10 * key + (vod_peer)(id[i] - '0');
    }
    return decimal ? key : XXH3_64bits(id, length) | UINT64_C(1) << 63;
}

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

static uint32_t *peer_slot(const vod_topology *topology, vod_peer peer) {
    size_t i = vod_mix(peer) & topology->mask;
    while (topology->slots[i] && topology->peers[topology->slots[i] - 1] != peer)
        i = (i + 1) & topology->mask;
    return &topology->slots[i];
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
        *peer_slot(topology, links[first].peer) = (uint32_t)position + 1;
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
    const uint32_t position = *peer_slot(topology, peer);
    if (!position)
        return 0;
    const size_t first = topology->first_link[position - 1];
    const size_t count = topology->first_link[position] - first;
    memcpy(links, topology->links + first, count * sizeof *links);
    return (uint32_t)count;
}

bool vod_topology_has_peer(const vod_topology *topology, vod_peer peer) {
    return !topology->peers || *peer_slot(topology, peer);
}

size_t vod_topology_peers(const vod_topology *topology, const vod_peer **peers) {
    *peers = topology->peers;
    return topology->peer_count;
}

vod_cache vod_topology_find_cache(const vod_topology *topology, const char *name) {
    return vod_names_find(topology->cache_names, name, strlen(name));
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
