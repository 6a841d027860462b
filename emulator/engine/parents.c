#include "emulator/engine/parents.h"

#include "model/system/topology_build.h"

/* The host knows the parents as a system of their own, numbered from 0, in which peer n is linked
 * to parent n alone. */
struct vod_parents {
    vod_ledger *ledger;
    const vod_fleet *fleet;
    vod_topology *topology;
    vod_reactive_host *host;
    const bool *up;
    vod_ranking ranking;
    vod_cache all[];
};

static bool open_parents(vod_parents *self, const vod_policy_spec *spec, vod_view view,
                         vod_error *error) {
    const vod_fleet *fleet = self->fleet;
    const uint32_t count = fleet->count - fleet->edges;
    for (vod_cache cache = 0; cache < count; cache++)
        self->all[cache] = cache;
    view.topology = self->topology = vod_topology_random(count, 1, count, view.seed, error);
    view.cache_capacity_bytes = fleet->capacity_bytes + fleet->edges;
    view.cache_bandwidth = fleet->limited ? fleet->bandwidth + fleet->edges : NULL;
    view.capacity_bytes = 0;
    view.pooled = false;
    if (!self->topology || !vod_topology_name_caches(self->topology, fleet->parent_names, error) ||
        !vod_ranking_open(&self->ranking, view.services->pieces, false, view.seed, "parents",
                          error) ||
        !(self->host = vod_reactive_create(spec, &view, error)))
        return false;
    self->up = vod_reactive_instance(self->host)->cache_up;
    return !vod_reactive_instance(self->host)->needs.future ||
           vod_misuse(error,
                      "policy %s sees the future, but what a parent will be asked for depends "
                      "on the edges; choose one such as lru",
                      spec->text);
}

vod_parents *vod_parents_create(const vod_policy_spec *spec, const vod_view *system,
                                vod_ledger *ledger, vod_error *error) {
    const vod_fleet *fleet = ledger->fleet;
    vod_parents *self =
        vod_alloc(1, sizeof *self + (fleet->count - fleet->edges) * sizeof *self->all, error);
    if (!self)
        return NULL;
    self->ledger = ledger;
    self->fleet = fleet;
    if (open_parents(self, spec, *system, error))
        return self;
    vod_error_prefix(error, "--parent-policy: ");
    vod_parents_free(self);
    return NULL;
}

void vod_parents_free(vod_parents *parents) {
    if (!parents)
        return;
    vod_reactive_free(parents->host);
    vod_topology_free(parents->topology);
    free(parents->ranking.keys);
    free(parents);
}

vod_cache vod_parents_above(const vod_parents *parents, vod_cache cache, vod_video video) {
    const vod_fleet *fleet = parents->fleet;
    if (fleet->hashed_parents && (cache == VOD_NONE || cache < fleet->edges)) {
        const uint32_t count = fleet->count - fleet->edges;
        const uint64_t key = count > 1 ? vod_ranking_key(&parents->ranking, video, 0) : 0;
        const vod_cache first = vod_ranks_first(key, parents->all, count, parents->up);
        return first == VOD_NONE ? VOD_NONE : fleet->edges + first;
    }
    vod_cache parent = cache == VOD_NONE ? VOD_NONE : fleet->parent[cache];
    while (parent != VOD_NONE && !parents->up[parent - fleet->edges])
        parent = fleet->parent[parent];
    return parent;
}

bool vod_parents_ask(vod_parents *parents, vod_cache edge, const vod_play *fetch, double seconds,
                     vod_supply *supply, vod_error *error) {
    vod_play request = *fetch;
    vod_reaction outcome = {0};
    *supply = (vod_supply){vod_parents_above(parents, edge, fetch->video), VOD_NONE};
    for (; supply->source != VOD_NONE;
         supply->source = vod_parents_above(parents, supply->source, fetch->video)) {
        const vod_cache link = supply->source - parents->fleet->edges;
        request.peer = link;
        if (!vod_reactive_request(parents->host, &request, &link, 1, &outcome, error))
            return false;
        if (outcome.hit)
            break;
        if (outcome.admitted_count > 0 && supply->filled == VOD_NONE)
            supply->filled = supply->source;
    }
    if (supply->filled == VOD_NONE)
        return true;
    const double length = vod_seconds(outcome.piece.length);
    if (seconds < length * VOD_WHOLE)
        vod_ledger_charge(
            parents->ledger, supply->filled,
            supply->source == VOD_NONE ? VOD_SERVER_FILL : VOD_INTERNAL_FILL,
            (vod_volume){length - seconds, outcome.piece.bytes * (1 - seconds / length)});
    return true;
}

vod_cache vod_parents_holder(const vod_parents *parents, vod_cache edge, vod_video video,
                             uint32_t piece) {
    vod_cache parent = vod_parents_above(parents, edge, video);
    for (; parent != VOD_NONE; parent = vod_parents_above(parents, parent, video)) {
        const vod_copy *copy = vod_copies_find(vod_reactive_copies(parents->host),
                                               parent - parents->fleet->edges, piece);
        if (copy && vod_reactive_keeps(parents->host, copy, parents->ledger->now))
            break;
    }
    return parent;
}

bool vod_parents_set_up(vod_parents *parents, vod_cache cache, bool up, vod_error *error) {
    return vod_reactive_set_cache_up(parents->host, cache - parents->fleet->edges, up,
                                     parents->ledger->now, &(vod_reaction){0}, error);
}

const vod_reactive_host *vod_parents_host(const vod_parents *parents) {
    return parents->host;
}
