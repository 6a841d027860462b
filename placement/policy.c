#include "placement/policy.h"

#include "model/support/memory.h"
#include "placement/services.h"

uint32_t vod_view_pools(const vod_view *view) {
    return view->pooled ? 1 : vod_topology_caches(view->topology);
}

double vod_view_pool_bytes(const vod_view *view, uint32_t pool) {
    if (!view->pooled)
        return view->cache_up[pool] ? vod_view_cache_bytes(view, pool) : 0;
    const uint32_t caches = vod_topology_caches(view->topology);
    double up = 0, bytes = 0;
    for (vod_cache cache = 0; cache < caches; cache++) {
        up += view->cache_up[cache];
        bytes += view->cache_up[cache] ? vod_view_cache_bytes(view, cache) : 0;
    }
    /* A product rounds once, and a sum many times. */
    return view->cache_capacity_bytes ? bytes : up * view->capacity_bytes;
}

bool vod_view_cancelled(const vod_view *view) {
    return view->services && view->services->cancel &&
           atomic_load_explicit(view->services->cancel, memory_order_relaxed);
}

typedef struct {
    vod_source source;
    vod_play_source *plays;
} future_source;

static bool read_future(vod_source *source, vod_request *requests, size_t room, size_t *count,
                        vod_error *error) {
    vod_play_source *from = ((future_source *)source)->plays;
    vod_play plays[256];
    if (!from->read(from, plays, VOD_MIN(room, VOD_COUNT(plays)), count, error))
        return false;
    for (size_t i = 0; i < *count; i++)
        requests[i] = (vod_request){plays[i].start, plays[i].watch, plays[i].peer, plays[i].video};
    return true;
}

static void close_future(vod_source *source) {
    vod_play_source *plays = ((future_source *)source)->plays;
    plays->close(plays);
    free(source);
}

bool vod_view_future(const vod_view *view, vod_future *future, vod_error *error) {
    if (!view->services || !view->services->open_future)
        return vod_fail(error, "to read the future, set needs->future in create and read it later");
    const vod_services *services = view->services;
    future_source *self = vod_alloc(1, sizeof *self, error);
    if (!self || !services->open_future(services->context, view, &self->plays, error)) {
        free(self);
        return false;
    }
    self->source = (vod_source){read_future, close_future};
    *future = (vod_future){&self->source, services->warmup, services->end};
    return true;
}
