#include "workloads/readers/trace/follow.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "workloads/ladder.h"
#include "workloads/readers/logs/extents.h"
#include "workloads/readers/logs/sessions.h"
#include "workloads/readers/requests/oracle_general.h"
#include "workloads/readers/requests/renditions.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/trace/length_warnings.h"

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
    vod_extents extents;
    vod_sessions sessions;
    vod_lengths_tally lengths;
    vod_landmark longest_watch;
    vod_renditions renditions;
    vod_ladder ladder; /* without rungs if there is none */
    vod_random rungs;
    XXH3_state_t *checksum;
    bool started;
    vod_time origin, now, max_gap, most_late;
    uint64_t late;
    vod_play *requests;
    size_t count, room;
};

static bool emit(void *context, const vod_play *request, vod_error *error) {
    vod_follower *follower = context;
    if (!VOD_RESERVE(follower->requests, follower->room, follower->count + 1, error))
        return false;
    follower->requests[follower->count++] = *request;
    return true;
}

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
    follower->lengths.videos = &follower->videos;
    follower->extents = vod_extents_start(options, &follower->videos, &follower->parser.objects);
    follower->sessions =
        (vod_sessions){&follower->parser,
                       false,
                       {&follower->parser.objects, &follower->videos, emit, follower,
                        (uint32_t)vod_params_integer(options, "follow-objects")}};
    const char *ladder = vod_params_text(options, "ladder");
    follower->rungs = vod_ladder_stream((uint64_t)vod_params_integer(options, "seed"));
    follower->checksum = XXH3_createState();
    if (((follower->checksum && XXH3_128bits_reset(follower->checksum) == XXH_OK) ||
         vod_no_memory(error)) &&
        vod_format_find(options, &format, error) &&
        (!format || format->syntax != VOD_SYNTAX_BINARY ||
         vod_misuse(error, "--follow reads text, and oracleGeneral is binary")) &&
        vod_row_parser_open(&follower->parser, options, listed, true, error) &&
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
    vod_extents_free(&follower->extents);
    vod_sessions_free(&follower->sessions);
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

const vod_catalog *vod_follower_pieces(const vod_follower *follower) {
    return follower->sessions.pieces.catalog;
}

static bool is_log(const vod_follower *follower) {
    return follower->table->laid_out && follower->table->layout.is_log;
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
    if (!has_room(follower, error) ||
        !vod_names_add(names, row->video.text, row->video.length, video, error) ||
        !vod_videos_cover(&follower->videos, error))
        return false;
    if (!is_log(follower))
        follower->videos.seen[*video] =
            (vod_video_facts){.length = row->length, .size_bytes = (double)row->size_bytes};
    vod_videos_measure(&follower->videos, *video, follower->catalog);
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

static bool take_viewing(vod_follower *follower, const vod_row *row, vod_play request,
                         vod_error *error) {
    if (row->watch > follower->longest_watch.time)
        follower->longest_watch =
            (vod_landmark){row->watch, follower->name, follower->table->row.line};
    if (request.peer == VOD_NEW_PEER)
        request.peer = follower->sessions.next_new_peer++;
    vod_lengths_cut(&follower->lengths, &request, follower->catalog->length[request.video]);
    return find_rendition(follower, *row, &request, error) && emit(follower, &request, error);
}

static bool take_fetch(vod_follower *follower, vod_logged_fetch fetch, const vod_play *request,
                       vod_error *error) {
    fetch.start = request->start;
    fetch.video = request->video;
    if (!vod_follower_pieces(follower) &&
        !vod_sessions_open(&follower->sessions, follower->options, error))
        return false;
    return (vod_extents_find(&follower->extents, &fetch, error) &&
            vod_sessions_add(&follower->sessions, fetch, error)) ||
           vod_table_locate(follower->table, error);
}

static bool take_row(vod_follower *follower, const vod_row *row, vod_error *error) {
    if (!follower->started) {
        follower->origin = follower->now = row->start;
        follower->sessions.next_new_peer =
            vod_layout_has_peers(&follower->table->layout) ? VOD_FIRST_UNNAMED_PEER : 0;
    }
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
    if (!find_video(follower, row, &request.video, error))
        return false;
    if (row->start < follower->now) {
        follower->late++;
        follower->most_late = VOD_MAX(follower->most_late, apart);
    }
    follower->now = VOD_MAX(follower->now, row->start);
    request.start = follower->now - follower->origin;
    return is_log(follower) ? take_fetch(follower, row->fetch, &request, error)
                            : take_viewing(follower, row, request, error);
}

/* The caches and the catalogue are made before the first row. */
static bool check_layout(const vod_follower *follower, vod_error *error) {
    const vod_layout *layout = &follower->table->layout;
    if (vod_layout_has(layout, VOD_ROLE_CACHE) && !follower->parser.peers.listed)
        return vod_misuse(error, "--follow cannot wait to learn the caches from the log; list them "
                                 "in a --topology file, each as its own peer: edge1,edge1");
    if (layout->is_log && follower->ladder.count > 0)
        return vod_misuse(error, "an access log names its own renditions; leave --ladder out");
    return vod_row_parser_check_peers(&follower->parser, layout, follower->name, error);
}

static bool take_rows(vod_follower *follower, vod_error *error) {
    vod_table *table = follower->table;
    if (table->laid_out && !check_layout(follower, error))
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
    const bool emitted =
        (ok && length > 0) || vod_sessions_finish(&follower->sessions, ok ? error : &later);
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
           (is_log(follower)
                ? vod_extents_describe(&follower->extents, notes, error) &&
                      vod_sessions_describe(&follower->sessions, notes, error)
                : vod_lengths_describe(&follower->lengths, follower->catalog, follower->options,
                                       &follower->longest_watch, "", notes, error)) &&
           vod_videos_describe(&follower->videos, notes, error) &&
           vod_renditions_describe(&follower->renditions, notes, error) &&
           VOD_NOTE_COUNTS(
               notes, error,
               {"rows_late", follower->late, "late rows, moved up to the latest time", lateness}) &&
           vod_checksum_put(follower->checksum, path ? path : follower->name, true,
                            &inputs->checksums, error);
}
