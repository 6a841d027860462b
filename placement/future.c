#include "placement/future.h"

#include "model/plays/slicer.h"
#include "model/support/memory.h"

enum { BATCH = 256 };

typedef struct {
    vod_source source;
    vod_play_source *plays;
    const vod_services *services;
    vod_slicer slicer;
    vod_play batch[BATCH];
    vod_plays unread; /* of the batch */
    bool ended;
} future;

static bool refill(future *self, vod_error *error) {
    if (self->unread.count > 0 || self->ended)
        return true;
    self->unread.items = self->batch;
    const bool ok = self->plays->read(self->plays, self->batch, BATCH, &self->unread.count, error);
    self->ended = self->unread.count == 0;
    return ok;
}

static bool read_plays(vod_source *source, vod_request *requests, size_t room, size_t *count,
                       vod_error *error) {
    future *self = (future *)source;
    const vod_pieces *pieces = self->services->pieces;
    if (!refill(self, error))
        return false;
    for (*count = 0; *count < room && self->unread.count > 0; self->unread.count--) {
        vod_play play = *self->unread.items++;
        if (pieces && pieces->kind == VOD_SEGMENTS)
            play = vod_widen(play, pieces->videos, pieces->segment);
        if (pieces && self->services->shows_fetches)
            play.video = vod_piece_of(pieces, &play).number;
        requests[(*count)++] = (vod_request){play.start, play.watch, play.peer, play.video};
    }
    return true;
}

static bool read_segments(vod_source *source, vod_request *requests, size_t room, size_t *count,
                          vod_error *error) {
    future *self = (future *)source;
    size_t cut = 1;
    for (*count = 0; *count == 0 && cut > 0 && room > 0;) {
        vod_play fetches[BATCH];
        if (!refill(self, error) ||
            !vod_slicer_cut(&self->slicer, &self->unread, self->ended ? VOD_NEVER : -1, fetches,
                            VOD_MIN(room, BATCH), &cut, error))
            return false;
        for (const vod_play *at = fetches; at < fetches + cut; at++)
            if (at->watch > 0)
                requests[(*count)++] =
                    (vod_request){at->start, VOD_MIN(at->watch, self->slicer.pieces->segment),
                                  at->peer, at->piece};
    }
    return true;
}

static void close_future(vod_source *source) {
    future *self = (future *)source;
    self->plays->close(self->plays);
    free(self->slicer.ring);
    free(self);
}

vod_source *vod_future_requests(const vod_services *services, const struct vod_view *view,
                                vod_error *error) {
    future *self = vod_alloc(1, sizeof *self, error);
    if (!self || !services->open_future(services->context, view, &self->plays, error)) {
        free(self);
        return NULL;
    }
    const bool sliced =
        services->shows_fetches && services->pieces && services->pieces->kind == VOD_SEGMENTS;
    self->source = (vod_source){sliced ? read_segments : read_plays, close_future};
    self->services = services;
    self->slicer = (vod_slicer){services->pieces, services->end};
    return &self->source;
}
