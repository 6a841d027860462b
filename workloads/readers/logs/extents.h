/* Finds which bytes of its object each fetch is for, and so how large the objects are. Where the
 * log does not say, it guesses, and warns if its guesses matter. */
#ifndef VODEMU_WORKLOADS_READERS_LOGS_EXTENTS_H
#define VODEMU_WORKLOADS_READERS_LOGS_EXTENTS_H

#include "workloads/readers/logs/viewings.h"
#include "workloads/readers/requests/objects.h"
#include "workloads/readers/system/videos.h"

/* Start with vod_extents_start. */
typedef struct {
    const vod_params *options;
    const vod_videos *videos;
    vod_objects *objects;
    vod_viewings downloads; /* by object, of ranges that are not placed */
    double bytes, assumed_bytes, unplaced_bytes, doubted_bytes[VOD_OBJECT_DOUBTS];
    uint64_t segments, watched; /* fetches; the second leaves out playlists and images */
    double watched_bytes;
    vod_logged_fetch largest;
    uint32_t first_doubted[VOD_OBJECT_DOUBTS], first_segment; /* objects */
} vod_extents;

vod_extents vod_extents_start(const vod_params *options, const vod_videos *videos,
                              vod_objects *objects);
void vod_extents_free(vod_extents *extents);

/* Fetches come in time order. Afterwards each has bytes, and no range is unplaced. */
bool vod_extents_find(vod_extents *extents, vod_logged_fetch *fetch, vod_error *error);
bool vod_extents_describe(const vod_extents *extents, vod_notes *notes, vod_error *error);

#endif
