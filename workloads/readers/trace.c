#include "workloads/readers/trace.h"

#include "model/catalog_build.h"
#include "model/support/memory.h"
#include "workloads/readers/doubts.h"
#include "workloads/readers/order.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LOOK_AHEAD = 16 };

typedef struct {
    vod_workload workload;
    vod_catalog *catalog;
    vod_spool requests; /* with the files' own times, and watches not yet cut */
    vod_time origin;
    vod_peer first_new_peer;
    vod_names *peer_ids, *peer_keys;
} trace;

typedef struct {
    vod_play_source source;
    const trace *trace;
    vod_peer next_new_peer;
    vod_spool_cursor cursor;
} replay;

static bool read_replay(vod_play_source *source, vod_play *requests, size_t room, size_t *count,
                        vod_error *error) {
    replay *self = (replay *)source;
    if (!vod_spool_read(&self->cursor, requests, room, count, error))
        return false;
    const vod_time origin = self->trace->origin, *lengths = self->trace->catalog->length;
    const vod_video video_mask = self->trace->catalog->alike ? 0 : UINT32_MAX;
    vod_peer new_peer = self->next_new_peer;
    for (vod_play *request = requests, *end = requests + *count; request < end; request++) {
        const bool is_new = request->peer == VOD_NEW_PEER;
        request->start -= origin;
        request->watch = VOD_MIN(request->watch, lengths[request->video & video_mask]);
        request->peer = is_new ? new_peer : request->peer;
        new_peer += is_new;
    }
    self->next_new_peer = new_peer;
    for (; *count > 0 && requests[*count - 1].start > self->trace->workload.end; --*count)
        self->cursor.block = SIZE_MAX;
    return true;
}

static void close_replay(vod_play_source *source) {
    free(source);
}

static bool open_replay(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                        vod_error *error) {
    (void)seed;
    replay *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    self->source = (vod_play_source){read_replay, close_replay};
    self->trace = (const trace *)workload;
    self->next_new_peer = self->trace->first_new_peer;
    vod_spool_from(&self->cursor, &self->trace->requests, 0);
    *source = &self->source;
    return true;
}

static void destroy(vod_workload *workload) {
    trace *self = (trace *)workload;
    vod_catalog_free(self->catalog);
    vod_spool_free(&self->requests);
    vod_names_free(self->peer_ids);
    vod_names_free(self->peer_keys);
    free(self);
}

const char *vod_trace_peer_id(const vod_workload *workload, vod_peer peer) {
    const trace *self = (const trace *)workload;
    if (!self->peer_keys || peer >> 63 == 0)
        return NULL;
    char key[24];
    const int length = snprintf(key, sizeof key, "%" PRIu64, peer);
    const uint32_t number = vod_names_find(self->peer_keys, key, (size_t)length);
    return number == VOD_NONE ? NULL : vod_names_text(self->peer_ids, number);
}

typedef struct {
    const trace *trace;
    vod_time duration, end;
    uint64_t cut, zero, after_end;
} survey;

static bool survey_block(void *context, vod_play *requests, size_t count, vod_error *error) {
    (void)error;
    survey *found = context;
    const vod_time *lengths = found->trace->catalog->length;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            VOD_PREFETCH(&lengths[requests[i + LOOK_AHEAD].video]);
        const vod_time start = requests[i].start - found->trace->origin;
        const vod_time watch = requests[i].watch, length = lengths[requests[i].video];
        const bool replayed = start <= found->duration;
        found->after_end += !replayed;
        found->cut += replayed && watch > length && watch != VOD_NEVER;
        found->zero += replayed && watch == 0;
        found->end = VOD_MAX(found->end, start + VOD_MIN(watch, length));
    }
    return true;
}

static bool find_end(trace *self, const vod_intake *intake, vod_error *error) {
    const vod_time duration = vod_params_time(intake->options, "duration");
    const vod_time span = self->requests.last_start - self->origin;
    vod_notes *notes = &intake->inputs->notes;
    survey found = {self, duration > 0 ? duration : VOD_NEVER};
    if (span <= VOD_TIME_MAX && !intake->any_watches && self->catalog->alike && duration == 0)
        found.end = span + self->catalog->length[0];
    else if (span <= VOD_TIME_MAX && !vod_spool_visit(&self->requests, survey_block, &found, error))
        return false;
    if (span > VOD_TIME_MAX || found.end > VOD_TIME_MAX)
        return vod_fail(
            error,
            "the trace, from %s:%" PRIu64 " to the end of %s:%" PRIu64
            ", lasts longer than the limit of 100 years; check those rows and the units",
            intake->earliest.name, intake->earliest.line, intake->latest.name, intake->latest.line);
    self->workload.end = duration > 0 ? duration : found.end;
    if (duration - found.end > duration / 10 &&
        !vod_notes_printf(notes, "duration_past_end", NAN, error,
                          "warning: the trace ends after %s, so the rest of --duration is idle and "
                          "lowers every mean load",
                          vod_format_span(found.end).text))
        return false;
    return vod_note_count(notes, "watches_cut", found.cut, "watches cut to their video's length",
                          "", error) &&
           vod_note_count(notes, "watches_zero", found.zero, "requests that watch nothing", "",
                          error) &&
           vod_note_count(notes, "requests_after_end", found.after_end,
                          "requests after --duration, left out", "", error);
}

static bool refuse_empty(const vod_intake *intake, vod_error *error) {
    vod_notes notes = {0};
    if (vod_rows_describe(&intake->rows, &notes, error)) {
        vod_fail(error, "%s holds no requests",
                 vod_params_given(intake->options, "trace") == 1 ? intake->name : "the trace");
        for (size_t i = 0; i < notes.count; i++)
            vod_fail(error, "%s; %s", error->message, notes.items[i].text);
    }
    vod_notes_free(&notes);
    return false;
}

static bool read_files(vod_intake *intake, vod_error *error) {
    const vod_params *options = intake->options;
    const size_t count = vod_params_given(options, "trace");
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < i; j++)
            if (strcmp(vod_params_item(options, "trace", i),
                       vod_params_item(options, "trace", j)) == 0)
                return vod_misuse(error, "the trace '%s' is given twice",
                                  vod_params_item(options, "trace", i));
    for (size_t i = 0; i < count; i++)
        if (!vod_intake_file(intake, vod_params_item(options, "trace", i), error))
            return false;
    return intake->requests.count + intake->pieces.count > 0 || refuse_empty(intake, error);
}

static bool note_absent(vod_notes *notes, bool present, const char *name, const char *text,
                        vod_error *error) {
    return present || vod_notes_put(notes, name, NAN, text, error);
}

static bool finish(trace *self, vod_intake *intake, vod_error *error) {
    vod_notes *notes = &intake->inputs->notes;
    self->requests = intake->requests;
    self->peer_ids = intake->rows.peer_ids;
    self->peer_keys = intake->rows.peer_keys;
    intake->requests = (vod_spool){0};
    intake->rows.peer_ids = intake->rows.peer_keys = NULL;
    self->first_new_peer = intake->any_peers ? VOD_FIRST_UNNAMED_PEER : 0;
    self->catalog = vod_videos_catalog(&intake->videos, error);
    if (!self->catalog || !vod_spool_start_at(&self->requests, 0, &self->origin, error))
        return false;
    self->workload.catalog = self->catalog;
    self->workload.has_origin = self->origin >= VOD_EARLIEST_UNIX_TIME;
    self->workload.origin_unix_ns = self->workload.has_origin ? self->origin : 0;
    return note_absent(notes, intake->any_peers, "no_peer_column",
                       "no peer column: each request is a new peer", error) &&
           note_absent(notes, intake->any_watches, "no_watch_column",
                       "no watch column: each request watches the whole video", error) &&
           vod_videos_describe(&intake->videos, notes, error) && find_end(self, intake, error) &&
           vod_doubt_units(intake, &self->requests, self->catalog, error);
}

vod_workload *vod_trace_load_with(const vod_params *options, vod_trace_settings settings,
                                  vod_inputs *inputs, vod_error *error) {
    trace *self = vod_alloc(1, sizeof *self, error);
    vod_intake *intake = self ? vod_alloc(1, sizeof *intake, error) : NULL;
    if (!intake) {
        free(self);
        return NULL;
    }
    self->workload = (vod_workload){.open = open_replay, .destroy = destroy};
    intake->options = options;
    intake->inputs = inputs;
    intake->requests.memory_limit = intake->pieces.memory_limit = settings.memory_bytes;
    vod_rows *rows = &intake->rows;
    const bool ok = vod_rows_open(rows, options, settings.listed, error) &&
                    (!settings.keeps_peer_ids || ((rows->peer_ids = vod_names_create(error)) &&
                                                  (rows->peer_keys = vod_names_create(error)))) &&
                    vod_videos_open(&intake->videos, vod_params_text(options, "catalog"), options,
                                    inputs, error) &&
                    read_files(intake, error) && vod_rows_describe(rows, &inputs->notes, error) &&
                    vod_intake_order(intake, error) && finish(self, intake, error);
    vod_rows_free(rows);
    vod_videos_free(&intake->videos);
    vod_spool_free(&intake->requests);
    vod_spool_free(&intake->pieces);
    vod_buffer_free(&intake->layout);
    vod_buffer_free(&intake->unit_advice);
    free(intake);
    if (!ok)
        destroy(&self->workload);
    return ok ? &self->workload : NULL;
}

vod_workload *vod_trace_load(const vod_params *options, const vod_topology *listed,
                             vod_inputs *inputs, vod_error *error) {
    return vod_trace_load_with(options, (vod_trace_settings){listed, false, VOD_TRACE_MEMORY},
                               inputs, error);
}
