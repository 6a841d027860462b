#include "placement/fill_aware/shield.h"

/* Parents shield the edges if they hold this share of what a peer's links do. By trial, it gains
 * nothing either way about there. */
#define SHIELD_SHARE 0.1
/* What an edge's strain counts for. By trial: more makes it swing between too much and too little.
 */
#define TOLL 3

vod_shield vod_shield_of(const vod_view *view) {
    const uint32_t caches = vod_topology_caches(view->topology);
    const double bytes = view->services->parent_bytes;
    double edge_bytes = 0;
    for (vod_cache cache = 0; cache < caches; cache++)
        edge_bytes += vod_view_cache_bytes(view, cache) / caches;
    const double least = SHIELD_SHARE * edge_bytes * vod_topology_mean_links(view->topology);
    return (vod_shield){bytes > 0 && bytes >= least, bytes};
}

void vod_shield_note(vod_shield *shield, const vod_fetch *fetch) {
    if (!shield->present || fetch->passing < VOD_SLIVER)
        return;
    shield->asked_bytes += fetch->piece.bytes;
    shield->refused_bytes += fetch->parent_busy ? fetch->piece.bytes : 0;
}

void vod_shield_update(vod_shield *shield, vod_time now, double weight) {
    shield->seconds += vod_seconds(now - shield->updated);
    shield->updated = now;
    if (shield->asked_bytes > 0) {
        shield->busy = shield->refused_bytes / shield->asked_bytes;
        shield->memory_seconds = shield->capacity_bytes / shield->asked_bytes * shield->seconds;
    }
    shield->asked_bytes *= weight;
    shield->refused_bytes *= weight;
    shield->seconds *= weight;
}

/* What an edge has no bandwidth for goes to a parent in any case, and takes a place there. The
 * piece that is fetched most often within the parent's memory relieves the edge most for its one
 * place. The share is never quite 0, so that prices keep their order. */
double vod_shield_discount(const vod_shield *shield, double hindered, double rate) {
    const double strain = VOD_MAX(0, hindered - shield->busy);
    return VOD_MAX(VOD_SLIVER, 1 - TOLL * strain * rate * shield->memory_seconds);
}
