/* What the peers of a scenario ask for, piece by piece and in time order, as a reactive policy is
 * given it: whole videos, their segments, or the objects and slices of an access log. */
#ifndef VODEMU_EMULATOR_FETCHES_H
#define VODEMU_EMULATOR_FETCHES_H

#include "emulator/scenario.h"
#include "model/plays/slicer.h"

enum { VOD_FETCHES_BATCH = 256 };

/* Holds pointers into itself. vod_piece_of(&pieces, fetch) is what a fetch asks for. */
typedef struct {
    vod_play items[VOD_FETCHES_BATCH];
    size_t count; /* of the items; 0 at the end */
    vod_pieces pieces;

    vod_play_source *source;
    vod_slicer slicer;
    vod_play viewings[VOD_FETCHES_BATCH];
    vod_plays uncut;
    bool ended; /* the source has */
} vod_fetches;

/* Not of a followed log. Close them even when this fails. */
bool vod_fetches_open(vod_fetches *fetches, const vod_scenario *scenario, uint64_t seed,
                      vod_error *error);
void vod_fetches_close(vod_fetches *fetches);

/* Replaces the items by the next ones. */
bool vod_fetches_read(vod_fetches *fetches, vod_error *error);

/* How long a fetch streams, unless the run ends first. */
static inline vod_time vod_fetch_span(const vod_fetches *fetches, const vod_play *fetch) {
    const vod_pieces *pieces = &fetches->pieces;
    return pieces->kind == VOD_SEGMENTS && fetch->watch > pieces->segment ? pieces->segment
                                                                          : fetch->watch;
}

/* A viewing that fetches no segment is still an item, so that it counts as a request. */
static inline bool vod_fetch_is_void(const vod_fetches *fetches, const vod_play *fetch) {
    return fetch->watch == 0 && fetches->pieces.kind == VOD_SEGMENTS;
}

#endif
