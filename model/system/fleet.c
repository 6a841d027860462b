#include "model/system/fleet.h"

#include "model/support/memory.h"
#include "model/system/topology_build.h"

#include <math.h>
#include <string.h>

bool vod_fleet_open(vod_fleet *fleet, uint32_t edges, vod_names *parent_names, vod_error *error) {
    const uint32_t count = edges + (parent_names ? vod_names_count(parent_names) : 0);
    *fleet = (vod_fleet){edges,
                         count,
                         parent_names,
                         .capacity_bytes = vod_alloc(count, sizeof(double), error),
                         .bandwidth = vod_alloc(count, sizeof(double), error),
                         .fill_rate = vod_alloc(count, sizeof(double), error),
                         .parent = vod_alloc(count, sizeof(vod_cache), error),
                         .tier = vod_alloc(count, sizeof(uint32_t), error),
                         .tiers = 1};
    if (!fleet->capacity_bytes || !fleet->bandwidth || !fleet->fill_rate || !fleet->parent ||
        !fleet->tier)
        return false;
    for (vod_cache cache = 0; cache < count; cache++) {
        fleet->bandwidth[cache] = fleet->fill_rate[cache] = INFINITY;
        fleet->parent[cache] = VOD_NONE;
    }
    return true;
}

void vod_fleet_close(vod_fleet *fleet) {
    vod_names_free(fleet->parent_names);
    free(fleet->capacity_bytes);
    free(fleet->bandwidth);
    free(fleet->fill_rate);
    free(fleet->parent);
    free(fleet->tier);
}

const char *vod_fleet_name(const vod_fleet *fleet, const vod_topology *topology, vod_cache cache) {
    return cache < fleet->edges ? vod_topology_cache_name(topology, cache)
                                : vod_names_text(fleet->parent_names, cache - fleet->edges);
}

vod_cache vod_fleet_find(const vod_fleet *fleet, const vod_topology *topology, const char *name) {
    const uint32_t parent =
        fleet->parent_names ? vod_names_find(fleet->parent_names, name, strlen(name)) : VOD_NONE;
    return parent != VOD_NONE ? fleet->edges + parent : vod_topology_find_cache(topology, name);
}

void vod_fleet_summarise(vod_fleet *fleet) {
    for (vod_cache cache = 0; cache < fleet->count; cache++) {
        fleet->limited |= isfinite(fleet->bandwidth[cache]);
        fleet->timed |= cache < fleet->edges && isfinite(fleet->fill_rate[cache]);
        uint32_t tier = cache >= fleet->edges;
        for (vod_cache at = cache; at != VOD_NONE; at = fleet->parent[at], tier++) {
            fleet->tier[at] = VOD_MAX(fleet->tier[at], tier);
            fleet->tiers = VOD_MAX(fleet->tiers, tier + 1);
        }
    }
}
