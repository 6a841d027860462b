#include "workloads/readers/trace/follow.h"

#include "model/catalog_build.h"
#include "model/support/memory.h"
#include "workloads/ladder.h"
#include "workloads/readers/requests/oracle_general.h"
#include "workloads/readers/requests/renditions.h"
#include "workloads/readers/requests/viewings.h"
#include "workloads/readers/rows/notation.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

struct vod_follower {
    const char *name;
    const vod_params *options;
    vod_row_parser parser;
    vod_videos videos; /* its names are the catalogue's */
    vod_catalog *catalog;
    vod_table *table;
    vod_viewings viewings;
    vod_renditions renditions;
    vod_ladder ladder; /* without rungs if there is none */
    vod_random rungs;
    XXH3_state_t *checksum;
    bool started;
    vod_time origin, now, max_gap, most_late;
    uint64_t new_peers, late, cut;
    vod_play *requests;
    size_t count, room;
};

static bool make_catalog(vod_follower *follower, vod_error *error) {
    const uint32_t spare = (uint32_t)vod_params_integer(follower->options, "follow-videos");
    if (spare == 0 && !follower->videos.has_file)
        return vod_misuse(error, "--follow-videos 0 needs a --catalog");
    follower->catalog = vod_videos_catalog(&follower->videos, spare, error);
    if (follower->catalog)
        follower->catalog->alike = false; /* places change as they are filled */
    return follower->catalog != NULL;
}

vod_follower *vod_follower_create(const char *name, const vod_params *options,
                                  const vod_topology *listed, vod_inputs *inputs,
                                  vod_error *error) {
    vod_follower *follower = vod_alloc(1, sizeof *follower, error);
    if (!follower)
        return NULL;
    follower->name = name;
    const vod_format *format = NULL;
    follower->options = options;
    follower->max_gap = vod_params_time(options, "max-gap");
    follower->viewings = (vod_viewings){vod_params_time(options, "viewing-gap"), &follower->videos};
    const char *ladder = vod_params_text(options, "ladder");
    follower->rungs = vod_ladder_stream((uint64_t)vod_params_integer(options, "seed"));
    follower->checksum = XXH3_createState();
    if (((follower->checksum && XXH3_128bits_reset(follower->checksum) == XXH_OK) ||
         vod_no_memory(error)) &&
        vod_format_find(options, &format, error) &&
        (!format || format->syntax != VOD_SYNTAX_BINARY ||
         vod_misuse(error, "--follow reads text, and oracleGeneral is binary")) &&
        vod_row_parser_open(&follower->parser, options, listed, error) &&
        vod_videos_open(&follower->videos, vod_params_text(options, "catalog"), options, inputs,
                        error) &&
        (!ladder || vod_ladder_parse(ladder, &follower->ladder, error)) &&
        make_catalog(follower, error) &&
        (follower->table = vod_table_create(follower->name, &vod_trace_schema, options,
                                            &follower->parser.passed, error)))
        return follower;
    vod_follower_free(follower);
    return NULL;
}

void vod_follower_free(vod_follower *follower) {
    if (!follower)
        return;
    vod_catalog_free(follower->catalog);
    vod_videos_free(&follower->videos);
    vod_viewings_free(&follower->viewings);
    vod_renditions_free(&follower->renditions);
    vod_table_free(follower->table);
    vod_row_parser_free(&follower->parser);
    XXH3_freeState(follower->checksum);
    free(follower->requests);
    free(follower);
}

const vod_catalog *vod_follower_catalog(const vod_follower *follower) {
    return follower->catalog;
}

static bool emit(vod_follower *follower, vod_play request, vod_error *error) {
    const vod_time length = follower->catalog->length[request.video];
    const bool named = vod_layout_has(&follower->table->layout, VOD_ROLE_PEER);
    if (!VOD_RESERVE(follower->requests, follower->room, follower->count + 1, error))
        return false;
    const vod_time watch = request.watch;
    vod_cut_to_length(&request, length);
    follower->cut += watch > request.watch && watch != VOD_NEVER;
    if (request.peer == VOD_NEW_PEER)
        request.peer = (named ? VOD_FIRST_UNNAMED_PEER : 0) + follower->new_peers++;
    follower->requests[follower->count++] = request;
    return true;
}

static bool emit_viewings(vod_follower *follower, bool end, vod_error *error) {
    for (vod_play viewing; vod_viewings_take(&follower->viewings, end, &viewing);)
        if (!emit(follower, viewing, error))
            return false;
    return true;
}

static bool has_room(const vod_follower *follower, vod_error *error) {
    if (vod_names_count(follower->videos.names) < follower->catalog->count)
        return true;
    vod_fail(error, "there is no room for more than %u videos; raise --follow-videos",
             follower->catalog->count);
    return vod_table_locate(follower->table, error);
}

/* Caches may hold a video from its first request on, so that row fixes its length for good. */
static bool find_video(vod_follower *follower, const vod_row *row, vod_video *video,
                       vod_error *error) {
    vod_names *names = follower->videos.names;
    *video = vod_names_find(names, row->video.text, row->video.length);
    if (*video != VOD_NONE)
        return true;
    const vod_video_facts facts = {
        .length = row->length,
        .size_bytes = follower->table->layout.is_log ? 0 : (double)row->size_bytes};
    if (!has_room(follower, error) ||
        !vod_names_add(names, row->video.text, row->video.length, video, error))
        return false;
    vod_videos_measure(&follower->videos, *video, &facts, follower->catalog);
    return true;
}

static bool find_rendition(vod_follower *follower, vod_row row, vod_play *request,
                           vod_error *error) {
    vod_renditions *renditions = &follower->renditions;
    if (follower->ladder.count > 0) {
        if (row.rendition.length > 0 || row.bits_per_second > 0)
            return vod_misuse(error, "the trace names its own renditions; leave --ladder out");
        const struct vod_rung *rung =
            &follower->ladder.rungs[vod_ladder_draw(&follower->ladder, &follower->rungs)];
        row.rendition = vod_cell_of(rung->name.text);
        row.bits_per_second = llround(8 * rung->bytes_per_second);
        row.size_bytes = 0;
    }
    const uint32_t known = renditions->names ? vod_names_count(renditions->names) : 0;
    return vod_renditions_find(renditions, &row, request, error) &&
           (request->piece == 0 || ((request->piece <= known || has_room(follower, error)) &&
                                    vod_renditions_place(renditions, follower->catalog,
                                                         follower->catalog, request, error)));
}

static bool take_row(vod_follower *follower, const vod_row *row, vod_error *error) {
    if (!follower->started)
        follower->origin = follower->now = row->start;
    follower->started = true;
    const vod_time apart = VOD_MAX(row->start - follower->now, follower->now - row->start);
    if (apart > follower->max_gap || row->start - follower->origin > VOD_TIME_MAX) {
        vod_fail(error,
                 "the time is %s from the row before, beyond --max-gap or 100 years in all, so it "
                 "looks like a stray timestamp",
                 vod_format_span(apart).text);
        return vod_table_reject(follower->table, error);
    }
    vod_play request = {0, row->watch < 0 ? VOD_NEVER : row->watch, row->peer,
                        .offset = row->offset};
    if (!find_video(follower, row, &request.video, error) ||
        !find_rendition(follower, *row, &request, error))
        return false;
    if (row->start < follower->now) {
        follower->late++;
        follower->most_late = VOD_MAX(follower->most_late, apart);
    }
    follower->now = VOD_MAX(follower->now, row->start);
    request.start = follower->now - follower->origin;
    if (!follower->table->layout.is_log)
        return emit(follower, request, error);
    request.watch = vod_piece_code(row);
    return vod_viewings_add(&follower->viewings, &request, error) &&
           emit_viewings(follower, false, error);
}

static bool take_rows(vod_follower *follower, vod_error *error) {
    vod_table *table = follower->table;
    if (table->laid_out && !vod_row_parser_check_peers(
                               &follower->parser, vod_layout_has(&table->layout, VOD_ROLE_PEER),
                               follower->name, error))
        return false;
    for (bool found = true; found;) {
        vod_row row;
        if (!vod_row_parser_next(&follower->parser, table, &row, &found, error) ||
            (found && !take_row(follower, &row, error)))
            return false;
    }
    return true;
}

static bool check_text(const vod_follower *follower, const char *bytes, size_t length,
                       vod_error *error) {
    return follower->table->row.at || length < 4 ||
           (memcmp(bytes, "\x1f\x8b", 2) != 0 && memcmp(bytes, "\x28\xb5\x2f\xfd", 4) != 0 &&
            !vod_is_oracle_general(bytes, length)) ||
           vod_fail(error, "%s is packed or binary, and --follow reads plain text", follower->name);
}

bool vod_follower_feed(vod_follower *follower, const char *bytes, size_t length,
                       const vod_play **requests, size_t *count, vod_error *error) {
    follower->count = 0;
    if (length > 0)
        XXH3_128bits_update(follower->checksum, bytes, length);
    const bool ok = check_text(follower, bytes, length, error) &&
                    vod_table_feed(follower->table, bytes, length, error) &&
                    take_rows(follower, error);
    vod_error later;
    const bool emitted = emit_viewings(follower, !ok || length == 0, ok ? error : &later);
    *requests = follower->requests;
    *count = follower->count;
    return ok && emitted;
}

bool vod_follower_origin(const vod_follower *follower, int64_t *unix_ns) {
    const bool real = follower->started && follower->origin >= VOD_EARLIEST_UNIX_TIME;
    *unix_ns = real ? follower->origin : 0;
    return real;
}

bool vod_follower_describe(const vod_follower *follower, vod_inputs *inputs, vod_error *error) {
    vod_notes *notes = &inputs->notes;
    const char *path = vod_params_text(follower->options, "trace");
    char lateness[96];
    snprintf(lateness, sizeof lateness, "; by %s at most",
             vod_format_span(follower->most_late).text);
    return (!follower->table->laid_out ||
            vod_table_describe(follower->table, "columns", notes, error)) &&
           vod_row_parser_describe(&follower->parser, notes, error) &&
           vod_viewings_describe(&follower->viewings, notes, error) &&
           vod_videos_describe(&follower->videos, notes, error) &&
           vod_renditions_describe(&follower->renditions, notes, error) &&
           VOD_NOTE_COUNTS(
               notes, error,
               {"rows_late", follower->late, "late rows, moved up to the latest time", lateness},
               {"watches_cut", follower->cut, "watches cut to their video's length"},
               {"viewings_open", follower->viewings.next - follower->viewings.first,
                "viewings not yet complete, left out"}) &&
           vod_checksum_put(follower->checksum, path ? path : follower->name, true,
                            &inputs->checksums, error);
}
