#include "emulator/engine/routing.h"

#include <math.h>

/* Loads in bytes are sums of doubles. A rate this near to a bandwidth, or to nothing, is just that:
 * two billionths of a stream. */
enum { ROUNDING = 2 * VOD_STREAM / 1000000000 };

bool vod_routing_open(vod_routing *routing, const vod_view *system,
                      const vod_policy_spec *parent_policy, vod_error *error) {
    const uint32_t links = vod_topology_max_links(system->topology);
    const vod_fleet *fleet = routing->fleet = routing->delivery.ledger.fleet;
    routing->pieces = system->services->pieces;
    routing->topology = system->topology;
    routing->direct = !fleet->limited && fleet->tiers == 1;
    routing->links = vod_alloc(links, sizeof *routing->links, error);
    routing->rates = vod_alloc(links, sizeof *routing->rates, error);
    if (!routing->links || !routing->rates || fleet->tiers == 1)
        return routing->links && routing->rates;
    routing->parents = vod_parents_create(parent_policy, system, &routing->delivery.ledger, error);
    routing->ranking = &routing->by_video;
    return routing->parents && vod_ranking_open(&routing->by_video, routing->pieces, false,
                                                system->seed, "admission", error);
}

void vod_routing_close(vod_routing *routing) {
    vod_delivery_close(&routing->delivery);
    vod_parents_free(routing->parents);
    free(routing->by_video.keys);
    free(routing->links);
    free(routing->rates);
    free(routing->moving);
}

double vod_routing_spare(const vod_routing *routing, vod_cache cache, vod_video video) {
    const vod_ledger *ledger = &routing->delivery.ledger;
    return (routing->fleet->bandwidth[cache] - ledger->caches[cache].bytes_per_second) /
           vod_ledger_bytes_per_second(ledger, video);
}

static int64_t rate_of(double streams) {
    return (int64_t)(streams * VOD_STREAM + 0.5);
}

/* As much of `rate` as a cache has bandwidth for, beyond what it is `about` to send. */
static int64_t afford(const vod_routing *routing, vod_cache cache, vod_video video, int64_t about,
                      int64_t rate) {
    if (isinf(routing->fleet->bandwidth[cache]))
        return rate;
    const double spare = vod_routing_spare(routing, cache, video) * VOD_STREAM - (double)about;
    return spare + ROUNDING >= (double)rate ? rate : spare > ROUNDING ? (int64_t)spare : 0;
}

static void add_flow(vod_routing *routing, vod_transfer *to, vod_cache source, uint64_t marks,
                     int64_t rate) {
    if (rate == 0)
        return;
    to->flows[to->flow_count] = vod_flow_make(source, marks, rate);
    vod_delivery_meter(&routing->delivery, to->video, to->flows[to->flow_count++], 1);
}

/* What a cache holds beyond what it is to send. */
static int64_t unsent(const vod_routing *routing, const vod_offer *offer, uint32_t index) {
    const int64_t left = rate_of(offer->shares[index].fraction) - routing->rates[index];
    return left > ROUNDING ? left : 0;
}

/* Each edge first sends its part of `wanted`, as it would without limits, and then what it can of
 * the parts that the others had no bandwidth for. Returns what is still missing. */
static int64_t take_from_edges(vod_routing *routing, vod_transfer *to, const vod_offer *offer,
                               int64_t wanted) {
    int64_t before = 0, missing = wanted;
    double sum = 0;
    for (uint32_t i = 0; i < offer->count; i++) {
        sum += offer->shares[i].fraction;
        const int64_t after = offer->in_order || i + 1 == offer->count
                                  ? wanted
                                  : (int64_t)(sum / offer->sum * (double)wanted + 0.5);
        routing->rates[i] = afford(routing, offer->shares[i].cache, to->video, 0, after - before);
        missing -= routing->rates[i];
        before = after;
    }
    for (uint32_t i = 0; i < offer->count; i++) {
        const vod_cache cache = offer->shares[i].cache;
        const int64_t holds = missing > 0 ? unsent(routing, offer, i) : 0;
        const int64_t more = holds ? afford(routing, cache, to->video, routing->rates[i],
                                            holds + ROUNDING < missing ? holds : missing)
                                   : 0;
        routing->rates[i] += more;
        missing -= more;
        add_flow(routing, to, cache, 0, routing->rates[i]);
    }
    return missing;
}

/* With parents of their own, a miss goes by the peer's highest-ranked link. */
static vod_cache first_link(const vod_routing *routing, vod_peer peer, vod_video video,
                            uint32_t piece) {
    if (routing->fleet->hashed_parents)
        return VOD_NONE;
    const uint32_t count = vod_topology_links(routing->topology, peer, routing->links);
    const uint64_t key = count > 1 ? vod_ranking_key(routing->ranking, video, piece) : 0;
    const vod_cache up = vod_ranks_first(key, routing->links, count, routing->edge_up);
    return up != VOD_NONE ? up : vod_ranks_first(key, routing->links, count, NULL);
}

bool vod_routing_parent_is_busy(const vod_routing *routing, const vod_play *play) {
    if (!routing->parents || !routing->fleet->limited)
        return false;
    const vod_cache edge = first_link(routing, play->peer, play->video, play->piece);
    const vod_cache parent = vod_parents_above(routing->parents, edge, play->video);
    return parent == VOD_NONE || vod_routing_spare(routing, parent, play->video) < 1;
}

static uint32_t piece_of(const vod_routing *routing, const vod_transfer *transfer) {
    return routing->pieces->kind == VOD_WHOLE_VIDEOS ? transfer->video : transfer->piece;
}

/* The `rest` that the edges do not send. If no parent has the piece, what they lacked the bandwidth
 * for, `missing`, is their overflow. */
static void take_from_above(vod_routing *routing, vod_transfer *to, const vod_offer *offer,
                            vod_supply supply, int64_t rest, int64_t missing) {
    const uint64_t kept = supply.filled != VOD_NONE ? VOD_FLOW_KEPT : 0;
    if (supply.source != VOD_NONE) {
        const int64_t sent = afford(routing, supply.source, to->video, 0, rest);
        add_flow(routing, to, supply.source, kept, sent);
        add_flow(routing, to, supply.source, kept | VOD_FLOW_OVERFLOW, rest - sent);
        return;
    }
    for (uint32_t i = 0; missing > 0 && i < offer->count; i++) {
        const int64_t holds = unsent(routing, offer, i);
        const int64_t refused = holds > 0 && holds + ROUNDING >= missing ? missing : holds;
        add_flow(routing, to, offer->shares[i].cache, kept | VOD_FLOW_OVERFLOW, refused);
        missing -= refused;
        rest -= refused;
    }
    add_flow(routing, to, VOD_SERVER, kept, kept ? rest : 0);
}

/* Takes from the edges for a transfer that has at most kept flows, with room for all that it may
 * get. Sets what is left for a parent or the server, and what of that the edges hold. */
static bool begin_assigning(vod_routing *routing, uint32_t slot, const vod_offer *offer,
                            int64_t *rest, int64_t *missing, vod_error *error) {
    vod_delivery *delivery = &routing->delivery;
    const size_t most = vod_transfer_at(delivery, slot)->flow_count + 2 * (size_t)offer->count + 2;
    if (!vod_delivery_widen(delivery, most, error))
        return false;
    vod_transfer *to = vod_transfer_at(delivery, slot);
    int64_t open = VOD_STREAM;
    for (uint32_t i = 0; i < to->flow_count; i++)
        open -= vod_flow_rate(to->flows[i]);
    const int64_t wanted = offer->sum >= VOD_WHOLE ? open : VOD_MIN(open, rate_of(offer->sum));
    *missing = take_from_edges(routing, to, offer, wanted);
    *rest = open - wanted + *missing;
    return true;
}

bool vod_routing_start_shared(vod_routing *routing, const vod_start *start, uint32_t *slot,
                              bool *short_of_bandwidth, vod_error *error) {
    vod_delivery *delivery = &routing->delivery;
    const vod_play *play = start->play;
    int64_t rest = 0, missing = 0;
    if (!vod_delivery_start(delivery, play, start->span, (vod_offer){0}, true, slot, error) ||
        (*slot && !begin_assigning(routing, *slot, &start->offer, &rest, &missing, error)))
        return false;
    *short_of_bandwidth = missing > 0;
    const double seconds =
        (double)rest / VOD_STREAM * vod_seconds(start->span) + start->rest.seconds;
    vod_supply supply = {VOD_NONE, VOD_NONE};
    if (seconds > 0 && routing->parents) {
        const vod_cache edge = start->keeper != VOD_NONE
                                   ? start->keeper
                                   : first_link(routing, play->peer, play->video, play->piece);
        if (!vod_parents_ask(routing->parents, edge, play, seconds, &supply, error))
            return false;
    }
    if (start->rest.seconds > 0)
        vod_ledger_charge(&delivery->ledger, start->keeper, vod_supply_traffic(supply),
                          start->rest);
    if (!*slot)
        return true;
    vod_transfer *to = vod_transfer_at(delivery, *slot);
    take_from_above(routing, to, &start->offer, supply, rest, missing);
    vod_ledger_load(&delivery->ledger, play->video, 0, -vod_transfer_from(to, VOD_SERVER));
    return true;
}

bool vod_routing_supply(vod_routing *routing, vod_cache edge, const vod_play *fetch, double seconds,
                        vod_supply *supply, vod_error *error) {
    *supply = (vod_supply){VOD_NONE, VOD_NONE};
    return !routing->parents ||
           vod_parents_ask(routing->parents, edge, fetch, seconds, supply, error);
}

bool vod_transfer_involves(const vod_transfer *transfer, vod_cache cache) {
    for (uint32_t i = 0; i < transfer->flow_count; i++)
        if (vod_flow_source(transfer->flows[i]) == cache)
            return true;
    return false;
}

bool vod_routing_list(vod_routing *routing, uint32_t slot, vod_error *error) {
    if (!VOD_RESERVE(routing->moving, routing->moving_room, routing->moving_count + 1, error))
        return false;
    const uint32_t age =
        routing->delivery.started - vod_transfer_at(&routing->delivery, slot)->serial;
    routing->moving[routing->moving_count++] = (vod_moving){age, slot};
    return true;
}

static int oldest_first(const void *left, const void *right) {
    const vod_moving *a = left, *b = right;
    return (a->age < b->age) - (a->age > b->age);
}

/* Lets go of the flows for which `(flow & mask) == pattern`. */
static void let_go(vod_routing *routing, vod_transfer *from, uint64_t mask, uint64_t pattern) {
    const int64_t before = vod_transfer_from(from, VOD_SERVER);
    uint32_t left = 0;
    for (uint32_t i = 0; i < from->flow_count; i++)
        if ((from->flows[i] & mask) == pattern)
            vod_delivery_meter(&routing->delivery, from->video, from->flows[i], -1);
        else
            from->flows[left++] = from->flows[i];
    from->flow_count = left;
    vod_ledger_load(&routing->delivery.ledger, from->video, 0,
                    before - vod_transfer_from(from, VOD_SERVER));
}

void vod_routing_release(vod_routing *routing) {
    if (routing->moving_count > 1)
        qsort(routing->moving, routing->moving_count, sizeof *routing->moving, oldest_first);
    size_t distinct = 0;
    for (size_t i = 0; i < routing->moving_count; i++)
        if (distinct == 0 || routing->moving[i].slot != routing->moving[distinct - 1].slot) {
            routing->moving[distinct++] = routing->moving[i];
            let_go(routing, vod_transfer_at(&routing->delivery, routing->moving[i].slot),
                   VOD_FLOW_KEPT, 0);
        }
    routing->moving_count = distinct;
}

/* A running transfer is no new request to a parent: one that has the piece takes it on. */
bool vod_routing_assign(vod_routing *routing, uint32_t slot, vod_offer offer, vod_error *error) {
    vod_delivery *delivery = &routing->delivery;
    if (routing->direct)
        return vod_delivery_reassign(delivery, slot, offer, error);
    const int64_t before = vod_transfer_from(vod_transfer_at(delivery, slot), VOD_SERVER);
    int64_t rest = 0, missing = 0;
    if (!begin_assigning(routing, slot, &offer, &rest, &missing, error))
        return false;
    vod_transfer *to = vod_transfer_at(delivery, slot);
    const uint32_t piece = piece_of(routing, to);
    vod_supply supply = {VOD_NONE, VOD_NONE};
    if (rest > 0 && routing->parents)
        supply.source = vod_parents_holder(
            routing->parents, first_link(routing, to->sink, to->video, piece), to->video, piece);
    take_from_above(routing, to, &offer, supply, rest, missing);
    vod_ledger_load(&delivery->ledger, to->video, 0, before - vod_transfer_from(to, VOD_SERVER));
    return true;
}

bool vod_routing_set_parent_up(vod_routing *routing, vod_cache parent, bool up, vod_error *error) {
    vod_delivery *delivery = &routing->delivery;
    for (uint32_t slot = 1; !up && slot < delivery->slot_count; slot++) {
        vod_transfer *at = vod_transfer_at(delivery, slot);
        int64_t kept = 0;
        for (uint32_t i = 0; i < at->flow_count; i++)
            if (vod_flow_source(at->flows[i]) == parent && (at->flows[i] & VOD_FLOW_KEPT))
                kept += vod_flow_rate(at->flows[i]);
        if (vod_transfer_involves(at, parent))
            let_go(routing, at, UINT64_MAX << VOD_SOURCE_SHIFT, vod_flow_make(parent, 0, 0));
        add_flow(routing, at, VOD_SERVER, VOD_FLOW_KEPT, kept);
    }
    return vod_parents_set_up(routing->parents, parent, up, error);
}
