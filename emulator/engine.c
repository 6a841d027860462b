#include "emulator/delivery.h"

#include "model/support/memory.h"

static bool open_engine(vod_engine *engine, const vod_view *system,
                        const vod_engine_settings *settings, vod_error *error) {
    const uint32_t caches = vod_topology_caches(system->topology);
    engine->catalog = system->catalog;
    engine->topology = system->topology;
    engine->settings = *settings;
    engine->bookings.served_seconds = vod_alloc(caches, sizeof(double), error);
    engine->cache_fill_seconds = vod_alloc(caches, sizeof(double), error);
    engine->video_requests = vod_alloc(system->catalog->count, sizeof(uint64_t), error);
    engine->links = vod_alloc(vod_topology_max_links(system->topology), sizeof(vod_cache), error);
    return engine->bookings.served_seconds && engine->cache_fill_seconds &&
           engine->video_requests && engine->links &&
           vod_ledger_open(&engine->ledger, settings->warmup, settings->interval, error);
}

vod_engine *vod_engine_create(const vod_policy_spec *spec, const vod_view *system,
                              const vod_engine_settings *settings, vod_error *error) {
    vod_engine *engine = spec->type->planner ? vod_planned_create(spec, system, settings, error)
                                             : vod_reacting_create(spec, system, error);
    if (engine && engine->instance && open_engine(engine, system, settings, error))
        return engine;
    vod_engine_free(engine);
    return NULL;
}

void vod_engine_free(vod_engine *engine) {
    if (!engine)
        return;
    engine->delivery->close(engine);
    vod_ledger_close(&engine->ledger);
    vod_queue_free(&engine->ends);
    free(engine->bookings.served_seconds);
    free(engine->cache_fill_seconds);
    free(engine->video_requests);
    free(engine->links);
    free(engine);
}

vod_time vod_engine_now(const vod_engine *engine) {
    return engine->ledger.now;
}

bool vod_engine_sees_future(const vod_engine *engine) {
    return engine->instance->needs.future;
}

/* The latest start that comes before the next outage event and the next re-plan. */
static vod_time undisturbed_until(const vod_engine *engine) {
    return VOD_MIN(vod_engine_outage_time(engine) - 1, engine->next_replan);
}

/* Handles the outage events and re-plans that come before a viewing that starts at `start`. */
static bool handle_changes(vod_engine *engine, vod_time start, vod_error *error) {
    const vod_delivery *delivery = engine->delivery;
    while (start > undisturbed_until(engine)) {
        if (vod_view_cancelled(&engine->instance->view))
            return vod_interrupted(error);
        const vod_time outage = vod_engine_outage_time(engine);
        if (outage <= VOD_MAX(engine->next_replan, 0)) {
            const vod_cache_event event = engine->settings.outages.events[engine->next_outage++];
            if (!delivery->advance(engine, outage, error) ||
                !delivery->set_cache_up(engine, event.cache, event.up, error))
                return false;
        } else if (!delivery->advance(engine, VOD_MAX(engine->next_replan, 0), error) ||
                   !delivery->replan(engine, error)) {
            return false;
        }
    }
    return true;
}

bool vod_engine_feed(vod_engine *engine, const vod_play *requests, size_t count, vod_error *error) {
    while (count > 0) {
        if (!handle_changes(engine, requests[0].start, error))
            return false;
        const vod_time until = undisturbed_until(engine);
        size_t taken = VOD_MIN(count, VOD_CHUNK);
        while (requests[taken - 1].start > until)
            taken--;
        for (size_t i = 0; i < taken; i++)
            VOD_PREFETCH(&engine->video_requests[requests[i].video]);
        if (!engine->delivery->feed(engine, requests, taken, error))
            return false;
        for (size_t i = 0; i < taken; i++)
            engine->video_requests[requests[i].video]++;
        if (engine->ledger.viewings > VOD_MOST_VIEWINGS)
            return vod_fail(error,
                            "more than %d viewings at once; check the units of time and "
                            "watch, or emulate a part of the system",
                            VOD_MOST_VIEWINGS);
        requests += taken;
        count -= taken;
    }
    return true;
}

bool vod_engine_advance(vod_engine *engine, vod_time until, vod_error *error) {
    return handle_changes(engine, until, error) && engine->delivery->advance(engine, until, error);
}
