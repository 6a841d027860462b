/* Joins the fetches of an access log into viewings, which come out in order of their starts. */
#ifndef VODEMU_WORKLOADS_READERS_LOGS_VIEWINGS_H
#define VODEMU_WORKLOADS_READERS_LOGS_VIEWINGS_H

#include "workloads/readers/requests/fetch.h"
#include "workloads/readers/requests/peers.h"

/* A viewing is closed at this age, since all that began after it wait for it. */
#define VOD_LONGEST_JOINED (6 * VOD_HOUR)

/* One peer's fetches of one subject, which is a video or an object. */
typedef struct {
    vod_time start, last; /* of the first fetch and of the latest */
    vod_peer peer;
    uint32_t subject, whole_file;
    uint64_t fetches;
    uint64_t older; /* the number plus one of the viewing before it with the same hash */
    double bytes;
} vod_joined;

/* Start with {.gap = ...}. */
typedef struct {
    vod_time gap;
    vod_joined *ring; /* viewing n is at n & mask */
    uint64_t *newest; /* by hash: the number plus one of the latest viewing with it */
    size_t mask;
    uint64_t first, next; /* the numbers of the oldest viewing held, and of the next */
    vod_time now;
} vod_viewings;

void vod_viewings_free(vod_viewings *viewings);

/* Fetches come in time order. `whole_file` is the object if it is a file that is fetched whole, so
 * that to fetch it again is another viewing; else VOD_NONE. Returns the viewing, with this fetch
 * counted and valid until the next call, or NULL on failure. */
const vod_joined *vod_viewings_add(vod_viewings *viewings, const vod_logged_fetch *fetch,
                                   uint32_t subject, uint32_t whole_file, vod_error *error);
/* Takes the oldest viewing if nothing more can join it, as at the `end` of the log; else NULL. */
const vod_joined *vod_viewings_take(vod_viewings *viewings, bool end);

#endif
