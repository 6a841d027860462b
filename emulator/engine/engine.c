#include "emulator/engine/engine.h"

#include "emulator/engine/contents.h"
#include "emulator/engine/holdings/observed.h"
#include "emulator/engine/holdings/planned.h"
#include "emulator/engine/holdings/reactive.h"
#include "emulator/engine/holdings/stewarded.h"
#include "emulator/engine/loads.h"
#include "model/plays/slicer.h"

/* From this share of the total load, holding whole videos is what decides a result. */
#define WHOLE_VIDEO_SHARE 0.2

struct vod_engine {
    vod_routing routing;
    vod_pieces pieces;
    vod_slicer slicer;
    vod_holdings *holdings;
    vod_outages outages;                          /* those to come */
    uint64_t requests, hits, fetches, fetch_hits; /* after the warm-up */
    uint64_t *video_requests;
    vod_event *alarms; /* of the instant at hand */
    size_t alarm_room;
};

bool vod_engine_slices(const vod_policy_type *type, const vod_fleet *fleet) {
    return !type->planner || type->steward || fleet->limited || fleet->tiers > 1;
}

static vod_holdings *create_holdings(vod_engine *engine, const vod_policy_spec *spec,
                                     vod_view system, const vod_engine_settings *settings,
                                     vod_error *error) {
    const vod_holdings base = {&engine->routing, &engine->routing.delivery, &engine->pieces,
                               engine->pieces.kind == VOD_SEGMENTS &&
                                   vod_engine_slices(spec->type, settings->fleet)};
    vod_services services = *system.services;
    services.interval = settings->interval;
    for (vod_cache cache = settings->fleet->edges; cache < settings->fleet->count; cache++)
        services.parent_bytes += settings->fleet->capacity_bytes[cache];
    services.pieces = &engine->pieces;
    services.fill_rate = settings->fleet->timed ? settings->fleet->fill_rate : NULL;
    system.services = &services;
    if (!vod_routing_open(&engine->routing, &system, settings->parent_policy, error))
        return NULL;
    if (spec->type->steward)
        return vod_stewarded_holdings(base, spec, &system, settings->options, error);
    if (spec->type->planner)
        return vod_planned_holdings(base, spec, &system, settings->options, error);
    return spec->type->reactive
               ? vod_reactive_holdings(base, spec, &system, settings->options, error)
               : vod_observed_holdings(base, spec, &system, settings->real, error);
}

vod_engine *vod_engine_create(const vod_policy_spec *spec, const vod_view *system,
                              const vod_engine_settings *settings, vod_error *error) {
    vod_engine *engine = vod_alloc(1, sizeof *engine, error);
    if (!engine)
        return NULL;
    engine->outages = settings->outages;
    engine->slicer = (vod_slicer){&engine->pieces, settings->end};
    engine->video_requests = vod_alloc(system->catalog->count, sizeof(uint64_t), error);
    if (engine->video_requests &&
        vod_pieces_open(&engine->pieces, system->catalog, system->popularity,
                        settings->logged_pieces, system->segment, error) &&
        vod_delivery_open(&engine->routing.delivery, system->catalog, settings->fleet,
                          settings->warmup, settings->interval, settings->end, error))
        engine->holdings = create_holdings(engine, spec, *system, settings, error);
    if (engine->holdings)
        return engine;
    vod_engine_free(engine);
    return NULL;
}

void vod_engine_free(vod_engine *engine) {
    if (!engine)
        return;
    if (engine->holdings)
        engine->holdings->calls.free(engine->holdings);
    vod_routing_close(&engine->routing);
    vod_pieces_close(&engine->pieces);
    free(engine->slicer.ring);
    free(engine->video_requests);
    free(engine->alarms);
    free(engine);
}

vod_time vod_engine_now(const vod_engine *engine) {
    return engine->routing.delivery.ledger.now;
}

const vod_instance *vod_engine_instance(const vod_engine *engine) {
    return engine->holdings->instance;
}

static VOD_ALWAYS_INLINE bool end_transfer(vod_holdings *holdings, vod_event end,
                                           vod_error *error) {
    if (end.item && holdings->calls.end &&
        !holdings->calls.end(holdings, vod_transfer_at(holdings->delivery, end.item), error))
        return false;
    vod_delivery_finish(holdings->delivery, end);
    return true;
}

static int compare_alarms(const void *left, const void *right) {
    const vod_event *a = left, *b = right;
    return a->tag != b->tag ? (a->tag > b->tag) - (a->tag < b->tag)
                            : (a->item > b->item) - (a->item < b->item);
}

/* Handles an alarm, with all else that is due at its instant. */
static bool ring(vod_engine *engine, vod_event event, vod_error *error) {
    vod_holdings *holdings = engine->holdings;
    size_t count = 0, distinct = 1;
    do {
        if (!VOD_RESERVE(engine->alarms, engine->alarm_room, count + 1, error))
            return false;
        if (event.tag >= VOD_ALARM_STEP)
            engine->alarms[count++] = event;
        else if (!end_transfer(holdings, event, error))
            return false;
    } while (vod_queue_pop(&holdings->delivery->ends, event.time, &event));
    qsort(engine->alarms, count, sizeof *engine->alarms, compare_alarms);
    for (size_t i = 1; i < count; i++)
        if (compare_alarms(&engine->alarms[distinct - 1], &engine->alarms[i]) != 0)
            engine->alarms[distinct++] = engine->alarms[i];
    return holdings->calls.wake(holdings, engine->alarms, distinct, error) &&
           (!vod_view_cancelled(&holdings->instance->view) || vod_interrupted(error));
}

/* Handles the events due by `until` and moves the clock there. None is due at an instant that the
 * clock has already reached. */
static inline bool pass_time(vod_engine *engine, vod_time until, vod_error *error) {
    vod_delivery *delivery = &engine->routing.delivery;
    if (until == delivery->ledger.now)
        return true;
    for (vod_event event; vod_queue_pop(&delivery->ends, until, &event);) {
        vod_delivery_expect_end(delivery);
        if (!vod_ledger_advance(&delivery->ledger, event.time, error) ||
            !(event.tag >= VOD_ALARM_STEP ? ring(engine, event, error)
                                          : end_transfer(engine->holdings, event, error)))
            return false;
    }
    return vod_ledger_advance(&delivery->ledger, until, error);
}

/* What a log observed has its outages in it. */
static bool set_cache_up(vod_holdings *holdings, vod_cache_event event, vod_error *error) {
    if (!holdings->calls.set_cache_up)
        return true;
    return event.cache < holdings->routing->fleet->edges
               ? holdings->calls.set_cache_up(holdings, event.cache, event.up, error)
               : vod_routing_set_parent_up(holdings->routing, event.cache, event.up, error);
}

static vod_time next_outage(const vod_engine *engine) {
    return engine->outages.count > 0 ? engine->outages.events->time : VOD_NEVER;
}

/* The latest start that comes before the next outage event and the next re-plan. */
static vod_time undisturbed_until(const vod_engine *engine) {
    return VOD_MIN(next_outage(engine) - 1, engine->holdings->next_replan);
}

/* Handles the outage events and re-plans that come before a viewing that starts at `start`. */
static bool handle_changes(vod_engine *engine, vod_time start, vod_error *error) {
    vod_holdings *holdings = engine->holdings;
    while (start > undisturbed_until(engine)) {
        if (vod_view_cancelled(&holdings->instance->view))
            return vod_interrupted(error);
        const vod_time replan = VOD_MAX(holdings->next_replan, 0);
        if (next_outage(engine) <= replan) {
            const vod_cache_event event = *engine->outages.events++;
            engine->outages.count--;
            if (!pass_time(engine, event.time, error) || !set_cache_up(holdings, event, error))
                return false;
        } else if (!pass_time(engine, replan, error) || !holdings->calls.replan(holdings, error)) {
            return false;
        }
    }
    return true;
}

static void count_plays(vod_engine *engine, const vod_play *plays, const bool *hits, size_t count) {
    size_t first = 0;
    for (; first < count && plays[first].start < engine->routing.delivery.ledger.warmup; first++)
        engine->video_requests[plays[first].video] += !plays[first].continues;
    size_t requests = 0, request_hits = 0, fetch_hits = 0, fetches = count - first;
    for (size_t i = first; i < count; i++) {
        const size_t starts = !plays[i].continues;
        engine->video_requests[plays[i].video] += starts;
        requests += starts;
        request_hits += starts & hits[i];
        fetch_hits += hits[i];
    }
    for (size_t i = first; engine->holdings->sliced && i < count; i++)
        fetches -= plays[i].watch == 0;
    engine->requests += requests;
    engine->hits += request_hits;
    engine->fetches += fetches;
    engine->fetch_hits += fetch_hits;
}

/* No re-plan or outage falls among these. */
static bool start_chunk(vod_engine *engine, const vod_play *plays, size_t count, vod_error *error) {
    vod_holdings *holdings = engine->holdings;

    if (holdings->calls.expect)
        holdings->calls.expect(holdings, plays, count);
    bool hits[VOD_CHUNK] = {false};
    for (size_t i = 0; i < count; i++)
        if (!pass_time(engine, plays[i].start, error) ||
            !holdings->calls.start(holdings, &plays[i], &hits[i], error))
            return false;
    count_plays(engine, plays, hits, count);
    return engine->routing.delivery.ledger.viewings <= VOD_MOST_VIEWINGS ||
           vod_fail(error,
                    "more than %d viewings at once; check the units of time and watch, or "
                    "emulate a part of the system",
                    VOD_MOST_VIEWINGS);
}

static bool start_all(vod_engine *engine, const vod_play *plays, size_t count, vod_error *error) {
    while (count > 0) {
        if (!handle_changes(engine, plays[0].start, error))
            return false;
        const vod_time until = undisturbed_until(engine);
        size_t taken = VOD_MIN(count, VOD_CHUNK);
        while (plays[taken - 1].start > until)
            taken--;
        if (!start_chunk(engine, plays, taken, error))
            return false;
        plays += taken;
        count -= taken;
    }
    return true;
}

static bool start_fetches(vod_engine *engine, vod_plays viewings, vod_time until,
                          vod_error *error) {
    for (size_t count = 1; count > 0;) {
        vod_play fetches[VOD_CHUNK];
        if (vod_view_cancelled(&engine->holdings->instance->view))
            return vod_interrupted(error);
        if (!vod_slicer_cut(&engine->slicer, &viewings, until, fetches, VOD_CHUNK, &count, error) ||
            !start_all(engine, fetches, count, error))
            return false;
    }
    return true;
}

bool vod_engine_feed(vod_engine *engine, const vod_play *plays, size_t count, vod_error *error) {
    const vod_pieces *pieces = &engine->pieces;
    if (pieces->kind != VOD_SEGMENTS)
        return start_all(engine, plays, count, error);
    if (engine->holdings->sliced)
        return start_fetches(engine, (vod_plays){plays, count}, -1, error);
    for (size_t i = 0; i < count; i++) {
        const vod_play widened = vod_widen(plays[i], pieces->videos, pieces->segment);
        if (!start_all(engine, &widened, 1, error))
            return false;
    }
    return true;
}

bool vod_engine_advance(vod_engine *engine, vod_time until, vod_error *error) {
    return (!engine->holdings->sliced || start_fetches(engine, (vod_plays){0}, until, error)) &&
           handle_changes(engine, until, error) && pass_time(engine, until, error);
}

/* Behind a planner's edges, only the parents are reactive. */
static bool warn_of_whole_videos(const vod_holdings *holdings, vod_result *result,
                                 vod_error *error) {
    const bool reactive = holdings->instance->spec->type->reactive != NULL;
    const vod_summary *summary = &result->summary;
    const double total = summary->server_seconds + summary->fill_seconds;
    double owed = VOD_MIN(holdings->evicted_seconds, summary->server_seconds);
    for (size_t i = reactive ? 0 : holdings->routing->fleet->edges; i < result->cache_count; i++)
        owed += result->caches[i].fill_seconds;
    return holdings->pieces->kind != VOD_WHOLE_VIDEOS || owed <= WHOLE_VIDEO_SHARE * total ||
           vod_notes_printf(&result->notes, "whole_video_share", owed / total, error,
                            "warning: %.0f%% of its load is %s whole videos; real caches hold "
                            "segments, so try --segment 4",
                            100 * owed / total,
                            reactive ? "fill, or hits evicted in mid-stream, as it holds"
                                     : "its parents' fill, as they hold");
}

bool vod_engine_result(const vod_engine *engine, bool contents, vod_result *result,
                       vod_error *error) {
    const vod_holdings *holdings = engine->holdings;
    *result = (vod_result){.policy = vod_strdup(holdings->instance->spec->text, error),
                           .seed = holdings->instance->view.seed,
                           .sees_future = holdings->instance->needs.future,
                           .summary = {.requests = engine->requests, .hits = engine->hits}};
    vod_figures *figures = NULL;
    if (!result->policy || !vod_notes_merge(&result->notes, &holdings->instance->notes, error) ||
        !vod_loads_export(&engine->routing.delivery.ledger, contents, result, error) ||
        !(figures = vod_figures_attach(result, error)))
        return false;
    figures->totals.fetches = (double)engine->fetches;
    figures->totals.fetch_hits = (double)engine->fetch_hits;
    return (!holdings->calls.describe || holdings->calls.describe(holdings, result, error)) &&
           (!contents || (warn_of_whole_videos(holdings, result, error) &&
                          vod_contents_export(holdings, engine->video_requests, result, error)));
}
