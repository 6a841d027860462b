/* What a reactive policy holds one at a time: whole videos, their segments, or the objects and
 * slices that an access log names. The policy knows each by a number, as if it were a video. */
#ifndef VODEMU_MODEL_PLAYS_PIECES_H
#define VODEMU_MODEL_PLAYS_PIECES_H

#include "model/catalog.h"
#include "model/plays/play.h"

typedef struct {
    uint32_t number;
    vod_video video;
    vod_time length;
    double bytes;
} vod_piece;

/* Holds a pointer into itself. */
typedef struct {
    enum { VOD_WHOLE_VIDEOS, VOD_SEGMENTS, VOD_LOGGED_PIECES } kind;
    const vod_catalog *videos;
    const vod_catalog *catalog; /* of the pieces; for segments, perhaps no more than a count */
    const double *popularity;   /* by piece, if known and listed */

    /* A video's segments are numbered in a row, when it is first played. */
    vod_time segment;
    uint32_t *first_plus_one; /* by video */
    uint32_t numbered;
    vod_catalog unlisted, *listed;
    double *listed_popularity;
} vod_pieces;

/* Pieces are `logged` unless that is NULL, else segments unless their length is 0. `popularity` is
 * by video, or NULL. Close them even when this fails. */
bool vod_pieces_open(vod_pieces *pieces, const vod_catalog *videos, const double *popularity,
                     const vod_catalog *logged, vod_time segment, vod_error *error);
/* Gives every segment its place in the catalogue, for policies that look there. */
bool vod_pieces_list(vod_pieces *pieces, const double *popularity, vod_error *error);
void vod_pieces_close(vod_pieces *pieces);

/* Numbers a video's segments, if they have no numbers yet. */
bool vod_pieces_number(vod_pieces *pieces, vod_video video, vod_error *error);

static inline uint64_t vod_segments_in(vod_time length, vod_time segment) {
    return length <= segment ? length > 0 : (uint64_t)((length + segment - 1) / segment);
}

/* A segment's place in its video, from 0. */
static inline uint32_t vod_segment_index(const vod_pieces *pieces, vod_video video,
                                         uint32_t number) {
    return number + 1 - pieces->first_plus_one[video];
}

/* The piece that a fetch asks for. A fetch of a segment has the `watch` that its viewing has left.
 */
static inline vod_piece vod_piece_of(const vod_pieces *pieces, const vod_play *fetch) {
    if (pieces->kind == VOD_SEGMENTS) {
        const vod_time length = fetch->watch < pieces->segment ? fetch->watch : pieces->segment;
        const vod_video like = pieces->videos->alike ? 0 : fetch->video;
        return (vod_piece){fetch->piece, fetch->video, length,
                           pieces->videos->size_bytes[like] * (double)length /
                               (double)pieces->videos->length[like]};
    }
    const uint32_t number = pieces->kind == VOD_WHOLE_VIDEOS ? fetch->video : fetch->piece;
    const uint32_t like = pieces->catalog->alike ? 0 : number;
    return (vod_piece){number, fetch->video, pieces->catalog->length[like],
                       pieces->catalog->size_bytes[like]};
}

/* The segment at `position` of a video that has its numbers, or else the whole video. */
vod_piece vod_piece_at(const vod_pieces *pieces, vod_video video, vod_time position);

#endif
