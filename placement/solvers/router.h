/* The most of a demand that caches of limited bandwidth can stream from a given placement: a
 * maximum flow from the rows, through the fractions at their links, into the caches. Loads are in
 * streams of the catalogue's mean bitrate. */
#ifndef VODEMU_PLACEMENT_SOLVERS_ROUTER_H
#define VODEMU_PLACEMENT_SOLVERS_ROUTER_H

#include "model/support/arena.h"
#include "placement/demand.h"

typedef struct {
    const vod_demand *demand;
    uint32_t caches;
    double *gains;    /* by row */
    double *limits;   /* by cache; may be infinite */
    double most;      /* no cache streams more than its limit, or than all its rows ask for */
    uint32_t *row_of; /* by link */
    /* The links to cache i are by_cache[first_in_cache[i]] up to by_cache[first_in_cache[i + 1]].
     */
    uint32_t *first_in_cache, *by_cache;

    double *shares; /* by link: the fraction that its cache holds */
    double *flows;  /* by link */
    double *loads;  /* by cache: its flows, of which it streams no more than its limit */
    bool overflows; /* bandwidth kept some of what is stored from being served */

    uint32_t *distances, *order; /* by cache: work space */
    bool *visited;               /* by row: the same */
} vod_router;

/* view->cache_bandwidth is not NULL. */
bool vod_router_open(vod_router *router, vod_arena *arena, const vod_view *view,
                     const vod_demand *demand, vod_error *error);

/* Routes the demand over `shares`, and returns all that the caches stream. */
double vod_router_route(vod_router *router);
/* The same, with `shares` set from a placement. */
double vod_router_carry(vod_router *router, const vod_placement *placement);
/* After either, the viewings of one video that are served. An overloaded cache cuts all alike. */
double vod_router_video_served(const vod_router *router, vod_video video);

#endif
