/* The figures that describe a workload's requests, whatever the caches do. */
#ifndef VODEMU_WORKLOADS_PROFILE_H
#define VODEMU_WORKLOADS_PROFILE_H

#include "model/plays/play.h"
#include "workloads/workload.h"

enum { VOD_FIRST_REQUESTS = 5 };

typedef struct {
    vod_play first[VOD_FIRST_REQUESTS];
    uint64_t requests, peers;          /* a request is a viewing */
    uint64_t fetches;                  /* in an access log: of objects and slices */
    uint64_t videos, videos_seen_once; /* of those requested */
    uint64_t peak_viewings, seeks;     /* the second: requests that start inside their video */
    uint64_t identical;                /* requests like the one before in every field */
    double demand_seconds, demand_bytes;
    double mean_length_seconds, catalog_bytes; /* of the videos requested */
    double top_tenth_share;                    /* of requests, for the top tenth of those videos */
    double zipf;                               /* NaN with fewer than two videos */
} vod_profile;

/* With `all_peers_new`, no memory is spent on telling peers apart. */
bool vod_profile_workload(const vod_workload *workload, bool all_peers_new, vod_profile *profile,
                          vod_error *error);

#endif
