/* Viewings under a reactive policy.
 *
 * A miss is only an end event. A hit hangs on the copy that serves it, so an eviction visits just
 * the viewings that it can affect. */
#include "emulator/delivery.h"

#include "model/support/memory.h"
#include "placement/hosts/reactive_host.h"

/* Slot 0 stands for "none", and absorbs the writes to a missing neighbour. */
typedef struct {
    vod_time end;
    vod_peer peer;
    vod_copy *copy;          /* NULL once the server has taken over */
    uint32_t previous, next; /* on that copy; in a free slot, `next` is the next free one */
} hit;

typedef struct {
    vod_engine engine;
    vod_reactive_host *store;
    hit *hits;
    size_t hit_count, hit_room;
    uint32_t free_slot;
    uint32_t same_links;    /* the caches, when every peer is linked to them all; else 0 */
    vod_cache *chunk_links; /* of the requests being fed */
} reactive;

/* Writes nothing when all peers have the same links: those start `chunk_links` for good. */
static inline uint32_t find_links(const reactive *self, vod_peer peer, vod_cache *links) {
    return self->same_links ? self->same_links
                            : vod_topology_links(self->engine.topology, peer, links);
}

static inline void hang(reactive *self, uint32_t slot, vod_copy *copy) {
    hit *at = &self->hits[slot];
    at->copy = copy;
    at->previous = 0;
    at->next = copy->viewings;
    self->hits[copy->viewings].previous = slot;
    copy->viewings = slot;
}

static inline void release(reactive *self, uint32_t slot) {
    hit *at = &self->hits[slot];
    if (at->copy) {
        *(at->previous ? &self->hits[at->previous].next : &at->copy->viewings) = at->next;
        self->hits[at->next].previous = at->previous;
    } else {
        self->engine.ledger.server -= VOD_STREAM;
    }
    at->next = self->free_slot;
    self->free_slot = slot;
}

static inline bool advance(vod_engine *engine, vod_time until, vod_error *error) {
    for (vod_event event; vod_queue_pop(&engine->ends, until, &event);) {
        if (!vod_ledger_advance(&engine->ledger, event.time, error))
            return false;
        engine->ledger.viewings--;
        VOD_PREFETCH(&((reactive *)engine)->hits[vod_queue_soon(&engine->ends)]);
        if (event.item)
            release((reactive *)engine, event.item);
        else
            engine->ledger.server -= VOD_STREAM;
    }
    return vod_ledger_advance(&engine->ledger, until, error);
}

/* Each viewing of an evicted copy moves to another linked copy, or for good to the server. */
static void move_viewings(reactive *self, const vod_copy *evicted) {
    vod_engine *engine = &self->engine;
    vod_cache *links = self->same_links ? self->chunk_links : engine->links;
    for (uint32_t slot = evicted->viewings, next = 0; slot; slot = next) {
        hit *at = &self->hits[slot];
        next = at->next;
        const double seconds = vod_engine_ahead(engine, at->end);
        const uint32_t link_count = find_links(self, at->peer, links);
        vod_copy *other = vod_reactive_holder(self->store, evicted->video, links, link_count);
        engine->bookings.served_seconds[evicted->cache] -= seconds;
        if (other) {
            engine->bookings.served_seconds[other->cache] += seconds;
            hang(self, slot, other);
        } else {
            at->copy = NULL;
            engine->ledger.server += VOD_STREAM;
            vod_engine_book_bytes(engine, &engine->bookings, evicted->video, 0, seconds);
        }
    }
}

static inline void handle_evictions(reactive *self, const vod_outcome *outcome) {
    for (size_t i = 0; i < outcome->evicted_count; i++)
        if (outcome->evicted[i].viewings)
            move_viewings(self, &outcome->evicted[i]);
}

/* The stream of a miss fills the first cache that admits it, as far as it is watched. */
static inline void charge_fill(vod_engine *engine, const vod_play *request,
                               const vod_outcome *outcome) {
    const vod_catalog *catalog = engine->catalog;
    const vod_video like = catalog->alike ? 0 : request->video;
    for (uint32_t i = 0; i < outcome->admitted_count; i++) {
        const vod_time missing =
            catalog->length[like] - (i == 0 && !outcome->hit ? request->watch : 0);
        if (missing == 0)
            continue;
        const double seconds = vod_seconds(missing);
        engine->ledger.stretch.fill_seconds += seconds;
        if (vod_ledger_measuring(&engine->ledger)) {
            engine->fill_bytes += seconds * vod_catalog_bytes_per_second(catalog, like);
            engine->cache_fill_seconds[outcome->admitted[i]] += seconds;
        }
    }
}

static inline bool start(reactive *self, const vod_play *request, const vod_cache *links,
                         uint32_t link_count, vod_error *error) {
    vod_engine *engine = &self->engine;
    vod_outcome outcome;
    if (!vod_reactive_request(self->store, request, links, link_count, &outcome, error))
        return false;
    vod_engine_count(engine, outcome.hit);
    charge_fill(engine, request, &outcome);
    handle_evictions(self, &outcome);
    const vod_time end = VOD_MIN(request->start + request->watch, engine->settings.end);
    if (end <= request->start)
        return true;

    const double seconds = vod_engine_ahead(engine, end);
    uint32_t slot = 0;
    if (outcome.serving) {
        slot = self->free_slot;
        if (slot)
            self->free_slot = self->hits[slot].next;
        else if (VOD_RESERVE(self->hits, self->hit_room, self->hit_count + 1, error))
            slot = (uint32_t)self->hit_count++;
        else
            return false;
        self->hits[slot].end = end;
        self->hits[slot].peer = request->peer;
        hang(self, slot, outcome.serving);
        engine->bookings.served_seconds[outcome.serving->cache] += seconds;
    } else {
        engine->ledger.server += VOD_STREAM;
    }
    engine->ledger.viewings++;
    vod_engine_book_bytes(engine, &engine->bookings, request->video, seconds, slot ? 0 : seconds);
    return vod_queue_push(&engine->ends, (vod_event){end, slot, request->video}, error);
}

static bool feed(vod_engine *engine, const vod_play *requests, size_t count, vod_error *error) {
    reactive *self = (reactive *)engine;
    const vod_copies *copies = vod_reactive_copies(self->store);
    const size_t stride = self->same_links ? 0 : vod_topology_max_links(engine->topology);
    uint32_t link_counts[VOD_CHUNK];
    for (size_t i = 0; i < count; i++) {
        vod_cache *links = self->chunk_links + i * stride;
        link_counts[i] = find_links(self, requests[i].peer, links);
        for (uint32_t j = 0; j < link_counts[i]; j++)
            vod_copies_expect(copies, links[j], requests[i].video);
    }
    /* Nothing can end at an instant that the clock has already reached. */
    for (size_t i = 0; i < count; i++)
        if ((requests[i].start > engine->ledger.now &&
             !advance(engine, requests[i].start, error)) ||
            !start(self, &requests[i], self->chunk_links + i * stride, link_counts[i], error))
            return false;
    return true;
}

static bool set_cache_up(vod_engine *engine, vod_cache cache, bool up, vod_error *error) {
    reactive *self = (reactive *)engine;
    vod_outcome outcome;
    if (!vod_reactive_set_cache_up(self->store, cache, up, engine->ledger.now, &outcome, error))
        return false;
    handle_evictions(self, &outcome);
    return true;
}

typedef struct {
    const reactive *self;
    vod_bookings *bookings;
} refund;

static void take_back_one(void *context, vod_event event) {
    const refund *to = context;
    const vod_engine *engine = &to->self->engine;
    const vod_copy *copy = event.item ? to->self->hits[event.item].copy : NULL;
    const double seconds = vod_engine_ahead(engine, event.time);
    if (copy)
        to->bookings->served_seconds[copy->cache] -= seconds;
    vod_engine_book_bytes(engine, to->bookings, event.tag, -seconds, copy ? 0 : -seconds);
}

static void take_back(const vod_engine *engine, vod_bookings *bookings) {
    vod_queue_visit(&engine->ends, take_back_one, &(refund){(const reactive *)engine, bookings});
}

static void contents(const vod_engine *engine, double *copies, double *bytes) {
    vod_reactive_contents(((const reactive *)engine)->store, copies, bytes);
}

static void close_reactive(vod_engine *engine) {
    reactive *self = (reactive *)engine;
    vod_reactive_free(self->store);
    free(self->hits);
    free(self->chunk_links);
}

vod_engine *vod_reacting_create(const vod_policy_spec *spec, const vod_view *system,
                                vod_error *error) {
    static const vod_delivery delivery = {feed,      advance,  set_cache_up,  NULL,
                                          take_back, contents, close_reactive};
    reactive *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->engine.delivery = &delivery;
    self->engine.next_replan = VOD_NEVER;
    const uint32_t caches = vod_topology_caches(system->topology);
    self->same_links = vod_topology_min_links(system->topology) == caches ? caches : 0;
    self->hit_count = 1;
    const size_t room = (size_t)vod_topology_max_links(system->topology) * VOD_CHUNK;
    self->chunk_links = vod_alloc(room, sizeof *self->chunk_links, error);
    for (vod_cache cache = 0; self->chunk_links && cache < self->same_links; cache++)
        self->chunk_links[cache] = cache;
    if (self->chunk_links && VOD_RESERVE(self->hits, self->hit_room, 1, error))
        self->store = vod_reactive_create(spec, system, error);
    if (self->store)
        self->engine.instance = vod_reactive_instance(self->store);
    return &self->engine;
}
