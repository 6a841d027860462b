#include "analysis/sizing/working_set.h"

#include "emulator/fetches.h"
#include "model/support/memory.h"

#include <string.h>

typedef struct {
    vod_fetches fetches;
    vod_time warmup, end;
    /* By piece: 0 until it is asked for, and then one more than the bytes that are still unsent. */
    double *unsent;
    size_t room;
    vod_working_set found;
} census;

static bool cover_pieces(census *self, vod_error *error) {
    const vod_pieces *pieces = &self->fetches.pieces;
    const size_t before = self->room;
    const size_t count = pieces->kind == VOD_SEGMENTS ? pieces->numbered : pieces->catalog->count;
    if (!VOD_RESERVE(self->unsent, self->room, count + 1, error))
        return false;
    memset(self->unsent + before, 0, (self->room - before) * sizeof *self->unsent);
    return true;
}

static void count_fetch(census *self, const vod_play *fetch, vod_piece piece) {
    vod_working_set *found = &self->found;
    const double rate = piece.bytes / (double)piece.length;
    const vod_time stop = fetch->start + vod_fetch_span(&self->fetches, fetch);
    const vod_time measured = VOD_MIN(stop, self->end) - VOD_MAX(fetch->start, self->warmup);
    const double bytes = rate * (double)VOD_MAX(measured, 0);
    double *unsent = &self->unsent[piece.number];
    if (*unsent == 0) {
        found->bytes += piece.bytes;
        found->largest_piece_bytes = VOD_MAX(found->largest_piece_bytes, piece.bytes);
        /* A cache serves from the moment of a miss, even what the run's end cuts off that. */
        const double cut = rate * (double)VOD_MAX(stop - self->end, 0);
        *unsent = 1 + (fetch->start < self->warmup ? 0 : VOD_MAX(piece.bytes - cut, 0));
    }
    const double sent = VOD_MIN(*unsent - 1, bytes);
    *unsent -= sent;
    found->unavoidable_bytes += sent;
    found->demand_bytes += bytes;
    found->observed_hit_bytes += fetch->observed_hit ? bytes : 0;
}

static void count_batch(census *self) {
    const vod_fetches *fetches = &self->fetches;
    vod_piece pieces[VOD_FETCHES_BATCH];
    for (size_t i = 0; i < fetches->count; i++) {
        pieces[i] = vod_piece_of(&fetches->pieces, &fetches->items[i]);
        VOD_PREFETCH(&self->unsent[pieces[i].number]);
    }
    for (size_t i = 0; i < fetches->count; i++)
        if (!vod_fetch_is_void(fetches, &fetches->items[i]))
            count_fetch(self, &fetches->items[i], pieces[i]);
}

bool vod_working_set_find(const vod_scenario *scenario, uint64_t seed, vod_working_set *found,
                          vod_error *error) {
    census self = {.warmup = scenario->settings.warmup, .end = scenario->settings.end};
    bool ok = vod_fetches_open(&self.fetches, scenario, seed, error);
    while (ok && (ok = vod_fetches_read(&self.fetches, error) && cover_pieces(&self, error)) &&
           self.fetches.count > 0)
        count_batch(&self);
    *found = self.found;
    vod_fetches_close(&self.fetches);
    free(self.unsent);
    return ok;
}
