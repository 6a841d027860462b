/* Every chance that one cache has to spare the server some bytes, piece by piece. A policy is given
 * the benefit of each doubt here, which is what makes the bound true. */
#ifndef VODEMU_EMULATOR_BOUND_CHANCES_H
#define VODEMU_EMULATOR_BOUND_CHANCES_H

#include "emulator/bound/periods.h"
#include "emulator/scenario.h"

/* Holding a piece from one place to another saves `bytes`. To keep it from the chance before, it
 * must be held from `since`. */
typedef struct {
    double since, from, until;
    double bytes;
    /* Of whole videos: what one viewing plays meanwhile, and the fill that is left if the stream of
     * a viewing that starts here is kept. That is infinite if none starts. */
    double stream_bytes, rest_bytes;
} vod_chance;

typedef struct {
    double bytes;
    size_t end; /* of its chances, which follow those of the piece before, in time order */
} vod_asked_piece;

typedef struct {
    vod_periods periods;
    double demand_bytes; /* what the server sends if no chance is taken */
    vod_chance *items;
    vod_asked_piece *pieces;
    size_t count, room, piece_count, piece_room;
} vod_chances;

/* Close them even when this fails. */
bool vod_chances_open(vod_chances *chances, const vod_scenario *scenario, uint64_t seed,
                      vod_error *error);
void vod_chances_close(vod_chances *chances);

#endif
