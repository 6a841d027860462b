/* Joins the requests of an access log into viewings, which come out in order of their starts. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_VIEWINGS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_VIEWINGS_H

#include "model/play.h"
#include "workloads/readers/requests/row_parser.h"
#include "workloads/readers/system/videos.h"

/* A viewing is closed at this age, since all that began after it wait for it. */
#define VOD_LONGEST_JOINED (6 * VOD_HOUR)

/* Start with {.gap = ..., .videos = ...}. */
typedef struct {
    vod_time gap;
    const vod_videos *videos;
    struct vod_viewing *ring; /* viewing n is at n & mask */
    uint64_t *newest;         /* by hash: the number plus one of the latest viewing with it */
    size_t mask;
    uint64_t first, next; /* the numbers of the oldest viewing held, and of the next */
    vod_time now;
    uint64_t joined, sized;
    double paced_bytes, paced_seconds; /* of viewings long enough to show their bitrate */
} vod_viewings;

void vod_viewings_free(vod_viewings *viewings);

/* A log's request waits to be joined as a vod_play with this in place of its watch. */
static inline int64_t vod_piece_code(const vod_row *row) {
    return 2 * (row->size_bytes < 0 ? 0 : row->size_bytes + 1) + row->is_piece;
}

/* Requests come in time order. */
bool vod_viewings_add(vod_viewings *viewings, const vod_play *request, vod_error *error);
/* Takes the oldest viewing if nothing more can join it, as at the `end` of the log. Its watch is
 * VOD_NEVER when unknown. */
bool vod_viewings_take(vod_viewings *viewings, bool end, vod_play *viewing);
bool vod_viewings_describe(const vod_viewings *viewings, vod_notes *notes, vod_error *error);

#endif
