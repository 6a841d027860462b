#include "placement/hosts/reactive_host.h"

#include "model/support/arena.h"
#include "placement/capacity.h"
#include "placement/hosts/usage.h"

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
    bool tracks_usage;
    double admit_chance;
    vod_pieces *pieces, whole_videos;
    vod_ranking ranking;
    vod_usage usage;
    vod_copies copies;
    pool *pools;
    uint64_t requests;
    vod_cache *admitted;
    vod_copy *evicted;
    size_t evicted_room;
};

const vod_param vod_reactive_params[] = {
    {"admit", VOD_PARAM_CHOICE, "one", "which linked caches act on a request",
     .choices = "one|all|lazy"},
    {"q", VOD_PARAM_NUMBER, "0.1", "with admit=lazy, the chance that a miss is admitted", .max = 1},
    {"min-uses", VOD_PARAM_INTEGER, "1", "admit on this request to a cache, and not before",
     .min = 1, .max = 1e6},
    {"inactive", VOD_PARAM_DURATION, NULL, "drop what has not been asked for in this time",
     .min = 1e-9},
    {"hash", VOD_PARAM_CHOICE, "segment", "what picks the linked cache for a segment",
     .choices = "segment|video"},
    {0}};

static void set_limit(vod_reactive_host *host, uint32_t index) {
    host->pools[index].limit_bytes =
        vod_view_pool_bytes(&host->instance.view, index) * VOD_ROOM_SLACK;
}

static bool open_usage(vod_reactive_host *host, const vod_policy_spec *spec, const vod_view *view,
                       vod_error *error) {
    const bool counts = vod_spec_gives_host(spec, "min-uses");
    const bool expires = vod_spec_gives_host(spec, "inactive");
    host->tracks_usage = counts || expires;
    return !host->tracks_usage ||
           vod_usage_open(&host->usage, view,
                          counts ? (uint32_t)vod_params_integer(spec->params, "min-uses") : 1,
                          expires ? vod_params_time(spec->params, "inactive") : VOD_NEVER, error);
}

/* The rule sees the pieces as its videos. */
static bool show_pieces(vod_reactive_host *host, const vod_policy_spec *spec, vod_view *view,
                        vod_error *error) {
    vod_pieces_open(&host->whole_videos, view->catalog, view->popularity, NULL, 0, error);
    host->pieces =
        view->services && view->services->pieces ? view->services->pieces : &host->whole_videos;
    if (!(spec->type->handles & VOD_HANDLES_UNLISTED_SEGMENTS) &&
        !vod_pieces_list(host->pieces, view->popularity, error))
        return vod_fail_in(
            error,
            "policy %s lacks VOD_HANDLES_UNLISTED_SEGMENTS, so it needs a list of all segments: ",
            spec->text);
    view->catalog = host->pieces->catalog;
    view->popularity = host->pieces->popularity;
    return true;
}

static bool open_host(vod_reactive_host *host, const vod_policy_spec *spec, vod_view view,
                      vod_error *error) {
    host->rule = *spec->type->reactive;
    host->check_victims = spec->plugin_path != NULL;
    host->admit = vod_params_is(spec->params, "admit", "all")    ? ADMIT_ALL
                  : vod_params_is(spec->params, "admit", "lazy") ? ADMIT_LAZY
                                                                 : ADMIT_ONE;
    if (host->admit != ADMIT_LAZY && vod_params_given(spec->params, "q"))
        return vod_misuse(error, "policy %s: q applies only with admit=lazy", spec->text);
    host->admit_chance = vod_params_number(spec->params, "q");
    const bool by_video =
        vod_spec_gives_host(spec, "hash") && vod_params_is(spec->params, "hash", "video");
    VOD_ARENA_NEW(&host->arena, host->pools, vod_view_pools(&view), error);
    VOD_ARENA_NEW(&host->arena, host->admitted, vod_topology_max_links(view.topology), error);
    if (host->arena.failed || !show_pieces(host, spec, &view, error) ||
        !vod_ranking_open(&host->ranking, host->pieces, !by_video, view.seed, "admission", error) ||
        !open_usage(host, spec, &view, error) ||
        !vod_copies_open(&host->copies, vod_topology_caches(view.topology), view.catalog,
                         host->rule.copy_bytes, error) ||
        !vod_instance_open(&host->instance, spec, &view, error))
        return false;
    for (uint32_t i = 0; i < vod_view_pools(&view); i++)
        set_limit(host, i);
    return true;
}

vod_reactive_host *vod_reactive_create(const vod_policy_spec *spec, const vod_view *system,
                                       vod_error *error) {
    vod_reactive_host *host = vod_alloc(1, sizeof *host, error);
    if (host && open_host(host, spec, *system, error))
        return host;
    vod_reactive_free(host);
    return NULL;
}

void vod_reactive_free(vod_reactive_host *host) {
    if (!host)
        return;
    vod_instance_close(&host->instance);
    vod_copies_close(&host->copies);
    vod_usage_close(&host->usage);
    vod_arena_free(&host->arena);
    free(host->ranking.keys);
    free(host->evicted);
    free(host);
}

const vod_instance *vod_reactive_instance(const vod_reactive_host *host) {
    return &host->instance;
}

const vod_copies *vod_reactive_copies(const vod_reactive_host *host) {
    return &host->copies;
}

const vod_ranking *vod_reactive_ranking(const vod_reactive_host *host) {
    return &host->ranking;
}

static inline void direct(const vod_reactive_host *host, vod_access *access, vod_cache cache) {
    access->cache = cache;
    access->pool = vod_pool_of(&host->instance.view, cache);
}

static VOD_ALWAYS_INLINE bool evict(vod_reactive_host *host, vod_copy *copy, vod_reaction *outcome,
                                    vod_error *error) {
    if (!VOD_RESERVE(host->evicted, host->evicted_room, outcome->evicted_count + 1, error))
        return false;
    host->evicted[outcome->evicted_count++] = *copy;
    outcome->evicted = host->evicted;
    pool *from = &host->pools[copy->pool];
    from->used_bytes = --from->copies ? from->used_bytes - vod_copy_bytes(copy) : 0;
    if (host->tracks_usage)
        vod_usage_forget(&host->usage, copy);
    host->rule.remove(host->instance.self, &host->instance.view, copy);
    vod_copies_remove(&host->copies, copy);
    return true;
}

void vod_reactive_rest(vod_reactive_host *host, const vod_copy *copy, vod_time now) {
    if (host->tracks_usage)
        vod_usage_touch(&host->usage, copy, now);
}

bool vod_reactive_keeps(const vod_reactive_host *host, const vod_copy *copy, vod_time now) {
    return !host->tracks_usage || copy->viewings || !vod_usage_is_idle(&host->usage, copy, now);
}

/* Nothing depends on an idle copy between requests, so it can wait for the next to be dropped. */
static bool drop_idle(vod_reactive_host *host, vod_time now, vod_reaction *outcome,
                      vod_error *error) {
    for (const vod_copy *idle = NULL; (idle = vod_usage_idlest(&host->usage, now));) {
        vod_copy *copy = vod_copies_find(&host->copies, idle->cache, idle->video);
        if (copy->viewings)
            vod_usage_touch(&host->usage, copy, now);
        else if (!evict(host, copy, outcome, error))
            return false;
    }
    return true;
}

static bool is_stored(const vod_reactive_host *host, const vod_copy *copy) {
    return copy->cache < host->copies.caches && copy->video < host->instance.view.catalog->count &&
           vod_copies_find(&host->copies, copy->cache, copy->video) == copy;
}

static VOD_ALWAYS_INLINE bool make_room(vod_reactive_host *host, const vod_access *access,
                                        vod_reaction *outcome, vod_error *error) {
    const pool *into = &host->pools[access->pool];
    while (into->used_bytes + access->bytes > into->limit_bytes) {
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
                                    vod_reaction *outcome, vod_error *error) {
    const vod_view *view = &host->instance.view;
    pool *into = &host->pools[access->pool];
    bool enough = true;
    if (host->tracks_usage && !vod_usage_miss(&host->usage, access, &enough, error))
        return false;
    if (!enough || access->bytes > into->limit_bytes ||
        (host->rule.accept && !host->rule.accept(host->instance.self, view, access)))
        return true;
    if (!make_room(host, access, outcome, error))
        return false;
    vod_copy *copy =
        vod_copies_add(&host->copies, access->cache, access->video, access->bytes, error);
    if (!copy)
        return false;
    vod_copy_label_of(copy)->owner = outcome->piece.video;
    copy->pool = access->pool;
    into->used_bytes += access->bytes;
    into->copies++;
    host->admitted[outcome->admitted_count++] = access->cache;
    vod_reactive_rest(host, copy, access->now);
    return host->rule.insert(host->instance.self, view, access, copy, error);
}

static inline bool touch(vod_reactive_host *host, vod_access *access, vod_copy *copy,
                         vod_error *error) {
    direct(host, access, copy->cache);
    return !host->rule.hit ||
           host->rule.hit(host->instance.self, &host->instance.view, access, copy, error);
}

static VOD_ALWAYS_INLINE vod_copy *best_holder(const vod_reactive_host *host,
                                               const vod_piece *piece, const vod_cache *links,
                                               uint32_t link_count, uint32_t *holders) {
    vod_copy *best = NULL;
    for (uint32_t i = 0; i < link_count; i++) {
        vod_copy *copy = vod_copies_find(&host->copies, links[i], piece->number);
        *holders += copy != NULL;
        if (copy &&
            (!best || vod_ranks_above(vod_ranking_key(&host->ranking, piece->video, piece->number),
                                      links[i], best->cache)))
            best = copy;
    }
    return best;
}

vod_copy *vod_reactive_holder(const vod_reactive_host *host, const vod_piece *piece,
                              const vod_cache *links, uint32_t link_count) {
    uint32_t holders = 0;
    return best_holder(host, piece, links, link_count, &holders);
}

static bool act_at_all(vod_reactive_host *host, vod_access *access, const vod_cache *links,
                       uint32_t link_count, vod_reaction *outcome, vod_error *error) {
    for (uint32_t i = 0; i < link_count; i++) {
        if (!host->instance.cache_up[links[i]])
            continue;
        vod_copy *copy = vod_copies_find(&host->copies, links[i], access->video);
        direct(host, access, links[i]);
        if (copy)
            vod_reactive_rest(host, copy, access->now);
        if (!(copy ? touch(host, access, copy, error) : admit(host, access, outcome, error)))
            return false;
    }
    if (outcome->hit && outcome->evicted_count > 0)
        outcome->serving = vod_reactive_holder(host, &outcome->piece, links, link_count);
    return true;
}

static VOD_ALWAYS_INLINE bool admit_at_one(vod_reactive_host *host, vod_access *access,
                                           const vod_cache *links, uint32_t link_count,
                                           vod_reaction *outcome, vod_error *error) {
    if (host->admit == ADMIT_LAZY) {
        vod_random draw = vod_random_branch(host->ranking.random, ~access->request);
        if (vod_random_uniform(&draw) >= host->admit_chance)
            return true;
    }
    const uint64_t key =
        link_count > 1 ? vod_ranking_key(&host->ranking, outcome->piece.video, access->video) : 0;
    direct(host, access, vod_ranks_first(key, links, link_count, host->instance.cache_up));
    return access->cache == VOD_NONE || admit(host, access, outcome, error);
}

static VOD_ALWAYS_INLINE bool handle(vod_reactive_host *host, vod_time now, vod_peer peer,
                                     const vod_cache *links, uint32_t link_count,
                                     vod_reaction *outcome, vod_error *error) {
    vod_access access = {now,      host->requests++,    peer, outcome->piece.number, VOD_NONE,
                         VOD_NONE, outcome->piece.bytes};
    if ((host->tracks_usage && !drop_idle(host, now, outcome, error)) ||
        (host->rule.request &&
         !host->rule.request(host->instance.self, &host->instance.view, &access, error)))
        return false;
    uint32_t holders = 0;
    vod_copy *serving = best_holder(host, &outcome->piece, links, link_count, &holders);
    outcome->serving = serving;
    outcome->hit = serving != NULL;
    outcome->holder = serving ? serving->cache : VOD_NONE;
    if (host->admit == ADMIT_ALL)
        return act_at_all(host, &access, links, link_count, outcome, error);
    if (!serving)
        return admit_at_one(host, &access, links, link_count, outcome, error);
    vod_reactive_rest(host, serving, now);
    return (host->admit == ADMIT_LAZY && holders > 1) || touch(host, &access, serving, error);
}

/* With one link the loops over links fold away. */
bool vod_reactive_request(vod_reactive_host *host, const vod_play *request, const vod_cache *links,
                          uint32_t link_count, vod_reaction *outcome, vod_error *error) {
    outcome->piece = vod_piece_of(host->pieces, request);
    outcome->admitted = host->admitted;
    outcome->admitted_count = 0;
    outcome->evicted_count = 0;
    return (link_count == 1
                ? handle(host, request->start, request->peer, links, 1, outcome, error)
                : handle(host, request->start, request->peer, links, link_count, outcome, error)) ||
           vod_instance_blame(&host->instance, error);
}

/* Taking a copy out of the hash table may move a later one into its slot. */
static bool empty_cache(vod_reactive_host *host, vod_cache cache, vod_reaction *outcome,
                        vod_error *error) {
    for (size_t i = 0; i < host->copies.slot_count;) {
        vod_copy *copy = vod_copies_at(&host->copies, i);
        if (!copy || copy->cache != cache)
            i++;
        else if (!evict(host, copy, outcome, error))
            return false;
    }
    if (host->tracks_usage)
        vod_usage_forget_misses(&host->usage, cache);
    return true;
}

bool vod_reactive_set_cache_up(vod_reactive_host *host, vod_cache cache, bool up, vod_time now,
                               vod_reaction *outcome, vod_error *error) {
    *outcome = (vod_reaction){0};
    vod_access access = {.now = now, .request = host->requests, .video = VOD_NONE};
    direct(host, &access, cache);
    host->instance.cache_up[cache] = up;
    set_limit(host, access.pool);
    return up ||
           ((!host->tracks_usage || drop_idle(host, now, outcome, error)) &&
            empty_cache(host, cache, outcome, error) && make_room(host, &access, outcome, error)) ||
           vod_instance_blame(&host->instance, error);
}
