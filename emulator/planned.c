/* Viewings under a planner: each keeps its rate until a re-plan or an outage sets it anew. */
#include "emulator/delivery.h"

#include "model/support/memory.h"
#include "placement/hosts/planner_host.h"

#include <math.h>

enum { WATCHED_BATCH = 1024 };

typedef struct {
    vod_time end;
    vod_time reported; /* the planner has been told of it up to here */
    vod_peer peer;
    int64_t server;  /* VOD_STREAM units; in a free slot, the next free slot */
    vod_video video; /* VOD_NONE in a free slot */
    bool first;
} viewing;

typedef struct {
    vod_engine engine;
    vod_planner_host *planner;
    viewing *viewings;
    size_t viewing_count, viewing_room;
    uint32_t free_slot;
    double *fractions; /* room for one peer's */
    vod_viewing *live;
    size_t live_room;
    vod_watched watched[WATCHED_BATCH];
    size_t watched_count;
} planned;

/* Rates hold, and are booked, up to here. */
static vod_time next_change(const vod_engine *engine) {
    return VOD_MIN(engine->next_replan, vod_engine_outage_time(engine));
}

/* Books a viewing from now to `change`, `sign` times, and gives the share that the caches serve.
 * When they hold more than the whole, each serves in proportion to its fraction. */
static double book(const planned *self, const viewing *at, vod_time change, double sign,
                   vod_bookings *bookings) {
    const vod_engine *engine = &self->engine;
    const vod_placement *stored = engine->instance->view.stored;
    const vod_holders holders = vod_placement_holders(stored, at->video);
    const uint32_t count =
        holders.count ? vod_topology_links(engine->topology, at->peer, engine->links) : 0;
    double sum = 0;
    for (uint32_t i = 0; i < count; i++) {
        self->fractions[i] = holders.everywhere > 0
                                 ? holders.everywhere
                                 : vod_placement_get(stored, engine->links[i], at->video);
        sum += self->fractions[i];
    }
    const double served = sum >= VOD_WHOLE ? 1 : sum;
    const double seconds = sign * vod_engine_ahead(engine, VOD_MIN(at->end, change));
    const double each = sum >= VOD_WHOLE ? seconds / sum : seconds;
    for (uint32_t i = 0; i < count; i++)
        bookings->served_seconds[engine->links[i]] += each * self->fractions[i];
    vod_engine_book_bytes(engine, bookings, at->video, seconds, (1 - served) * seconds);
    return served;
}

static int64_t server_rate(double served) {
    return llrint((1 - served) * (double)VOD_STREAM);
}

static bool flush_watched(planned *self, vod_error *error) {
    const size_t count = self->watched_count;
    self->watched_count = 0;
    return count == 0 || vod_planner_observe(self->planner, self->watched, count, error);
}

/* Tells the planner what has been played of a viewing since it last heard. */
static bool report(planned *self, viewing *at, vod_error *error) {
    if (!self->engine.instance->needs.watched)
        return true;
    const vod_time now = self->engine.ledger.now;
    self->watched[self->watched_count++] =
        (vod_watched){at->reported, now, at->peer, at->video, at->first};
    at->reported = now;
    at->first = false;
    return self->watched_count < WATCHED_BATCH || flush_watched(self, error);
}

static bool advance(vod_engine *engine, vod_time until, vod_error *error) {
    planned *self = (planned *)engine;
    for (vod_event event; vod_queue_pop(&engine->ends, until, &event);) {
        viewing *at = &self->viewings[event.item];
        VOD_PREFETCH(&self->viewings[vod_queue_soon(&engine->ends)].server);
        if (!vod_ledger_advance(&engine->ledger, event.time, error) || !report(self, at, error))
            return false;
        engine->ledger.viewings--;
        engine->ledger.server -= at->server;
        at->video = VOD_NONE;
        at->server = self->free_slot;
        self->free_slot = event.item;
    }
    return vod_ledger_advance(&engine->ledger, until, error);
}

static bool start(planned *self, const vod_play *request, vod_time change, vod_error *error) {
    vod_engine *engine = &self->engine;
    viewing fresh = {.end = VOD_MIN(request->start + request->watch, engine->settings.end),
                     .reported = request->start,
                     .peer = request->peer,
                     .video = request->video,
                     .first = true};
    const double served = book(self, &fresh, change, 1, &engine->bookings);
    vod_engine_count(engine, served == 1);
    if (fresh.end <= request->start)
        return report(self, &fresh, error);

    uint32_t slot = self->free_slot;
    if (slot != VOD_NONE)
        self->free_slot = (uint32_t)self->viewings[slot].server;
    else if (VOD_RESERVE(self->viewings, self->viewing_room, self->viewing_count + 1, error))
        slot = (uint32_t)self->viewing_count++;
    else
        return false;
    fresh.server = server_rate(served);
    self->viewings[slot] = fresh;
    engine->ledger.viewings++;
    engine->ledger.server += fresh.server;
    return vod_queue_push(&engine->ends, (vod_event){fresh.end, slot, 0}, error);
}

static bool feed(vod_engine *engine, const vod_play *requests, size_t count, vod_error *error) {
    const vod_time change = next_change(engine);
    for (size_t i = 0; i < count; i++)
        if (!advance(engine, requests[i].start, error) ||
            !start((planned *)engine, &requests[i], change, error))
            return false;
    return true;
}

static void set_rates(planned *self) {
    vod_engine *engine = &self->engine;
    const vod_time change = next_change(engine);
    engine->ledger.server = 0;
    for (size_t i = 0; i < self->viewing_count; i++) {
        viewing *at = &self->viewings[i];
        if (at->video == VOD_NONE)
            continue;
        at->server = server_rate(book(self, at, change, 1, &engine->bookings));
        engine->ledger.server += at->server;
    }
}

/* Viewings are listed by slot, not from the queue, whose order would give their ends away. */
static bool show_demand(planned *self, size_t *live_count, vod_error *error) {
    const vod_needs needs = self->engine.instance->needs;
    if (needs.live && !VOD_RESERVE(self->live, self->live_room, self->viewing_count, error))
        return false;
    for (size_t i = 0; i < self->viewing_count; i++) {
        viewing *at = &self->viewings[i];
        if (at->video == VOD_NONE)
            continue;
        if (needs.live)
            self->live[(*live_count)++] = (vod_viewing){at->peer, at->video};
        if (!report(self, at, error))
            return false;
    }
    return flush_watched(self, error);
}

static bool replan(vod_engine *engine, vod_error *error) {
    planned *self = (planned *)engine;
    const vod_time now = engine->ledger.now;
    size_t live_count = 0;
    vod_fill fill;
    if (!show_demand(self, &live_count, error) ||
        !vod_planner_replan(self->planner, now, self->live, live_count, &fill, error))
        return false;
    engine->ledger.stretch.fill_seconds += fill.seconds;
    if (vod_ledger_measuring(&engine->ledger)) {
        engine->fill_bytes += fill.bytes;
        for (vod_cache cache = 0; cache < vod_topology_caches(engine->topology); cache++)
            engine->cache_fill_seconds[cache] += fill.cache_seconds[cache];
    }
    engine->next_replan = vod_planner_next(self->planner, now);
    set_rates(self);
    return true;
}

static bool set_cache_up(vod_engine *engine, vod_cache cache, bool up, vod_error *error) {
    planned *self = (planned *)engine;
    if (!vod_planner_set_cache_up(self->planner, cache, up, error))
        return false;
    /* A planner that had nothing left to do has now, perhaps at this very instant. */
    if (engine->ledger.now > 0) {
        const vod_time due = vod_planner_next(self->planner, engine->ledger.now - 1);
        engine->next_replan = VOD_MIN(engine->next_replan, due);
    }
    set_rates(self);
    return true;
}

static void take_back(const vod_engine *engine, vod_bookings *bookings) {
    const planned *self = (const planned *)engine;
    for (size_t i = 0; i < self->viewing_count; i++)
        if (self->viewings[i].video != VOD_NONE)
            book(self, &self->viewings[i], next_change(engine), -1, bookings);
}

static void contents(const vod_engine *engine, double *copies, double *bytes) {
    const vod_view *view = &engine->instance->view;
    for (vod_video video = 0; video < view->catalog->count; video++)
        copies[video] = vod_placement_copies(view->stored, video);
    vod_stored_bytes(view, view->stored, bytes);
}

static void close_planned(vod_engine *engine) {
    planned *self = (planned *)engine;
    vod_planner_free(self->planner);
    free(self->viewings);
    free(self->fractions);
    free(self->live);
}

vod_engine *vod_planned_create(const vod_policy_spec *spec, const vod_view *system,
                               const vod_engine_settings *settings, vod_error *error) {
    static const vod_delivery delivery = {feed,      advance,  set_cache_up, replan,
                                          take_back, contents, close_planned};
    planned *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->engine.delivery = &delivery;
    self->free_slot = VOD_NONE;
    self->fractions = vod_alloc(vod_topology_max_links(system->topology), sizeof(double), error);
    if (self->fractions)
        self->planner = vod_planner_create(spec, system, settings->options, error);
    if (self->planner) {
        self->engine.instance = vod_planner_instance(self->planner);
        self->engine.next_replan = vod_planner_starts_early(self->planner) ? -1 : 0;
    }
    return &self->engine;
}
