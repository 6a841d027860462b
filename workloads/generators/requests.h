/* A generated workload: all that does not depend on the seed. Its sources only read it. */
#ifndef VODEMU_WORKLOADS_GENERATORS_REQUESTS_H
#define VODEMU_WORKLOADS_GENERATORS_REQUESTS_H

#include "model/plays/play.h"
#include "workloads/generators/crowds.h"
#include "workloads/generators/sessions.h"
#include "workloads/generators/taste.h"
#include "workloads/workload.h"

typedef struct {
    vod_workload workload;
    vod_arena arena;
    vod_catalog *catalog;
    double *popularity;
    vod_taste taste;

    uint32_t peers;   /* of a closed population */
    vod_peer *listed; /* the peers of a topology file, or NULL */
    uint32_t listed_count;

    double arrivals_per_second; /* the mean over a day */
    double cycle_depth;
    vod_time cycle_peak;

    vod_habits habits;
    bool cuts_sessions; /* else only --abandon applies, and a session is one viewing from the start
                         */

    vod_crowd *crowds;
    uint32_t crowd_count;
} vod_generator;

/* The workload's `open`. */
bool vod_generator_open(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                        vod_error *error);

#endif
