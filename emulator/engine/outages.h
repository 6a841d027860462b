/* Caches going down and coming back. */
#ifndef VODEMU_EMULATOR_ENGINE_OUTAGES_H
#define VODEMU_EMULATOR_ENGINE_OUTAGES_H

#include "model/params.h"
#include "model/system/fleet.h"

typedef struct {
    vod_time time;
    vod_cache cache;
    bool up;
} vod_cache_event;

/* In time order. Outages of one cache that overlap or touch are one. Start with {0}. */
typedef struct {
    vod_cache_event *events;
    size_t count;
} vod_outages;

/* Reads every --outage. Free `events` even when this fails. */
bool vod_outages_parse(const vod_params *options, const vod_fleet *fleet,
                       const vod_topology *topology, vod_time end, vod_outages *outages,
                       vod_error *error);

#endif
