/* Turns viewings into the fetches of their segments, in time order. Fetches of one instant come in
 * the order in which their viewings started. */
#ifndef VODEMU_MODEL_PLAYS_SLICER_H
#define VODEMU_MODEL_PLAYS_SLICER_H

#include "model/plays/pieces.h"

/* Players fetch whole segments, so a viewing is rounded outward to them. */
static inline vod_play vod_widen(vod_play play, const vod_catalog *videos, vod_time segment) {
    if (play.watch == 0)
        return play;
    const vod_time length = videos->length[videos->alike ? 0 : play.video];
    const vod_time last = (vod_time)vod_segments_in(play.offset + play.watch, segment) * segment;
    play.offset -= play.offset ? play.offset % segment : 0;
    play.watch = (last < length ? last : length) - play.offset;
    return play;
}

/* Every fetch comes one segment after the one before, so those to come wait in a ring, in order.
 * Start with `pieces` and `end`, and free `ring`. */
typedef struct {
    vod_pieces *pieces;
    vod_time end; /* of the run: nothing is fetched from then on */
    vod_play *ring;
    size_t room;       /* 0 or a power of two */
    size_t head, tail; /* count up without wrapping */
} vod_slicer;

/* Some plays, of which a reader takes from the front. */
typedef struct {
    const vod_play *items;
    size_t count;
} vod_plays;

/* Takes from `viewings`, and writes up to `room` fetches. Once all viewings are taken, it goes on
 * with the fetches up to `until`; `count` is 0 when those are done too. A viewing that fetches
 * nothing comes out once, with no `watch`. */
bool vod_slicer_cut(vod_slicer *slicer, vod_plays *viewings, vod_time until, vod_play *fetches,
                    size_t room, size_t *count, vod_error *error);

#endif
