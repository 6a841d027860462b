/* Inside the engine: what its two ways of serving viewings, planned and reactive, share. */
#ifndef VODEMU_EMULATOR_DELIVERY_H
#define VODEMU_EMULATOR_DELIVERY_H

#include "emulator/engine.h"
#include "emulator/ledger.h"
#include "model/play.h"
#include "model/support/queue.h"
#include "placement/hosts/instance.h"

/* Figures that no time series needs are booked ahead, when a viewing starts or changes its rate,
 * so that ending one is cheap. What lies beyond the clock is taken back for a result. */
typedef struct {
    double demand_bytes, server_bytes; /* not kept while all videos are alike */
    double *served_seconds;            /* by cache */
} vod_bookings;

enum { VOD_CHUNK = 64 }; /* requests whose memory is fetched together */

typedef struct {
    /* Starts up to VOD_CHUNK viewings; no re-plan or outage falls among them. */
    bool (*feed)(vod_engine *engine, const vod_play *requests, size_t count, vod_error *error);
    /* Ends the viewings due by `until` and moves the clock there. */
    bool (*advance)(vod_engine *engine, vod_time until, vod_error *error);
    bool (*set_cache_up)(vod_engine *engine, vod_cache cache, bool up, vod_error *error);
    bool (*replan)(vod_engine *engine, vod_error *error);
    void (*take_back)(const vod_engine *engine, vod_bookings *bookings);
    /* Writes the copies of each video and the bytes in each cache to zeroed arrays. */
    void (*contents)(const vod_engine *engine, double *copies, double *bytes);
    void (*close)(vod_engine *engine);
} vod_delivery;

/* The first member of each delivery's own struct. */
struct vod_engine {
    const vod_delivery *delivery;
    const vod_instance *instance;
    const vod_catalog *catalog;
    const vod_topology *topology;
    vod_engine_settings settings;

    vod_ledger ledger;
    vod_queue ends;
    vod_time next_replan; /* -1: at time zero, but before its requests */
    size_t next_outage;

    uint64_t requests, hits; /* after the warm-up */
    double fill_bytes;
    vod_bookings bookings;
    double *cache_fill_seconds;
    uint64_t *video_requests;
    vod_cache *links; /* room for one peer's */
};

/* Each leaves `host` NULL when it fails, and returns NULL only if there is nothing to free. */
vod_engine *vod_planned_create(const vod_policy_spec *spec, const vod_view *system,
                               const vod_engine_settings *settings, vod_error *error);
vod_engine *vod_reacting_create(const vod_policy_spec *spec, const vod_view *system,
                                vod_error *error);

static inline vod_time vod_engine_outage_time(const vod_engine *engine) {
    const vod_outages *outages = &engine->settings.outages;
    return engine->next_outage < outages->count ? outages->events[engine->next_outage].time
                                                : VOD_NEVER;
}

/* The seconds from now to `until` that lie after the warm-up. */
static inline double vod_engine_ahead(const vod_engine *engine, vod_time until) {
    const vod_ledger *ledger = &engine->ledger;
    const vod_time from = ledger->now > ledger->warmup ? ledger->now : ledger->warmup;
    return until > from ? (double)(until - from) * 1e-9 : 0;
}

static inline void vod_engine_book_bytes(const vod_engine *engine, vod_bookings *bookings,
                                         vod_video video, double demand_seconds,
                                         double server_seconds) {
    if (engine->catalog->alike)
        return;
    const double rate = vod_catalog_bytes_per_second(engine->catalog, video);
    bookings->demand_bytes += rate * demand_seconds;
    bookings->server_bytes += rate * server_seconds;
}

/* Counts a request that starts now. */
static inline void vod_engine_count(vod_engine *engine, bool hit) {
    const bool measuring = vod_ledger_measuring(&engine->ledger);
    engine->requests += measuring;
    engine->hits += measuring & hit;
}

#endif
