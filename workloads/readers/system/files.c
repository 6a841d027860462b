#include "workloads/readers/system/files.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "workloads/readers/rows/table.h"
#include "workloads/readers/system/videos.h"

#include <string.h>

vod_catalog *vod_read_catalog(const char *path, const vod_params *options, vod_inputs *inputs,
                              vod_error *error) {
    vod_videos videos;
    vod_catalog *catalog = vod_videos_open(&videos, path, options, inputs, error)
                               ? vod_videos_catalog(&videos, 0, error)
                               : NULL;
    if (catalog && inputs && !vod_videos_describe(&videos, &inputs->notes, error)) {
        vod_catalog_free(catalog);
        catalog = NULL;
    }
    vod_videos_free(&videos);
    return catalog;
}

typedef struct {
    vod_names *caches, *peers;
    vod_link *links;
    size_t count, room;
} topology_file;

static bool take_link(vod_table *table, void *context, vod_error *error) {
    topology_file *file = context;
    vod_link link = {0};
    vod_cell peer, cache;
    uint32_t number = 0;
    if (!vod_table_id(table, VOD_ROLE_PEER, &peer, error))
        return vod_table_reject(table, error);
    link.peer = vod_peer_key(peer.text, peer.length);
    if (file->peers && !vod_names_add(file->peers, peer.text, peer.length, &number, error))
        return false;
    if (!vod_table_id(table, VOD_ROLE_CACHE, &cache, error))
        return vod_table_reject(table, error);
    if (!vod_names_add(file->caches, cache.text, cache.length, &link.cache, error) ||
        !VOD_RESERVE(file->links, file->room, file->count + 1, error))
        return false;
    file->links[file->count++] = link;
    return true;
}

vod_topology *vod_read_topology(const char *path, const vod_params *options, vod_names *peers,
                                vod_inputs *inputs, vod_error *error) {
    topology_file file = {.caches = vod_names_create(error), .peers = peers};
    const vod_table_job job = {&vod_topology_schema, &file, take_link};
    vod_topology *topology = NULL;
    if (file.caches && vod_table_read(path, &job, options, inputs, error))
        topology = vod_topology_listed(file.links, file.count, file.caches, error);
    else
        vod_names_free(file.caches);
    free(file.links);
    return topology;
}

typedef struct {
    const vod_topology *listed;
    vod_names *videos;
    bool may_add;
    vod_play *requests;
    size_t count, room;
} demand_file;

static bool take_request(vod_table *table, void *context, vod_error *error) {
    demand_file *file = context;
    vod_play request = {0};
    vod_cell id;
    if (!vod_table_peer(table, file->listed, &request.peer, error) ||
        !vod_table_id(table, VOD_ROLE_VIDEO, &id, error))
        return vod_table_reject(table, error);
    if (!file->may_add && vod_names_find(file->videos, id.text, id.length) == VOD_NONE)
        return vod_table_check(table, VOD_ROLE_VIDEO, "is not in the catalog", error) ||
               vod_table_reject(table, error);
    if (!vod_names_add(file->videos, id.text, id.length, &request.video, error) ||
        !VOD_RESERVE(file->requests, file->room, file->count + 1, error))
        return false;
    file->requests[file->count++] = request;
    return true;
}

bool vod_read_demand(const char *path, const vod_params *options, const vod_topology *listed,
                     vod_names *videos, bool may_add, vod_play **requests, size_t *count,
                     vod_inputs *inputs, vod_error *error) {
    demand_file file = {listed, videos, may_add};
    const vod_table_job job = {&vod_demand_schema, &file, take_request, .may_be_empty = true};
    const bool ok = VOD_RESERVE(file.requests, file.room, 1, error) &&
                    vod_table_read(path, &job, options, inputs, error);
    if (!ok)
        free(file.requests);
    *requests = ok ? file.requests : NULL;
    *count = ok ? file.count : 0;
    return ok;
}

typedef struct {
    const vod_catalog *catalog;
    const vod_topology *topology;
    vod_placement *placement;
    size_t *unknown_videos;
} placement_file;

static bool read_fraction(const vod_table *table, double *fraction, vod_error *error) {
    const char *fault = vod_read_share(vod_table_cell(table, VOD_ROLE_FRACTION), false, fraction);
    if (!fault && (*fraction < 0 || *fraction > 1))
        fault = "is not from 0 to 1";
    return vod_table_check(table, VOD_ROLE_FRACTION, fault, error);
}

static bool read_cache(vod_table *table, const vod_topology *topology, vod_cache *cache,
                       vod_error *error) {
    vod_cell id;
    char name[VOD_LONGEST_ID + 1];
    if (!vod_table_id(table, VOD_ROLE_CACHE, &id, error))
        return false;
    memcpy(name, id.text, id.length);
    name[id.length] = '\0';
    *cache = vod_topology_find_cache(topology, name);
    const uint32_t caches = vod_topology_caches(topology);
    return *cache != VOD_NONE ||
           vod_fail(error, "there is no cache '%.100s'; the system has %u, from '%s' to '%s'", name,
                    caches, vod_topology_cache_name(topology, 0),
                    vod_topology_cache_name(topology, caches - 1));
}

static bool take_share(vod_table *table, void *context, vod_error *error) {
    placement_file *file = context;
    double fraction = 0;
    vod_cache cache = 0;
    vod_cell id;
    if (!read_fraction(table, &fraction, error) ||
        !read_cache(table, file->topology, &cache, error) ||
        !vod_table_id(table, VOD_ROLE_VIDEO, &id, error))
        return vod_table_reject(table, error);
    const vod_video video = vod_names_find(file->catalog->names, id.text, id.length);
    if (video == VOD_NONE && file->unknown_videos) {
        ++*file->unknown_videos;
        return true;
    }
    if (video != VOD_NONE && vod_placement_get(file->placement, cache, video) == 0)
        return vod_placement_set(file->placement, cache, video, fraction, error);
    vod_table_check(
        table, VOD_ROLE_VIDEO,
        video == VOD_NONE
            ? "is not in the catalog; add :unknown=skip to the policy to leave such rows out"
            : "is listed twice for this cache",
        error);
    return vod_table_reject(table, error);
}

bool vod_read_placement(const char *path, const vod_params *options, const vod_catalog *catalog,
                        const vod_topology *topology, vod_placement *placement,
                        size_t *unknown_videos, vod_inputs *inputs, vod_error *error) {
    placement_file file = {catalog, topology, placement, unknown_videos};
    const vod_table_job job = {&vod_placement_schema, &file, take_share, .may_be_empty = true};
    if (unknown_videos)
        *unknown_videos = 0;
    return vod_table_read(path, &job, options, inputs, error);
}
