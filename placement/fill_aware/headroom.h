/* The fill that would not show in the 95th percentile of the server's load, as it fits under the
 * load of the busiest intervals. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_HEADROOM_H
#define VODEMU_PLACEMENT_FILL_AWARE_HEADROOM_H

#include "placement/hosts/steward_host.h"

/* The busy intervals of a week, where they last five minutes, as transit is billed. */
enum { VOD_REMEMBERED_INTERVALS = 2016 };

/* Start with `interval`. Loads are in streams, and leave fill out. */
typedef struct {
    vod_time interval;
    vod_time current;                      /* the interval at hand, counted from 0 */
    double load_sum, samples;              /* in it, as fetches found it */
    double filled_before;                  /* the bytes of all fill before it */
    double bytes, seconds;                 /* of all pieces fetched, for their bitrate */
    double ceiling;                        /* the load that fill may make up to */
    size_t count;                          /* of the intervals so far that had a fetch */
    float loads[VOD_REMEMBERED_INTERVALS]; /* a ring */
} vod_headroom;

/* Takes in a fetch and the bytes of all fill so far, and returns the bytes that may be filled by
 * now; none if it is negative. */
double vod_headroom_fetch(vod_headroom *headroom, const vod_fetch *fetch, vod_time now,
                          double filled);

#endif
