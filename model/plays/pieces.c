#include "model/plays/pieces.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "model/system/catalog_build.h"

/* The places in a list of segments, when a followed log's videos are still to come. */
enum { FOLLOWED_SEGMENTS = 1 << 22 };
/* At about 60 bytes each, a list of so many takes 6 GB for every policy that runs. */
enum { MOST_LISTED_SEGMENTS = 100000000 };

static uint32_t count_segments(const vod_catalog *videos, vod_time segment) {
    uint64_t count = 0;
    if (vod_catalog_is_growing(videos))
        return VOD_NONE - 1;
    for (vod_video video = 0; video < videos->count && count < VOD_NONE; video++)
        count += vod_segments_in(videos->length[video], segment);
    return (uint32_t)VOD_MIN(count, VOD_NONE - 1);
}

bool vod_pieces_open(vod_pieces *pieces, const vod_catalog *videos, const double *popularity,
                     const vod_catalog *logged, vod_time segment, vod_error *error) {
    if (logged || segment == 0) {
        *pieces = logged ? (vod_pieces){VOD_LOGGED_PIECES, videos, logged}
                         : (vod_pieces){VOD_WHOLE_VIDEOS, videos, videos, popularity};
        return true;
    }
    *pieces = (vod_pieces){VOD_SEGMENTS,
                           videos,
                           &pieces->unlisted,
                           .segment = segment,
                           .first_plus_one = vod_alloc(videos->count, sizeof(uint32_t), error),
                           .unlisted = {.count = count_segments(videos, segment)}};
    return pieces->first_plus_one != NULL;
}

void vod_pieces_close(vod_pieces *pieces) {
    free(pieces->first_plus_one);
    free(pieces->listed_popularity);
    vod_catalog_free(pieces->listed);
}

vod_piece vod_piece_at(const vod_pieces *pieces, vod_video video, vod_time position) {
    vod_play rest = {.watch = pieces->videos->length[video] - position, .video = video};
    if (pieces->kind == VOD_SEGMENTS)
        rest.piece = pieces->first_plus_one[video] - 1 + (uint32_t)(position / pieces->segment);
    return vod_piece_of(pieces, &rest);
}

static bool list_segments(vod_pieces *pieces, vod_video video, vod_error *error) {
    vod_buffer name = {0};
    bool ok = true;
    for (vod_time at = 0; ok && at < pieces->videos->length[video]; at += pieces->segment) {
        const vod_piece piece = vod_piece_at(pieces, video, at);
        uint32_t number = 0;
        pieces->listed->length[piece.number] = piece.length;
        pieces->listed->size_bytes[piece.number] = piece.bytes;
        vod_buffer_clear(&name);
        vod_buffer_printf(&name, "%s#%u", vod_catalog_name(pieces->videos, video),
                          vod_segment_index(pieces, video, piece.number));
        ok = vod_buffer_check(&name, error) &&
             vod_names_add(pieces->listed->names, name.bytes, name.length, &number, error);
    }
    vod_buffer_free(&name);
    return ok;
}

bool vod_pieces_number(vod_pieces *pieces, vod_video video, vod_error *error) {
    if (pieces->kind != VOD_SEGMENTS || pieces->first_plus_one[video])
        return true;
    const uint64_t count = vod_segments_in(pieces->videos->length[video], pieces->segment);
    if (count > pieces->catalog->count - pieces->numbered)
        return vod_fail(error,
                        "the videos have more segments than the limit of %s; raise --segment",
                        vod_format_grouped(pieces->catalog->count, 0).text);
    pieces->first_plus_one[video] = pieces->numbered + 1;
    pieces->numbered += (uint32_t)count;
    return !pieces->listed || list_segments(pieces, video, error);
}

/* A viewing of a whole video fetches each of its segments once. */
static bool list_popularity(vod_pieces *pieces, const double *popularity, vod_error *error) {
    double *shares = pieces->listed_popularity = vod_alloc(pieces->numbered, sizeof *shares, error);
    double sum = 0;
    for (vod_video video = 0; shares && video < pieces->videos->count; video++)
        for (uint64_t i = vod_segments_in(pieces->videos->length[video], pieces->segment); i-- > 0;)
            sum += shares[pieces->first_plus_one[video] - 1 + i] = popularity[video];
    for (uint32_t number = 0; shares && number < pieces->numbered; number++)
        shares[number] /= sum;
    pieces->popularity = shares;
    return shares != NULL;
}

bool vod_pieces_list(vod_pieces *pieces, const double *popularity, vod_error *error) {
    if (pieces->kind != VOD_SEGMENTS || pieces->listed)
        return true;
    const bool growing = vod_catalog_is_growing(pieces->videos);
    if (!growing && pieces->unlisted.count > MOST_LISTED_SEGMENTS)
        return vod_misuse(error, "the videos have more than the limit of %s; raise --segment",
                          vod_format_grouped(MOST_LISTED_SEGMENTS, 0).text);
    vod_names *names = vod_names_create(error);
    pieces->catalog = pieces->listed =
        names ? vod_catalog_create(growing ? FOLLOWED_SEGMENTS : pieces->unlisted.count, names,
                                   pieces->segment, 1, error)
              : NULL;
    if (!pieces->listed)
        return false;
    pieces->listed->alike = false;
    for (vod_video video = 0; !growing && video < pieces->videos->count; video++)
        if (!vod_pieces_number(pieces, video, error))
            return false;
    return !popularity || list_popularity(pieces, popularity, error);
}
