/* A small random system and its requests, all on whole seconds, for property tests. */
#ifndef VODEMU_TESTS_EMULATOR_WORLD_H
#define VODEMU_TESTS_EMULATOR_WORLD_H

#include "emulator/engine/engine.h"
#include "model/play.h"
#include "model/support/random.h"
#include "placement/hosts/instance.h"

enum { MOST_CACHES = 5, MOST_VIDEOS = 9, PEERS = 12, MOST_REQUESTS = 400, SECONDS = 80 };

/* Holds pointers into itself. */
typedef struct {
    uint32_t caches, videos;
    vod_catalog *catalog;
    vod_topology *topology;
    double popularity[MOST_VIDEOS];
    vod_play requests[MOST_REQUESTS];
    size_t request_count;
    vod_cache_event outages[4];
    vod_fleet fleet;
    vod_services services;
    vod_view system;
    vod_engine_settings settings;
} world;

void world_open(world *self, uint64_t seed);
void world_close(world *self);

/* Redraws all that has not happened by `time`: later requests, and how long viewings go on. */
void world_change_future(world *self, vod_time time);

/* A feasible placement drawn at random. */
bool world_random_placement(const vod_view *view, vod_random *random, vod_placement *target,
                            vod_error *error);

#endif
