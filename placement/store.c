#include "placement/store.h"

#include "model/support/memory.h"

#include <string.h>

typedef enum { ADMIT_ONE, ADMIT_ALL, ADMIT_LAZY } admission;

typedef struct {
    double used_bytes, limit_bytes;
    size_t copies;
} pool;

struct vod_store {
    vod_host host;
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

const vod_param vod_store_params[] = {
    {"admit", VOD_PARAM_CHOICE, "one", "which linked caches act on a request",
     .choices = "one|all|lazy"},
    {"q", VOD_PARAM_NUMBER, "0.1", "with admit=lazy, the chance that a miss is admitted", .max = 1},
    {0}};

static void set_limit(vod_store *store, uint32_t index) {
    /* The slack lets exactly K videos fit a capacity that was computed as K mean sizes. */
    store->pools[index].limit_bytes = vod_view_pool_bytes(&store->host.view, index) * (1 + 1e-12);
}

static bool open_store(vod_store *store, const vod_policy_spec *spec, const vod_view *system,
                       vod_error *error) {
    store->rule = *spec->type->reactive;
    store->check_victims = spec->plugin_path != NULL;
    store->admit = vod_params_is(spec->params, "admit", "all")    ? ADMIT_ALL
                   : vod_params_is(spec->params, "admit", "lazy") ? ADMIT_LAZY
                                                                  : ADMIT_ONE;
    if (store->admit != ADMIT_LAZY && vod_params_given(spec->params, "q"))
        return vod_misuse(error, "policy %s: q applies only with admit=lazy", spec->text);
    store->admit_chance = vod_params_number(spec->params, "q");
    store->random = vod_random_stream(system->seed, "admission");
    store->pools = vod_alloc(vod_view_pools(system), sizeof *store->pools, error);
    store->video_keys = vod_alloc(system->catalog->count, sizeof *store->video_keys, error);
    store->admitted =
        vod_alloc(vod_topology_max_links(system->topology), sizeof *store->admitted, error);
    if (!store->pools || !store->video_keys || !store->admitted ||
        !vod_copies_open(&store->copies, vod_topology_caches(system->topology),
                         system->catalog->count, store->rule.copy_bytes, error) ||
        !vod_host_open(&store->host, spec, system, error))
        return false;
    for (uint32_t i = 0; i < vod_view_pools(system); i++)
        set_limit(store, i);
    return true;
}

vod_store *vod_store_create(const vod_policy_spec *spec, const vod_view *system, vod_error *error) {
    vod_store *store = vod_alloc(1, sizeof *store, error);
    if (store && open_store(store, spec, system, error))
        return store;
    vod_store_free(store);
    return NULL;
}

void vod_store_free(vod_store *store) {
    if (!store)
        return;
    vod_host_close(&store->host);
    vod_copies_close(&store->copies);
    free(store->pools);
    free(store->video_keys);
    free(store->admitted);
    free(store->evicted);
    free(store);
}

const vod_host *vod_store_host(const vod_store *store) {
    return &store->host;
}

static inline double size_of(const vod_store *store, vod_video video) {
    const vod_catalog *catalog = store->host.view.catalog;
    return catalog->size_bytes[catalog->alike ? 0 : video];
}

/* Rendezvous hashing: all peers rank the caches alike for one video, so they agree on where it
 * goes wherever their links overlap, and no cache is favoured over all videos. It starts from the
 * video's id, so the order of rows in a file does not matter. */
static uint64_t preference(const vod_store *store, vod_cache cache, vod_video video) {
    uint64_t *key = &store->video_keys[video];
    if (!*key) {
        const char *id = vod_catalog_name(store->host.view.catalog, video);
        *key = vod_random_branch(store->random, vod_peer_key(id, strlen(id))).state;
    }
    return vod_mix(*key + cache);
}

static inline bool prefers(const vod_store *store, vod_video video, vod_cache a, vod_cache b) {
    return preference(store, a, video) > preference(store, b, video);
}

static VOD_ALWAYS_INLINE vod_copy *best_holder(const vod_store *store, vod_video video,
                                               const vod_cache *links, uint32_t link_count,
                                               uint32_t *holders) {
    vod_copy *best = NULL;
    for (uint32_t i = 0; i < link_count; i++) {
        vod_copy *copy = vod_copies_find(&store->copies, links[i], video);
        *holders += copy != NULL;
        if (copy && (!best || prefers(store, video, links[i], best->cache)))
            best = copy;
    }
    return best;
}

vod_copy *vod_store_holder(const vod_store *store, vod_video video, const vod_cache *links,
                           uint32_t link_count) {
    uint32_t holders = 0;
    return best_holder(store, video, links, link_count, &holders);
}

static inline void direct(const vod_store *store, vod_access *access, vod_cache cache) {
    access->cache = cache;
    access->pool = store->host.view.pooled ? 0 : cache;
}

static VOD_ALWAYS_INLINE bool evict(vod_store *store, vod_copy *copy, vod_outcome *outcome,
                                    vod_error *error) {
    if (!VOD_RESERVE(store->evicted, store->evicted_room, outcome->evicted_count + 1, error))
        return false;
    store->evicted[outcome->evicted_count++] = *copy;
    outcome->evicted = store->evicted;
    pool *from = &store->pools[copy->pool];
    from->used_bytes = --from->copies ? from->used_bytes - size_of(store, copy->video) : 0;
    store->rule.remove(store->host.self, &store->host.view, copy);
    vod_copies_remove(&store->copies, copy);
    return true;
}

static bool is_stored(const vod_store *store, const vod_copy *copy) {
    return copy->cache < store->copies.caches && copy->video < store->host.view.catalog->count &&
           vod_copies_find(&store->copies, copy->cache, copy->video) == copy;
}

static VOD_ALWAYS_INLINE bool make_room(vod_store *store, const vod_access *access, double bytes,
                                        vod_outcome *outcome, vod_error *error) {
    const pool *into = &store->pools[access->pool];
    while (into->used_bytes + bytes > into->limit_bytes) {
        vod_copy *victim = store->rule.victim(store->host.self, &store->host.view, access);
        if (!victim || victim->pool != access->pool ||
            (store->check_victims && !is_stored(store, victim)))
            return vod_fail(error,
                            "cache %s would exceed its capacity: victim must return a copy "
                            "that is stored in access->pool",
                            vod_topology_cache_name(store->host.view.topology, access->cache));
        if (!evict(store, victim, outcome, error))
            return false;
    }
    return true;
}

static VOD_ALWAYS_INLINE bool admit(vod_store *store, const vod_access *access,
                                    vod_outcome *outcome, vod_error *error) {
    const vod_view *view = &store->host.view;
    pool *into = &store->pools[access->pool];
    const double bytes = size_of(store, access->video);
    if (bytes > into->limit_bytes ||
        (store->rule.accept && !store->rule.accept(store->host.self, view, access)))
        return true;
    if (!make_room(store, access, bytes, outcome, error))
        return false;
    vod_copy *copy = vod_copies_add(&store->copies, access->cache, access->video, error);
    if (!copy)
        return false;
    copy->pool = access->pool;
    into->used_bytes += bytes;
    into->copies++;
    store->admitted[outcome->admitted_count++] = access->cache;
    return store->rule.insert(store->host.self, view, access, copy, error);
}

static inline bool touch(vod_store *store, vod_access *access, vod_copy *copy, vod_error *error) {
    direct(store, access, copy->cache);
    return !store->rule.hit ||
           store->rule.hit(store->host.self, &store->host.view, access, copy, error);
}

static bool act_at_all(vod_store *store, vod_access *access, const vod_cache *links,
                       uint32_t link_count, vod_outcome *outcome, vod_error *error) {
    for (uint32_t i = 0; i < link_count; i++) {
        if (!store->host.cache_up[links[i]])
            continue;
        vod_copy *copy = vod_copies_find(&store->copies, links[i], access->video);
        direct(store, access, links[i]);
        if (!(copy ? touch(store, access, copy, error) : admit(store, access, outcome, error)))
            return false;
    }
    if (outcome->hit && outcome->evicted_count > 0)
        outcome->serving = vod_store_holder(store, access->video, links, link_count);
    return true;
}

static VOD_ALWAYS_INLINE bool admit_at_one(vod_store *store, vod_access *access,
                                           const vod_cache *links, uint32_t link_count,
                                           vod_outcome *outcome, vod_error *error) {
    if (store->admit == ADMIT_LAZY) {
        vod_random draw = vod_random_branch(store->random, ~access->request);
        if (vod_random_uniform(&draw) >= store->admit_chance)
            return true;
    }
    vod_cache chosen = VOD_NONE;
    for (uint32_t i = 0; i < link_count; i++)
        if (store->host.cache_up[links[i]] &&
            (chosen == VOD_NONE || prefers(store, access->video, links[i], chosen)))
            chosen = links[i];
    direct(store, access, chosen);
    return chosen == VOD_NONE || admit(store, access, outcome, error);
}

static VOD_ALWAYS_INLINE bool handle(vod_store *store, const vod_request *request,
                                     const vod_cache *links, uint32_t link_count,
                                     vod_outcome *outcome, vod_error *error) {
    vod_access access = {request->start, store->requests++, request->peer,
                         request->video, VOD_NONE,          VOD_NONE};
    if (store->rule.request &&
        !store->rule.request(store->host.self, &store->host.view, &access, error))
        return vod_host_blame(&store->host, error);
    uint32_t holders = 0;
    vod_copy *serving = best_holder(store, request->video, links, link_count, &holders);
    *outcome = (vod_outcome){serving != NULL, serving, store->admitted, 0, NULL, 0};
    bool ok = true;
    if (store->admit == ADMIT_ALL)
        ok = act_at_all(store, &access, links, link_count, outcome, error);
    else if (!serving)
        ok = admit_at_one(store, &access, links, link_count, outcome, error);
    else if (store->admit == ADMIT_ONE || holders == 1)
        ok = touch(store, &access, serving, error);
    return ok || vod_host_blame(&store->host, error);
}

/* With one link the loops over links fold away. */
bool vod_store_request(vod_store *store, const vod_request *request, const vod_cache *links,
                       uint32_t link_count, vod_outcome *outcome, vod_error *error) {
    return link_count == 1 ? handle(store, request, links, 1, outcome, error)
                           : handle(store, request, links, link_count, outcome, error);
}

static bool empty_cache(vod_store *store, vod_cache cache, vod_outcome *outcome, vod_error *error) {
    bool ok = true;
    for (vod_video video = 0; ok && video < store->host.view.catalog->count; video++) {
        vod_copy *copy = vod_copies_find(&store->copies, cache, video);
        ok = !copy || evict(store, copy, outcome, error);
    }
    return ok;
}

bool vod_store_set_cache_up(vod_store *store, vod_cache cache, bool up, vod_time now,
                            vod_outcome *outcome, vod_error *error) {
    *outcome = (vod_outcome){0};
    vod_access access = {.now = now, .request = store->requests, .video = VOD_NONE};
    direct(store, &access, cache);
    store->host.cache_up[cache] = up;
    set_limit(store, access.pool);
    return up ||
           (empty_cache(store, cache, outcome, error) &&
            make_room(store, &access, 0, outcome, error)) ||
           vod_host_blame(&store->host, error);
}

const vod_copies *vod_store_copies(const vod_store *store) {
    return &store->copies;
}

void vod_store_contents(const vod_store *store, double *copies, double *bytes) {
    for (size_t i = 0; i < store->copies.slot_count; i++) {
        const vod_copy *copy = vod_copies_at(&store->copies, i);
        if (copy) {
            copies[copy->video]++;
            bytes[copy->cache] += size_of(store, copy->video);
        }
    }
}
