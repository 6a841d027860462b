#include "placement/hosts/reactive_host.h"

#include "model/support/arena.h"

#include <string.h>

typedef enum { ADMIT_ONE, ADMIT_ALL, ADMIT_LAZY } admission;

typedef struct {
    double used_bytes, limit_bytes;
    size_t copies;
} pool;

struct vod_reactive_host {
    vod_instance instance;
    vod_arena arena;
    vod_reactive_calls rule;
    admission admit;
    bool check_victims; /* it costs a seventh of a run, so the built-in rules rely on their tests */
    double admit_chance;
    vod_random random;
    vod_copies copies;
    pool *pools;
    uint64_t requests;
    uint64_t *video_keys; /* by video, from its id; 0 until needed */
    vod_cache *admitted;
    vod_copy *evicted;
    size_t evicted_room;
};

const vod_param vod_reactive_params[] = {
    {"admit", VOD_PARAM_CHOICE, "one", "which linked caches act on a request",
     .choices = "one|all|lazy"},
    {"q", VOD_PARAM_NUMBER, "0.1", "with admit=lazy, the chance that a miss is admitted", .max = 1},
    {0}};

static void set_limit(vod_reactive_host *host, uint32_t index) {
    /* The slack lets exactly K videos fit a capacity that was computed as K mean sizes. */
    host->pools[index].limit_bytes = vod_view_pool_bytes(&host->instance.view, index) * (1 + 1e-12);
}

static bool open_host(vod_reactive_host *host, const vod_policy_spec *spec, const vod_view *system,
                      vod_error *error) {
    host->rule = *spec->type->reactive;
    host->check_victims = spec->plugin_path != NULL;
    host->admit = vod_params_is(spec->params, "admit", "all")    ? ADMIT_ALL
                  : vod_params_is(spec->params, "admit", "lazy") ? ADMIT_LAZY
                                                                 : ADMIT_ONE;
    if (host->admit != ADMIT_LAZY && vod_params_given(spec->params, "q"))
        return vod_misuse(error, "policy %s: q applies only with admit=lazy", spec->text);
    host->admit_chance = vod_params_number(spec->params, "q");
    host->random = vod_random_stream(system->seed, "admission");
    VOD_ARENA_NEW(&host->arena, host->pools, vod_view_pools(system), error);
    VOD_ARENA_NEW(&host->arena, host->video_keys, system->catalog->count, error);
    VOD_ARENA_NEW(&host->arena, host->admitted, vod_topology_max_links(system->topology), error);
    if (host->arena.failed ||
        !vod_copies_open(&host->copies, vod_topology_caches(system->topology), system->catalog,
                         host->rule.copy_bytes, error) ||
        !vod_instance_open(&host->instance, spec, system, error))
        return false;
    for (uint32_t i = 0; i < vod_view_pools(system); i++)
        set_limit(host, i);
    return true;
}

vod_reactive_host *vod_reactive_create(const vod_policy_spec *spec, const vod_view *system,
                                       vod_error *error) {
    vod_reactive_host *host = vod_alloc(1, sizeof *host, error);
    if (host && open_host(host, spec, system, error))
        return host;
    vod_reactive_free(host);
    return NULL;
}

void vod_reactive_free(vod_reactive_host *host) {
    if (!host)
        return;
    vod_instance_close(&host->instance);
    vod_copies_close(&host->copies);
    vod_arena_free(&host->arena);
    free(host->evicted);
    free(host);
}

const vod_instance *vod_reactive_instance(const vod_reactive_host *host) {
    return &host->instance;
}

static inline double size_of(const vod_reactive_host *host, vod_video video) {
    const vod_catalog *catalog = host->instance.view.catalog;
    return catalog->size_bytes[catalog->alike ? 0 : video];
}

/* Rendezvous hashing: all peers rank the caches alike for one video, so they agree on where it
 * goes wherever their links overlap, and no cache is favoured over all videos. It starts from the
 * video's id, so the order of rows in a file does not matter. */
static uint64_t preference(const vod_reactive_host *host, vod_cache cache, vod_video video) {
    uint64_t *key = &host->video_keys[video];
    if (!*key) {
        const char *id = vod_catalog_name(host->instance.view.catalog, video);
        *key = vod_random_branch(host->random, vod_peer_key(id, strlen(id))).state;
    }
    return vod_mix(*key + cache);
}

static inline bool prefers(const vod_reactive_host *host, vod_video video, vod_cache a,
                           vod_cache b) {
    return preference(host, a, video) > preference(host, b, video);
}

static VOD_ALWAYS_INLINE vod_copy *best_holder(const vod_reactive_host *host, vod_video video,
                                               const vod_cache *links, uint32_t link_count,
                                               uint32_t *holders) {
    vod_copy *best = NULL;
    for (uint32_t i = 0; i < link_count; i++) {
        vod_copy *copy = vod_copies_find(&host->copies, links[i], video);
        *holders += copy != NULL;
        if (copy && (!best || prefers(host, video, links[i], best->cache)))
            best = copy;
    }
    return best;
}

vod_copy *vod_reactive_holder(const vod_reactive_host *host, vod_video video,
                              const vod_cache *links, uint32_t link_count) {
    uint32_t holders = 0;
    return best_holder(host, video, links, link_count, &holders);
}

static inline void direct(const vod_reactive_host *host, vod_access *access, vod_cache cache) {
    access->cache = cache;
    access->pool = host->instance.view.pooled ? 0 : cache;
}

static VOD_ALWAYS_INLINE bool evict(vod_reactive_host *host, vod_copy *copy, vod_outcome *outcome,
                                    vod_error *error) {
    if (!VOD_RESERVE(host->evicted, host->evicted_room, outcome->evicted_count + 1, error))
        return false;
    host->evicted[outcome->evicted_count++] = *copy;
    outcome->evicted = host->evicted;
    pool *from = &host->pools[copy->pool];
    from->used_bytes = --from->copies ? from->used_bytes - size_of(host, copy->video) : 0;
    host->rule.remove(host->instance.self, &host->instance.view, copy);
    vod_copies_remove(&host->copies, copy);
    return true;
}

static bool is_stored(const vod_reactive_host *host, const vod_copy *copy) {
    return copy->cache < host->copies.caches && copy->video < host->instance.view.catalog->count &&
           vod_copies_find(&host->copies, copy->cache, copy->video) == copy;
}

static VOD_ALWAYS_INLINE bool make_room(vod_reactive_host *host, const vod_access *access,
                                        double bytes, vod_outcome *outcome, vod_error *error) {
    const pool *into = &host->pools[access->pool];
    while (into->used_bytes + bytes > into->limit_bytes) {
        vod_copy *victim = host->rule.victim(host->instance.self, &host->instance.view, access);
        if (!victim || victim->pool != access->pool ||
            (host->check_victims && !is_stored(host, victim)))
            return vod_fail(error,
                            "cache %s would exceed its capacity: victim must return a copy "
                            "that is stored in access->pool",
                            vod_topology_cache_name(host->instance.view.topology, access->cache));
        if (!evict(host, victim, outcome, error))
            return false;
    }
    return true;
}

static VOD_ALWAYS_INLINE bool admit(vod_reactive_host *host, const vod_access *access,
                                    vod_outcome *outcome, vod_error *error) {
    const vod_view *view = &host->instance.view;
    pool *into = &host->pools[access->pool];
    const double bytes = size_of(host, access->video);
    if (bytes > into->limit_bytes ||
        (host->rule.accept && !host->rule.accept(host->instance.self, view, access)))
        return true;
    if (!make_room(host, access, bytes, outcome, error))
        return false;
    vod_copy *copy = vod_copies_add(&host->copies, access->cache, access->video, bytes, error);
    if (!copy)
        return false;
    copy->pool = access->pool;
    into->used_bytes += bytes;
    into->copies++;
    host->admitted[outcome->admitted_count++] = access->cache;
    return host->rule.insert(host->instance.self, view, access, copy, error);
}

static inline bool touch(vod_reactive_host *host, vod_access *access, vod_copy *copy,
                         vod_error *error) {
    direct(host, access, copy->cache);
    return !host->rule.hit ||
           host->rule.hit(host->instance.self, &host->instance.view, access, copy, error);
}

static bool act_at_all(vod_reactive_host *host, vod_access *access, const vod_cache *links,
                       uint32_t link_count, vod_outcome *outcome, vod_error *error) {
    for (uint32_t i = 0; i < link_count; i++) {
        if (!host->instance.cache_up[links[i]])
            continue;
        vod_copy *copy = vod_copies_find(&host->copies, links[i], access->video);
        direct(host, access, links[i]);
        if (!(copy ? touch(host, access, copy, error) : admit(host, access, outcome, error)))
            return false;
    }
    if (outcome->hit && outcome->evicted_count > 0)
        outcome->serving = vod_reactive_holder(host, access->video, links, link_count);
    return true;
}

static VOD_ALWAYS_INLINE bool admit_at_one(vod_reactive_host *host, vod_access *access,
                                           const vod_cache *links, uint32_t link_count,
                                           vod_outcome *outcome, vod_error *error) {
    if (host->admit == ADMIT_LAZY) {
        vod_random draw = vod_random_branch(host->random, ~access->request);
        if (vod_random_uniform(&draw) >= host->admit_chance)
            return true;
    }
    vod_cache chosen = VOD_NONE;
    for (uint32_t i = 0; i < link_count; i++)
        if (host->instance.cache_up[links[i]] &&
            (chosen == VOD_NONE || prefers(host, access->video, links[i], chosen)))
            chosen = links[i];
    direct(host, access, chosen);
    return chosen == VOD_NONE || admit(host, access, outcome, error);
}

static VOD_ALWAYS_INLINE bool handle(vod_reactive_host *host, const vod_play *request,
                                     const vod_cache *links, uint32_t link_count,
                                     vod_outcome *outcome, vod_error *error) {
    vod_access access = {request->start,
                         host->requests++,
                         request->peer,
                         request->video,
                         VOD_NONE,
                         VOD_NONE,
                         size_of(host, request->video)};
    if (host->rule.request &&
        !host->rule.request(host->instance.self, &host->instance.view, &access, error))
        return vod_instance_blame(&host->instance, error);
    uint32_t holders = 0;
    vod_copy *serving = best_holder(host, request->video, links, link_count, &holders);
    *outcome = (vod_outcome){serving != NULL, serving, host->admitted, 0, NULL, 0};
    bool ok = true;
    if (host->admit == ADMIT_ALL)
        ok = act_at_all(host, &access, links, link_count, outcome, error);
    else if (!serving)
        ok = admit_at_one(host, &access, links, link_count, outcome, error);
    else if (host->admit == ADMIT_ONE || holders == 1)
        ok = touch(host, &access, serving, error);
    return ok || vod_instance_blame(&host->instance, error);
}

/* With one link the loops over links fold away. */
bool vod_reactive_request(vod_reactive_host *host, const vod_play *request, const vod_cache *links,
                          uint32_t link_count, vod_outcome *outcome, vod_error *error) {
    return link_count == 1 ? handle(host, request, links, 1, outcome, error)
                           : handle(host, request, links, link_count, outcome, error);
}

static bool empty_cache(vod_reactive_host *host, vod_cache cache, vod_outcome *outcome,
                        vod_error *error) {
    bool ok = true;
    for (vod_video video = 0; ok && video < host->instance.view.catalog->count; video++) {
        vod_copy *copy = vod_copies_find(&host->copies, cache, video);
        ok = !copy || evict(host, copy, outcome, error);
    }
    return ok;
}

bool vod_reactive_set_cache_up(vod_reactive_host *host, vod_cache cache, bool up, vod_time now,
                               vod_outcome *outcome, vod_error *error) {
    *outcome = (vod_outcome){0};
    vod_access access = {.now = now, .request = host->requests, .video = VOD_NONE};
    direct(host, &access, cache);
    host->instance.cache_up[cache] = up;
    set_limit(host, access.pool);
    return up ||
           (empty_cache(host, cache, outcome, error) &&
            make_room(host, &access, 0, outcome, error)) ||
           vod_instance_blame(&host->instance, error);
}

const vod_copies *vod_reactive_copies(const vod_reactive_host *host) {
    return &host->copies;
}

void vod_reactive_contents(const vod_reactive_host *host, double *copies, double *bytes) {
    for (size_t i = 0; i < host->copies.slot_count; i++) {
        const vod_copy *copy = vod_copies_at(&host->copies, i);
        if (copy) {
            copies[copy->video]++;
            bytes[copy->cache] += size_of(host, copy->video);
        }
    }
}
