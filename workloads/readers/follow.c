#include "workloads/readers/follow.h"

#include "model/catalog_build.h"
#include "model/memory.h"
#include "workloads/readers/intake.h"
#include "workloads/readers/viewings.h"

#include <stdio.h>
#include <string.h>

struct vod_follower {
    char *name;
    const vod_params *options;
    vod_rows rows;
    vod_videos videos; /* its names are the catalogue's */
    vod_catalog *catalog;
    vod_table *table;
    vod_viewings viewings;
    XXH3_state_t *checksum;
    bool fed, started;
    vod_time origin, now, max_gap, most_late;
    uint64_t new_peers, late, cut;
    vod_request *requests;
    size_t count, room;
};

static bool make_catalog(vod_follower *self, vod_error *error) {
    vod_videos *videos = &self->videos;
    const uint32_t listed = vod_names_count(videos->names);
    const int64_t places = listed + vod_params_integer(self->options, "follow-videos");
    if (places == 0)
        return vod_misuse(error, "--follow-videos 0 needs a --catalog");
    self->catalog =
        vod_catalog_create((uint32_t)places, videos->names, videos->usual_length,
                           vod_seconds(videos->usual_length) * videos->bytes_per_second, error);
    if (!self->catalog) {
        videos->names = NULL;
        return false;
    }
    self->catalog->alike = false; /* places change as they are filled */
    for (vod_video video = 0; video < listed; video++)
        vod_videos_settle(videos, video, &(vod_video_facts){0}, self->catalog);
    return true;
}

vod_follower *vod_follower_create(const char *name, const vod_params *options,
                                  const vod_topology *listed, vod_inputs *inputs,
                                  vod_error *error) {
    vod_follower *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    self->options = options;
    self->max_gap = vod_params_time(options, "max-gap");
    self->viewings = (vod_viewings){vod_params_time(options, "viewing-gap"), &self->videos};
    self->checksum = XXH3_createState();
    if (((self->checksum && XXH3_128bits_reset(self->checksum) == XXH_OK) ||
         vod_no_memory(error)) &&
        (vod_format_chosen(options) != VOD_FORMAT_ORACLE_GENERAL ||
         vod_misuse(error, "--follow reads text, and oracleGeneral is binary")) &&
        (self->name = vod_strdup(name, error)) &&
        vod_rows_open(&self->rows, options, listed, error) &&
        vod_videos_open(&self->videos, vod_params_text(options, "catalog"), options, inputs,
                        error) &&
        make_catalog(self, error) &&
        (self->table =
             vod_table_create(self->name, &vod_trace_schema, options, &self->rows.passed, error))) {
        self->table->eager = true;
        return self;
    }
    vod_follower_free(self);
    return NULL;
}

void vod_follower_free(vod_follower *self) {
    if (!self)
        return;
    if (self->catalog)
        self->videos.names = NULL;
    vod_catalog_free(self->catalog);
    vod_videos_free(&self->videos);
    vod_viewings_free(&self->viewings);
    vod_table_free(self->table);
    vod_rows_free(&self->rows);
    XXH3_freeState(self->checksum);
    free(self->requests);
    free(self->name);
    free(self);
}

const vod_catalog *vod_follower_catalog(const vod_follower *self) {
    return self->catalog;
}

static bool emit(vod_follower *self, vod_request request, vod_error *error) {
    const vod_time length = self->catalog->length[request.video];
    const bool named = vod_layout_has(&self->table->layout, VOD_ROLE_PEER);
    if (!VOD_RESERVE(self->requests, self->room, self->count + 1, error))
        return false;
    self->cut += request.watch > length && request.watch != VOD_NEVER;
    request.watch = VOD_MIN(request.watch, length);
    if (request.peer == VOD_NEW_PEER)
        request.peer = (named ? VOD_FIRST_UNNAMED_PEER : 0) + self->new_peers++;
    self->requests[self->count++] = request;
    return true;
}

static bool emit_viewings(vod_follower *self, bool end, vod_error *error) {
    for (vod_request viewing; vod_viewings_take(&self->viewings, end, &viewing);)
        if (!emit(self, viewing, error))
            return false;
    return true;
}

/* Caches may hold a video from its first request on, so that row fixes its length for good. */
static bool find_video(vod_follower *self, const vod_row *row, vod_video *video, vod_error *error) {
    vod_names *names = self->videos.names;
    *video = vod_names_find(names, row->video.text, row->video.length);
    if (*video != VOD_NONE)
        return true;
    if (vod_names_count(names) == self->catalog->count) {
        vod_fail(error, "there is no room for more than %u videos; raise --follow-videos",
                 self->catalog->count);
        return vod_table_locate(self->table, error);
    }
    const vod_video_facts facts = {.length = row->length,
                                   .size_bytes =
                                       self->table->layout.is_log ? 0 : (double)row->size_bytes};
    if (!vod_names_add(names, row->video.text, row->video.length, video, error))
        return false;
    vod_videos_settle(&self->videos, *video, &facts, self->catalog);
    return true;
}

static bool take_row(vod_follower *self, const vod_row *row, vod_error *error) {
    if (!self->started)
        self->origin = self->now = row->start;
    self->started = true;
    const vod_time apart = VOD_MAX(row->start - self->now, self->now - row->start);
    if (apart > self->max_gap || row->start - self->origin > VOD_TIME_MAX) {
        vod_fail(error,
                 "the time is %s from the row before, beyond --max-gap or 100 years in all, so it "
                 "looks like a stray timestamp",
                 vod_format_span(apart).text);
        return vod_table_reject(self->table, error);
    }
    vod_request request = {0, row->watch < 0 ? VOD_NEVER : row->watch, row->peer};
    if (!find_video(self, row, &request.video, error))
        return false;
    if (row->start < self->now) {
        self->late++;
        self->most_late = VOD_MAX(self->most_late, apart);
    }
    self->now = VOD_MAX(self->now, row->start);
    request.start = self->now - self->origin;
    if (!self->table->layout.is_log)
        return emit(self, request, error);
    request.watch = vod_piece_code(row);
    return vod_viewings_add(&self->viewings, &request, error) && emit_viewings(self, false, error);
}

static bool take_rows(vod_follower *self, vod_error *error) {
    vod_table *table = self->table;
    if (table->laid_out &&
        !vod_rows_check_peers(&self->rows, vod_layout_has(&table->layout, VOD_ROLE_PEER),
                              self->name, error))
        return false;
    for (bool found = true; found;) {
        vod_row row;
        if (!vod_rows_next(&self->rows, table, &row, &found, error) ||
            (found && !take_row(self, &row, error)))
            return false;
    }
    return true;
}

static bool check_text(vod_follower *self, const char *bytes, size_t length, vod_error *error) {
    const bool first = !self->fed;
    self->fed = true;
    return !first || length < 4 ||
           (memcmp(bytes, "\x1f\x8b", 2) != 0 && memcmp(bytes, "\x28\xb5\x2f\xfd", 4) != 0 &&
            !vod_is_oracle_general(bytes, length)) ||
           vod_fail(error, "%s is packed or binary, and --follow reads plain text", self->name);
}

bool vod_follower_feed(vod_follower *self, const char *bytes, size_t length,
                       const vod_request **requests, size_t *count, vod_error *error) {
    self->count = 0;
    if (length > 0)
        XXH3_128bits_update(self->checksum, bytes, length);
    const bool ok = check_text(self, bytes, length, error) &&
                    vod_table_feed(self->table, bytes, length, error) && take_rows(self, error);
    vod_error later;
    const bool emitted = emit_viewings(self, !ok || length == 0, ok ? error : &later);
    *requests = self->requests;
    *count = self->count;
    return ok && emitted;
}

bool vod_follower_origin(const vod_follower *self, int64_t *unix_ns) {
    const bool real = self->started && self->origin >= VOD_EARLIEST_UNIX_TIME;
    *unix_ns = real ? self->origin : 0;
    return real;
}

bool vod_follower_describe(const vod_follower *self, vod_inputs *inputs, vod_error *error) {
    vod_notes *notes = &inputs->notes;
    const char *path = vod_params_text(self->options, "trace");
    char lateness[96];
    snprintf(lateness, sizeof lateness, "; by %s at most", vod_format_span(self->most_late).text);
    return (!self->table->laid_out || vod_rows_describe_layout(self->table, 1, notes, error)) &&
           vod_rows_describe(&self->rows, notes, error) &&
           vod_viewings_describe(&self->viewings, notes, error) &&
           vod_videos_describe(&self->videos, notes, error) &&
           vod_note_count(notes, "rows_late", self->late, "late rows, moved up to the latest time",
                          lateness, error) &&
           vod_note_count(notes, "watches_cut", self->cut, "watches cut to their video's length",
                          "", error) &&
           vod_note_count(notes, "viewings_open", self->viewings.next - self->viewings.first,
                          "viewings not yet complete, left out", "", error) &&
           vod_checksum_put(self->checksum, path ? path : self->name, true, &inputs->checksums,
                            error);
}
