#include "workloads/readers/logs/viewings.h"

#include "model/support/memory.h"
#include "model/support/random.h"

void vod_viewings_free(vod_viewings *viewings) {
    free(viewings->ring);
    free(viewings->newest);
    *viewings = (vod_viewings){0};
}

static uint64_t *newest_like(const vod_viewings *viewings, vod_peer peer, uint32_t subject) {
    return &viewings->newest[vod_mix(vod_mix(peer) + subject) & viewings->mask];
}

/* Numbers below `first` end a chain, so nothing is ever unlinked. */
static void append(vod_viewings *viewings, vod_joined viewing) {
    if (viewing.peer != VOD_NEW_PEER) {
        uint64_t *newest = newest_like(viewings, viewing.peer, viewing.subject);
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
    free(viewings->ring);
    free(viewings->newest);
    viewings->ring = grown.ring;
    viewings->newest = grown.newest;
    viewings->mask = grown.mask;
    return true;
}

static bool is_open(const vod_viewings *viewings, const vod_joined *viewing) {
    return viewing->peer != VOD_NEW_PEER && viewings->now - viewing->last <= viewings->gap &&
           viewings->now - viewing->start < VOD_LONGEST_JOINED;
}

static vod_joined *find_open(const vod_viewings *viewings, vod_peer peer, uint32_t subject) {
    uint64_t link = *newest_like(viewings, peer, subject);
    while (link > viewings->first) {
        vod_joined *viewing = &viewings->ring[(link - 1) & viewings->mask];
        if (viewing->peer == peer && viewing->subject == subject)
            return is_open(viewings, viewing) ? viewing : NULL;
        link = viewing->older;
    }
    return NULL;
}

const vod_joined *vod_viewings_add(vod_viewings *viewings, const vod_logged_fetch *fetch,
                                   uint32_t subject, uint32_t whole_file, vod_error *error) {
    if (!make_room(viewings, error))
        return NULL;
    viewings->now = fetch->start;
    vod_joined *viewing = find_open(viewings, fetch->peer, subject);
    if (!viewing || (whole_file != VOD_NONE && whole_file == viewing->whole_file)) {
        viewing = &viewings->ring[viewings->next & viewings->mask];
        append(viewings,
               (vod_joined){.start = fetch->start, .peer = fetch->peer, .subject = subject});
    }
    viewing->whole_file = whole_file;
    viewing->last = fetch->start;
    viewing->fetches++;
    viewing->bytes += (double)fetch->sent_bytes;
    return viewing;
}

const vod_joined *vod_viewings_take(vod_viewings *viewings, bool end) {
    if (viewings->first == viewings->next)
        return NULL;
    const vod_joined *oldest = &viewings->ring[viewings->first & viewings->mask];
    if (!end && is_open(viewings, oldest))
        return NULL;
    viewings->first++;
    return oldest;
}
