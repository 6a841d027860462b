/* The caches as boxes: the disk and the network ports of each, and the parent behind it. The edges,
 * which have peers, come first and are numbered as in the topology. */
#ifndef VODEMU_MODEL_SYSTEM_FLEET_H
#define VODEMU_MODEL_SYSTEM_FLEET_H

#include "model/support/names.h"
#include "model/topology.h"

/* Rates are in bytes a second, and infinite when unlimited. */
typedef struct {
    uint32_t edges, count;
    vod_names *parent_names; /* of the caches from `edges` on */
    double *capacity_bytes, *bandwidth, *fill_rate;
    vod_cache *parent; /* VOD_NONE: the server, or with `hashed_parents` any parent */
    bool hashed_parents;

    /* From vod_fleet_summarise. */
    uint32_t *tier; /* 0 for an edge, else one more than its highest child's */
    uint32_t tiers;
    bool limited, timed; /* some bandwidth is finite; some edge's fill rate is */
} vod_fleet;

/* Caches that hold nothing, without limits or parents of their own. Takes over `parent_names`,
 * which may be NULL. Close the fleet even when this fails. */
bool vod_fleet_open(vod_fleet *fleet, uint32_t edges, vod_names *parent_names, vod_error *error);
void vod_fleet_close(vod_fleet *fleet);

/* `topology` names the edges. */
const char *vod_fleet_name(const vod_fleet *fleet, const vod_topology *topology, vod_cache cache);
/* VOD_NONE when there is no such cache. */
vod_cache vod_fleet_find(const vod_fleet *fleet, const vod_topology *topology, const char *name);

/* Call after changing it. No cache may be its own ancestor. */
void vod_fleet_summarise(vod_fleet *fleet);

#endif
