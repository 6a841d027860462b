/* Systems small enough to search exhaustively, and a planner to drive on them. */
#ifndef VODEMU_TESTS_PLACEMENT_PLANNERS_SMALL_H
#define VODEMU_TESTS_PLACEMENT_PLANNERS_SMALL_H

#include "model/support/random.h"
#include "placement/demand.h"
#include "placement/hosts/planner_host.h"
#include "placement/policy_list.h"

enum { SMALL_CACHES = 4, SMALL_VIDEOS = 3, SMALL_PEERS = 24 };

typedef struct {
    uint32_t peers;
    uint32_t links[SMALL_PEERS]; /* by peer: a bit for each cache */
    vod_viewing live[SMALL_PEERS];
    double popularity[SMALL_VIDEOS];
    vod_catalog *catalog;
    vod_topology *topology;
    vod_view view;
    vod_demand demand;
    vod_policy_list policies;
    vod_planner_host *planner;
} small;

/* A video of `length` 1 lasts 100 s and takes 100 bytes at `rate` 1. */
enum { SMALL_UNIT = 100 };
void small_resize(small *system, vod_video video, double length, double rate);

/* Takes `peers`, `links` and `live` as they are. The capacity is in videos of length and rate 1. */
void small_open(small *system, double capacity, bool pooled);
/* Draws those first. Peers have `links` links, or any number if that is 0. */
void small_draw(small *system, vod_random *random, uint32_t links, double capacity, bool pooled);
void small_close(small *system);

/* Starts a policy with empty caches, in place of the last. */
void small_start(small *system, const char *policy);
/* Re-plans for the live viewings, and returns the bytes of fill. */
double small_replan(small *system, vod_time now);
const vod_placement *small_stored(const small *system);
double small_note(const small *system, const char *name);

/* Bytes a second that a video's peers get, given its fraction by cache. */
double small_video_served(const small *system, vod_video video, const double *fractions);
/* The same over all videos, from what is stored. */
double small_served(const small *system);

#endif
