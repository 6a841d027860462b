#include "placement/hosts/instance.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <string.h>

bool vod_instance_open(vod_instance *instance, const vod_policy_spec *spec, const vod_view *system,
                       vod_error *error) {
    const uint32_t caches = vod_topology_caches(system->topology);
    *instance = (vod_instance){.spec = spec, .view = *system};
    instance->cache_up = vod_alloc(caches, sizeof *instance->cache_up, error);
    if (!instance->cache_up)
        return false;
    for (vod_cache cache = 0; cache < caches; cache++)
        instance->cache_up[cache] = true;
    if (system->services)
        instance->services = *system->services;
    instance->view.cache_up = instance->cache_up;
    instance->view.notes = &instance->notes;
    instance->view.services = &instance->services;

    /* The future stays out of reach until the instance has declared that it looks. */
    instance->services.open_future = NULL;
    vod_fail(error, "it failed without giving a reason");
    if (spec->type->create && !spec->type->create(&instance->view, spec->params, &instance->needs,
                                                  &instance->self, error))
        return vod_instance_blame(instance, error);
    instance->created = true;
    if (!instance->needs.future)
        return true;
    if (!system->services || !system->services->open_future)
        return vod_misuse(error,
                          "policy %s sees the future, which only a run over a whole trace "
                          "or a generated workload can show it",
                          spec->text);
    instance->services.open_future = system->services->open_future;
    return true;
}

void vod_instance_close(vod_instance *instance) {
    if (instance->created && instance->spec->type->destroy)
        instance->spec->type->destroy(instance->self);
    free(instance->cache_up);
    vod_notes_free(&instance->notes);
    *instance = (vod_instance){0};
}

bool vod_instance_blame(const vod_instance *instance, vod_error *error) {
    return vod_fail_in(error, "policy %s: ", instance->spec->text);
}

uint32_t vod_view_pools(const vod_view *view) {
    return view->pooled ? 1 : vod_topology_caches(view->topology);
}

double vod_view_pool_bytes(const vod_view *view, uint32_t pool) {
    if (!view->pooled)
        return view->cache_up[pool] ? view->capacity_bytes : 0;
    const uint32_t caches = vod_topology_caches(view->topology);
    uint32_t up = 0;
    for (vod_cache cache = 0; cache < caches; cache++)
        up += view->cache_up[cache];
    return up * view->capacity_bytes;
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

void vod_stored_bytes(const vod_view *view, const vod_placement *placement, double *bytes) {
    const uint32_t caches = vod_topology_caches(view->topology);
    double everywhere = 0;
    memset(bytes, 0, caches * sizeof *bytes);
    for (vod_video video = 0; video < view->catalog->count; video++) {
        const vod_holders holders = vod_placement_holders(placement, video);
        const double size = view->catalog->size_bytes[video];
        everywhere += holders.everywhere * size;
        for (uint32_t i = 0; holders.everywhere == 0 && i < holders.count; i++)
            bytes[holders.shares[i].cache] += holders.shares[i].fraction * size;
    }
    for (vod_cache cache = 0; cache < caches; cache++)
        bytes[cache] += everywhere;
}

static bool check_pool(const vod_view *view, uint32_t pool, double bytes, vod_error *error) {
    const double limit = view->pooled ? vod_view_pool_bytes(view, 0) : view->capacity_bytes;
    if (bytes <= limit * (1 + 1e-9)) /* the slack covers rounding in the sum */
        return true;
    return vod_fail(error,
                    "the placement puts %s in %s%s, which is %s over the capacity of %s; "
                    "store less or raise --capacity",
                    vod_format_bytes(bytes).text, view->pooled ? "the pooled caches" : "cache ",
                    view->pooled ? "" : vod_topology_cache_name(view->topology, pool),
                    vod_format_bytes(bytes - limit).text, vod_format_bytes(limit).text);
}

bool vod_check_capacity(const vod_view *view, const vod_placement *placement, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    if (!vod_placement_intact(placement, error))
        return false;
    double *bytes = vod_alloc(caches, sizeof *bytes, error);
    if (!bytes)
        return false;
    vod_stored_bytes(view, placement, bytes);
    for (vod_cache cache = 1; view->pooled && cache < caches; cache++)
        bytes[0] += bytes[cache];
    bool ok = true;
    for (uint32_t pool = 0; ok && pool < vod_view_pools(view); pool++)
        ok = check_pool(view, pool, bytes[pool], error);
    free(bytes);
    return ok;
}
