/* Push-relabel (Goldberg and Tarjan). Every row first takes all that its caches hold. Then load
 * moves from overloaded caches toward those with bandwidth to spare, by rows that are linked to
 * both, until no such path is left. */
#include "placement/solvers/router.h"

#include "placement/fractions.h"

#include <math.h>
#include <string.h>

/* Of a row's gain or a cache's limit. */
#define ROUNDING 1e-12

static void index_links(const vod_router *router, size_t links) {
    const vod_demand *demand = router->demand;
    uint32_t *first = router->first_in_cache;
    for (size_t link = 0; link < links; link++)
        first[demand->links[link]]++;
    for (vod_cache cache = 0; cache < router->caches; cache++)
        first[cache + 1] += first[cache];
    for (size_t row = demand->rows; row-- > 0;)
        for (size_t link = demand->first_link[row]; link < demand->first_link[row + 1]; link++) {
            router->row_of[link] = (uint32_t)row;
            router->by_cache[--first[demand->links[link]]] = (uint32_t)link;
        }
}

bool vod_router_open(vod_router *router, vod_arena *arena, const vod_view *view,
                     const vod_demand *demand, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    const size_t links = demand->rows > 0 ? demand->first_link[demand->rows] : 0;
    if (links > INT32_MAX)
        return vod_fail(error, "the demand has more than %d links; try fewer peers", INT32_MAX);
    *router = (vod_router){demand, caches};
    VOD_ARENA_NEW(arena, router->gains, demand->rows, error);
    VOD_ARENA_NEW(arena, router->visited, demand->rows, error);
    VOD_ARENA_NEW(arena, router->row_of, links, error);
    VOD_ARENA_NEW(arena, router->by_cache, links, error);
    VOD_ARENA_NEW(arena, router->shares, links, error);
    VOD_ARENA_NEW(arena, router->flows, links, error);
    VOD_ARENA_NEW(arena, router->first_in_cache, (size_t)caches + 1, error);
    VOD_ARENA_NEW(arena, router->limits, caches, error);
    VOD_ARENA_NEW(arena, router->loads, caches, error);
    VOD_ARENA_NEW(arena, router->distances, caches, error);
    VOD_ARENA_NEW(arena, router->order, caches, error);
    if (arena->failed)
        return false;
    const double mean_rate = vod_mean_bytes_per_second(view->catalog);
    for (vod_cache cache = 0; cache < caches; cache++)
        router->limits[cache] = view->cache_bandwidth[cache] / mean_rate;
    for (vod_video video = 0; video < demand->videos; video++)
        for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++)
            router->gains[row] = demand->streams[row] *
                                 (vod_catalog_bytes_per_second(view->catalog, video) / mean_rate);
    index_links(router, links);
    for (vod_cache cache = 0; cache < caches; cache++) {
        double asked = 0;
        for (uint32_t i = router->first_in_cache[cache]; i < router->first_in_cache[cache + 1]; i++)
            asked += router->gains[router->row_of[router->by_cache[i]]];
        router->most += VOD_MIN(asked, router->limits[cache]);
    }
    return true;
}

static void take_all(const vod_router *router) {
    const vod_demand *demand = router->demand;
    memset(router->loads, 0, router->caches * sizeof *router->loads);
    for (size_t row = 0; row < demand->rows; row++) {
        const size_t first = demand->first_link[row], end = demand->first_link[row + 1];
        double held = 0;
        for (size_t link = first; link < end; link++)
            held += router->shares[link];
        const double scale = router->gains[row] / VOD_MAX(held, 1);
        for (size_t link = first; link < end; link++) {
            router->flows[link] = scale * router->shares[link];
            router->loads[demand->links[link]] += router->flows[link];
        }
    }
}

static double excess(const vod_router *router, vod_cache cache) {
    return router->loads[cache] > router->limits[cache] * (1 + ROUNDING)
               ? router->loads[cache] - router->limits[cache]
               : 0;
}

/* What more a link could carry, and what it could give up; 0 where that is only rounding. */
static double unused(const vod_router *router, size_t link) {
    const double gain = router->gains[router->row_of[link]];
    const double more = gain * router->shares[link] - router->flows[link];
    return more > ROUNDING * gain ? more : 0;
}

static double movable(const vod_router *router, size_t link) {
    return router->flows[link] > ROUNDING * router->gains[router->row_of[link]]
               ? router->flows[link]
               : 0;
}

/* Lists in `order` the caches that have a path to spare bandwidth, nearest first. */
static uint32_t measure_distances(const vod_router *router) {
    const vod_demand *demand = router->demand;
    uint32_t count = 0;
    memset(router->visited, 0, demand->rows * sizeof *router->visited);
    for (vod_cache cache = 0; cache < router->caches; cache++) {
        const bool spare = router->loads[cache] < router->limits[cache] * (1 - ROUNDING);
        router->distances[cache] = spare ? 0 : VOD_NONE;
        if (spare)
            router->order[count++] = cache;
    }
    for (uint32_t next = 0; next < count && count < router->caches; next++) {
        const vod_cache cache = router->order[next];
        for (uint32_t i = router->first_in_cache[cache]; i < router->first_in_cache[cache + 1];
             i++) {
            const uint32_t row = router->row_of[router->by_cache[i]];
            if (router->visited[row] || unused(router, router->by_cache[i]) == 0)
                continue;
            router->visited[row] = true;
            for (size_t link = demand->first_link[row]; link < demand->first_link[row + 1]; link++)
                if (router->distances[demand->links[link]] == VOD_NONE &&
                    movable(router, link) > 0) {
                    router->distances[demand->links[link]] = router->distances[cache] + 1;
                    router->order[count++] = demand->links[link];
                }
        }
    }
    return count;
}

/* Moves a cache's excess one step nearer. The last step fills a cache, but does not overload it. */
static void push(const vod_router *router, vod_cache cache) {
    const vod_demand *demand = router->demand;
    const uint32_t nearer = router->distances[cache] - 1;
    for (uint32_t i = router->first_in_cache[cache];
         i < router->first_in_cache[cache + 1] && excess(router, cache) > 0; i++) {
        const uint32_t from = router->by_cache[i], row = router->row_of[from];
        for (size_t to = demand->first_link[row];
             to < demand->first_link[row + 1] && router->flows[from] > 0; to++) {
            const vod_cache other = demand->links[to];
            if (router->distances[other] != nearer)
                continue;
            const double more = unused(router, to);
            if (more == 0)
                continue;
            double amount = fmin(fmin(excess(router, cache), movable(router, from)), more);
            if (nearer == 0)
                amount = fmin(amount, fmax(0, router->limits[other] - router->loads[other]));
            router->flows[from] -= amount;
            router->flows[to] += amount;
            router->loads[cache] -= amount;
            router->loads[other] += amount;
        }
    }
}

static bool any_excess(const vod_router *router) {
    for (vod_cache cache = 0; cache < router->caches; cache++)
        if (excess(router, cache) > 0)
            return true;
    return false;
}

/* A round that leaves some excess with a path has filled a cache or lengthened a path. */
double vod_router_route(vod_router *router) {
    take_all(router);
    for (bool pushed = true; pushed && any_excess(router);) {
        pushed = false;
        for (uint32_t i = measure_distances(router); i-- > 0;)
            if (router->distances[router->order[i]] > 0 && excess(router, router->order[i]) > 0) {
                push(router, router->order[i]);
                pushed = true;
            }
    }
    router->overflows = any_excess(router);
    double total = 0;
    for (vod_cache cache = 0; cache < router->caches; cache++)
        total += fmin(router->loads[cache], router->limits[cache]);
    return total;
}

double vod_router_carry(vod_router *router, const vod_placement *placement) {
    const vod_demand *demand = router->demand;
    memset(router->shares, 0, router->first_in_cache[router->caches] * sizeof *router->shares);
    for (vod_video video = 0; vod_placement_seek(placement, &video); video++) {
        vod_fractions fractions;
        vod_fractions_open(&fractions, placement, video);
        const size_t *rows = &demand->first_row[video];
        for (size_t link = demand->first_link[rows[0]]; link < demand->first_link[rows[1]]; link++)
            router->shares[link] = vod_fraction_in(&fractions, demand->links[link]);
    }
    return vod_router_route(router);
}

double vod_router_video_served(const vod_router *router, vod_video video) {
    const vod_demand *demand = router->demand;
    double streams = 0;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++)
        for (size_t link = demand->first_link[row]; link < demand->first_link[row + 1]; link++) {
            const vod_cache cache = demand->links[link];
            const double kept =
                excess(router, cache) > 0 ? router->limits[cache] / router->loads[cache] : 1;
            streams += demand->streams[row] * kept * router->flows[link] / router->gains[row];
        }
    return streams;
}
