#include "workloads/readers/logs/pieces.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "workloads/readers/requests/row_parser.h"

#include <math.h>

/* A slice is at least a disk sector. A row may cover a terabyte of the usual ones. */
enum { SMALLEST_SLICE = 512, MOST_SLICES = 1 << 20 };

typedef struct vod_cut_object {
    int64_t unsliced_bytes; /* from its start, that are in pieces made before it was sliced */
    uint32_t first_piece;   /* the number plus one of the piece at its start */
} cut_object;

/* What is left to play of a fetch. */
typedef struct vod_reply {
    vod_play play;
    uint32_t object; /* or, in a free one, the number plus one of the next */
    int64_t position, body_bytes, header_bytes;
} reply;

bool vod_log_pieces_open(vod_log_pieces *pieces, const vod_params *options, vod_error *error) {
    vod_amount slice = {0};
    vod_parse_amount(vod_params_text(options, "slice"), &slice);
    if (slice.unit == VOD_AMOUNT_SHARE || slice.value < SMALLEST_SLICE)
        return vod_misuse(error, "--slice: give at least %d bytes, as in 1MiB", SMALLEST_SLICE);
    pieces->slice_bytes = llround(fmin(slice.value, VOD_LARGEST_OBJECT));
    vod_names *no_names = vod_names_create(error);
    pieces->catalog = no_names ? vod_catalog_create(pieces->places, no_names, 1, 1, error) : NULL;
    if (pieces->catalog)
        pieces->catalog->alike = false;
    return pieces->catalog && (pieces->keys = vod_names_create(error));
}

void vod_log_pieces_free(vod_log_pieces *pieces) {
    vod_catalog_free(pieces->catalog);
    vod_names_free(pieces->keys);
    free(pieces->keyed);
    free(pieces->cut);
    free(pieces->replies);
    vod_queue_free(&pieces->due);
}

static bool make_piece(vod_log_pieces *pieces, const reply *one, int64_t begin, vod_error *error) {
    const uint32_t piece = pieces->count;
    const vod_object *object = &pieces->objects->items[one->object];
    vod_catalog *catalog = pieces->catalog;
    if (pieces->places > 0 && piece >= pieces->places)
        return vod_fail(
            error, "there is no room for more than %u objects and slices; raise --follow-objects",
            pieces->places);
    if (piece == INT32_MAX)
        return vod_fail(error, "more than %d objects and slices; raise --slice", INT32_MAX);
    if (pieces->places == 0 &&
        !(VOD_RESERVE(catalog->length, pieces->length_room, (size_t)piece + 1, error) &&
          VOD_RESERVE(catalog->size_bytes, pieces->size_room, (size_t)piece + 1, error)))
        return false;
    const int64_t boundary = (begin / pieces->slice_bytes + 1) * pieces->slice_bytes;
    const int64_t end = object->sliced ? VOD_MIN(boundary, object->size_bytes) : object->size_bytes;
    if (!object->sliced)
        pieces->cut[one->object].unsliced_bytes = end;
    catalog->count = VOD_MAX(catalog->count, piece + 1);
    catalog->size_bytes[piece] = (double)(end - begin);
    catalog->length[piece] =
        vod_playing_time((double)(end - begin), vod_videos_rate(pieces->videos, one->play.video));
    return true;
}

static bool piece_from(vod_log_pieces *pieces, reply *one, int64_t begin, vod_error *error) {
    uint32_t *known = &pieces->cut[one->object].first_piece;
    if (begin > 0) {
        const int64_t key[] = {one->object, begin};
        const uint32_t count = vod_names_count(pieces->keys);
        uint32_t number = 0;
        if (!VOD_RESERVE(pieces->keyed, pieces->keyed_room, (size_t)count + 1, error) ||
            !vod_names_add(pieces->keys, (const char *)key, sizeof key, &number, error))
            return false;
        pieces->keyed[count] = 0;
        known = &pieces->keyed[number];
    }
    if (*known == 0 && !make_piece(pieces, one, begin, error))
        return false;
    *known = *known ? *known : ++pieces->count;
    one->play.piece = *known - 1;
    return true;
}

/* Finds the piece that holds the byte at `position`, and where it ends. */
static bool piece_around(vod_log_pieces *pieces, reply *one, int64_t position, int64_t *end,
                         vod_error *error) {
    const int64_t unsliced = pieces->cut[one->object].unsliced_bytes;
    const bool in_slice = pieces->objects->items[one->object].sliced && position >= unsliced;
    for (*end = in_slice ? VOD_MAX(unsliced, position - position % pieces->slice_bytes) : 0;
         *end <= position;) {
        if (!piece_from(pieces, one, *end, error))
            return false;
        *end += (int64_t)pieces->catalog->size_bytes[one->play.piece];
    }
    return true;
}

/* Headers are in no object, so they count as more of the pieces that the range covers. */
static bool play_next_piece(vod_log_pieces *pieces, reply *one, vod_error *error) {
    int64_t end = 0;
    if (!piece_around(pieces, one, one->position - (one->body_bytes == 0), &end, error))
        return false;
    const vod_time length = pieces->catalog->length[one->play.piece];
    const int64_t size = (int64_t)pieces->catalog->size_bytes[one->play.piece];
    const int64_t body = VOD_MIN(one->body_bytes, end - one->position),
                  header = VOD_MIN(one->header_bytes, size - body);
    one->play.watch = body + header == size
                          ? length
                          : llround((double)length * (double)(body + header) / (double)size);
    one->play.watch = VOD_MAX(VOD_MIN(one->play.watch, length), 1);
    if (one->play.watch > VOD_LATEST_TIME - one->play.start ||
        one->play.start - pieces->origin >= VOD_TIME_MAX - one->play.watch)
        return vod_fail(error, "the log lasts longer than the limit of 100 years; check its times, "
                               "the unit of its bytes and --bitrate");
    if (!pieces->sink(pieces->context, &one->play, error))
        return false;
    one->play.start += one->play.watch;
    one->play.continues = true;
    one->position += body;
    one->body_bytes -= body;
    one->header_bytes -= header;
    return true;
}

/* Plays a piece, and keeps the reply for later if it has more. */
static bool go_on(vod_log_pieces *pieces, reply one, vod_error *error) {
    if (!play_next_piece(pieces, &one, error))
        return false;
    if (one.body_bytes + one.header_bytes == 0)
        return true;
    if (!VOD_RESERVE(pieces->replies, pieces->reply_room, pieces->reply_count + 1, error))
        return false;
    const uint32_t number =
        pieces->free_reply ? pieces->free_reply - 1 : (uint32_t)pieces->reply_count++;
    pieces->free_reply = pieces->free_reply ? pieces->replies[number].object : 0;
    pieces->replies[number] = one;
    return vod_queue_push(&pieces->due, (vod_event){one.play.start - pieces->origin, number},
                          error);
}

static bool play_until(vod_log_pieces *pieces, vod_time since_origin, vod_error *error) {
    for (vod_event due; vod_queue_pop(&pieces->due, since_origin, &due);) {
        const reply one = pieces->replies[due.item];
        pieces->replies[due.item].object = pieces->free_reply;
        pieces->free_reply = due.item + 1;
        if (!go_on(pieces, one, error))
            return false;
    }
    return true;
}

void vod_log_pieces_expect(const vod_log_pieces *pieces, uint32_t later, uint32_t soon) {
    VOD_PREFETCH(&pieces->objects->items[later]);
    if (later < pieces->cut_count)
        VOD_PREFETCH(&pieces->cut[later]);
    if (soon < pieces->cut_count && pieces->cut[soon].first_piece) {
        VOD_PREFETCH(&pieces->catalog->length[pieces->cut[soon].first_piece - 1]);
        VOD_PREFETCH(&pieces->catalog->size_bytes[pieces->cut[soon].first_piece - 1]);
    }
}

bool vod_log_pieces_add(vod_log_pieces *pieces, const vod_logged_fetch *fetch, bool continues,
                        vod_error *error) {
    if (!pieces->started)
        pieces->origin = fetch->start;
    pieces->started = true;
    if (!VOD_RESERVE(pieces->cut, pieces->cut_room, (size_t)fetch->object + 1, error))
        return false;
    while (pieces->cut_count <= fetch->object)
        pieces->cut[pieces->cut_count++] = (cut_object){0};
    if (pieces->objects->items[fetch->object].sliced &&
        fetch->sent_bytes / pieces->slice_bytes > MOST_SLICES)
        return vod_misuse(error, "a reply of %s is over the limit of %d slices; raise --slice",
                          vod_format_bytes((double)fetch->sent_bytes).text, MOST_SLICES);
    const reply one = {{.start = fetch->start,
                        .peer = fetch->peer,
                        .video = fetch->video,
                        .continues = continues,
                        .observed_hit = fetch->hit},
                       fetch->object,
                       VOD_MAX(fetch->first_byte, 0),
                       fetch->sent_bytes - fetch->header_bytes,
                       fetch->header_bytes};
    return play_until(pieces, fetch->start - pieces->origin, error) && go_on(pieces, one, error);
}

bool vod_log_pieces_finish(vod_log_pieces *pieces, vod_error *error) {
    return play_until(pieces, VOD_NEVER, error);
}
