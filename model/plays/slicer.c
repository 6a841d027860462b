#include "model/plays/slicer.h"

#include "model/support/memory.h"

enum { LOOK_AHEAD = 16 }; /* viewings */

static bool double_ring(vod_slicer *slicer, vod_error *error) {
    const size_t room = VOD_MAX(2 * slicer->room, 64);
    vod_play *ring = vod_alloc(room, sizeof *ring, error);
    if (!ring)
        return false;
    for (size_t i = slicer->head; i != slicer->tail; i++)
        ring[i & (room - 1)] = slicer->ring[i & (slicer->room - 1)];
    free(slicer->ring);
    slicer->ring = ring;
    slicer->room = room;
    return true;
}

static bool first_fetch(vod_slicer *slicer, const vod_play *viewing, vod_play *fetch,
                        vod_error *error) {
    vod_pieces *pieces = slicer->pieces;
    *fetch = vod_widen(*viewing, pieces->videos, pieces->segment);
    if (fetch->start >= slicer->end)
        fetch->watch = 0;
    if ((!pieces->first_plus_one[fetch->video] &&
         !vod_pieces_number(pieces, fetch->video, error)) ||
        (slicer->tail - slicer->head == slicer->room && !double_ring(slicer, error)))
        return false;
    fetch->piece = pieces->first_plus_one[fetch->video] - 1 +
                   (fetch->offset ? (uint32_t)(fetch->offset / pieces->segment) : 0);
    return true;
}

static VOD_ALWAYS_INLINE void expect(const vod_pieces *pieces, vod_video video) {
    const vod_video like = pieces->videos->alike ? 0 : video;
    VOD_PREFETCH(&pieces->first_plus_one[video]);
    VOD_PREFETCH(&pieces->videos->length[like]);
    VOD_PREFETCH(&pieces->videos->size_bytes[like]);
}

bool vod_slicer_cut(vod_slicer *slicer, vod_plays *viewings, vod_time until, vod_play *fetches,
                    size_t room, size_t *count, vod_error *error) {
    const vod_time segment = slicer->pieces->segment;
    vod_play *fetch = fetches;
    for (; fetch < fetches + room; fetch++) {
        const vod_time next = viewings->count ? viewings->items->start : until;
        if (slicer->head != slicer->tail &&
            slicer->ring[slicer->head & (slicer->room - 1)].start <= next) {
            *fetch = slicer->ring[slicer->head++ & (slicer->room - 1)];
        } else if (viewings->count == 0) {
            break;
        } else {
            if (viewings->count > LOOK_AHEAD)
                expect(slicer->pieces, viewings->items[LOOK_AHEAD].video);
            viewings->count--;
            if (!first_fetch(slicer, viewings->items++, fetch, error))
                return false;
        }
        if (fetch->watch > segment && fetch->start + segment < slicer->end)
            slicer->ring[slicer->tail++ & (slicer->room - 1)] = (vod_play){
                fetch->start + segment, fetch->watch - segment,  fetch->peer,      fetch->video,
                fetch->piece + 1,       fetch->offset + segment, .continues = true};
    }
    *count = (size_t)(fetch - fetches);
    return true;
}
