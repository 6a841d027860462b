/* A small random system and its requests, all on whole seconds, for property tests. */
#ifndef VODEMU_TESTS_EMULATOR_WORLD_H
#define VODEMU_TESTS_EMULATOR_WORLD_H

#include "emulator/engine/engine.h"
#include "model/plays/play.h"
#include "model/support/random.h"
#include "placement/policy_list.h"

enum { MOST_CACHES = 5, MOST_VIDEOS = 9, PEERS = 12, MOST_REQUESTS = 400, SECONDS = 80 };
enum { MOST_PARENTS = 2, ALL_CACHES = MOST_CACHES + MOST_PARENTS, LONGEST_SECONDS = 20 };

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
    vod_policy_list parent_policy;
    vod_params *options;
    vod_services services;
    vod_view system;
    vod_engine_settings settings;
} world;

/* Each of these is drawn with a chance of a half, if it is allowed. */
enum {
    WITH_SEGMENTS = 1,
    WITH_UNEQUAL_CACHES = 2,
    WITH_BANDWIDTH = 4,
    WITH_PARENTS = 8,
    WITH_FILL_RATE = 16,
    WITH_FILL_FROM_CACHES = 32,
    WITH_STRIPES = 64,
    WITH_EVERYTHING = 127
};

void world_open(world *self, uint64_t seed, unsigned allowed);
void world_close(world *self);

/* Redraws all that has not happened by `time`: later requests, and how long viewings go on. */
void world_change_future(world *self, vod_time time);

/* A feasible placement drawn at random. */
bool world_random_placement(const vod_view *view, vod_random *random, vod_placement *target,
                            vod_error *error);

#endif
