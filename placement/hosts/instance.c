#include "placement/hosts/instance.h"

#include "model/support/memory.h"

#include <math.h>

bool vod_spec_gives_host(const vod_policy_spec *spec, const char *name) {
    for (const vod_param *row = spec->type->params; row && row->name; row++)
        if (row == vod_params_find(spec->params, name))
            return false;
    return vod_params_given(spec->params, name) > 0;
}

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
    for (vod_cache cache = 0; system->cache_capacity_bytes && !system->pooled && cache < caches;
         cache++)
        instance->view.capacity_bytes = (spec->type->planner ? fmin : fmax)(
            instance->view.capacity_bytes, system->cache_capacity_bytes[cache]);
    instance->services.shows_fetches = spec->type->reactive != NULL;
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
