#include "workloads/readers/requests/viewings.h"

#include "model/support/memory.h"
#include "model/support/random.h"

#include <math.h>

typedef struct vod_viewing {
    vod_time start, last;
    vod_peer peer;
    vod_video video;
    bool joinable, sized;
    uint64_t requests;
    uint64_t older; /* the number plus one of the viewing before it with the same hash */
    double bytes;
} open_viewing;

void vod_viewings_free(vod_viewings *viewings) {
    free(viewings->ring);
    free(viewings->newest);
    *viewings = (vod_viewings){0};
}

static uint64_t *newest_like(const vod_viewings *viewings, vod_peer peer, vod_video video) {
    return &viewings->newest[vod_mix(vod_mix(peer) + video) & viewings->mask];
}

/* Numbers below `first` end a chain, so nothing is ever unlinked. */
static void append(vod_viewings *viewings, open_viewing viewing) {
    if (viewing.joinable) {
        uint64_t *newest = newest_like(viewings, viewing.peer, viewing.video);
        viewing.older = *newest;
        *newest = viewings->next + 1;
    }
    viewings->ring[viewings->next++ & viewings->mask] = viewing;
}

static bool make_room(vod_viewings *viewings, vod_error *error) {
    if (viewings->ring && viewings->next - viewings->first <= viewings->mask)
        return true;
    vod_viewings grown = *viewings;
    grown.mask = 2 * viewings->mask + 1;
    grown.ring = vod_alloc(grown.mask + 1, sizeof *grown.ring, error);
    grown.newest = vod_alloc(grown.mask + 1, sizeof *grown.newest, error);
    if (!grown.ring || !grown.newest) {
        vod_viewings_free(&grown);
        return false;
    }
    for (grown.next = grown.first; viewings->ring && grown.next < viewings->next;)
        append(&grown, viewings->ring[grown.next & viewings->mask]);
    vod_viewings_free(viewings);
    *viewings = grown;
    return true;
}

static bool is_open(const vod_viewings *viewings, const open_viewing *viewing) {
    return viewing->joinable && viewings->now - viewing->last <= viewings->gap &&
           viewings->now - viewing->start < VOD_LONGEST_JOINED;
}

static open_viewing *find_open(const vod_viewings *viewings, const vod_play *request) {
    uint64_t link = *newest_like(viewings, request->peer, request->video);
    while (link > viewings->first) {
        open_viewing *viewing = &viewings->ring[(link - 1) & viewings->mask];
        if (viewing->peer == request->peer && viewing->video == request->video)
            return is_open(viewings, viewing) ? viewing : NULL;
        link = viewing->older;
    }
    return NULL;
}

bool vod_viewings_add(vod_viewings *viewings, const vod_play *request, vod_error *error) {
    if (!make_room(viewings, error))
        return false;
    viewings->now = request->start;
    const bool joinable = request->watch % 2 == 1 && request->peer != VOD_NEW_PEER;
    const int64_t bytes = request->watch / 2 - 1;
    open_viewing *viewing = joinable ? find_open(viewings, request) : NULL;
    viewings->joined += viewing != NULL;
    if (!viewing) {
        viewing = &viewings->ring[viewings->next & viewings->mask];
        append(viewings,
               (open_viewing){request->start, 0, request->peer, request->video, joinable});
    }
    viewing->last = request->start;
    viewing->requests++;
    viewing->sized |= bytes >= 0;
    viewing->bytes += (double)VOD_MAX(bytes, 0);
    return true;
}

bool vod_viewings_take(vod_viewings *viewings, bool end, vod_play *viewing) {
    if (viewings->first == viewings->next)
        return false;
    const open_viewing *oldest = &viewings->ring[viewings->first & viewings->mask];
    if (!end && is_open(viewings, oldest))
        return false;
    viewings->first++;
    /* The last piece plays for as long as the mean step between the others. */
    vod_time span = oldest->last - oldest->start;
    span += span > 0 ? span / (vod_time)(oldest->requests - 1) : 0;
    *viewing = (vod_play){oldest->start, span > 0 ? span : VOD_NEVER, oldest->peer, oldest->video};
    viewings->sized += oldest->sized;
    if (oldest->sized)
        viewing->watch = vod_videos_playing_time(viewings->videos, oldest->video, oldest->bytes);
    if (oldest->sized && oldest->requests >= 5 && span >= VOD_MINUTE) {
        viewings->paced_bytes += oldest->bytes;
        viewings->paced_seconds += vod_seconds(span);
    }
    return true;
}

bool vod_viewings_describe(const vod_viewings *viewings, vod_notes *notes, vod_error *error) {
    if (!VOD_NOTE_COUNTS(notes, error,
                         {"requests_joined", viewings->joined,
                          "segment and range requests that continue a viewing"},
                         {"watches_from_bytes", viewings->sized,
                          "viewings that last as long as their bytes play"}))
        return false;
    if (viewings->paced_bytes == 0 || viewings->videos->has_file)
        return true;
    const double rate = viewings->paced_bytes / viewings->paced_seconds;
    const double ratio = rate / viewings->videos->bytes_per_second;
    return (ratio > 2.0 / 3 && ratio < 1.5) ||
           vod_notes_printf(notes, "bitrate_seen", 8 * rate, error,
                            "warning: a watch is its bytes at --bitrate, but the log's viewings "
                            "stream at another rate; for their real durations pass --bitrate "
                            "%.3gMbit/s",
                            8 * rate / 1e6);
}
