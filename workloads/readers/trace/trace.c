#include "workloads/readers/trace/trace.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "workloads/readers/requests/shares.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/trace/order.h"
#include "workloads/readers/trace/rendition_split.h"
#include "workloads/readers/trace/sort.h"
#include "workloads/readers/trace/unit_warnings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

const vod_param vod_trace_options[] = {
    {"trace", VOD_PARAM_FILE, NULL,
     "the requests: plain, gzip or zstd, and - is standard input; repeats, for one trace in parts",
     .repeats = true},
    {"trace-format", VOD_PARAM_TEXT, "auto",
     "the trace's format, if its content misleads; 'vodemu trace formats' lists them",
     .choices = "NAME"},
    {"log-format", VOD_PARAM_TEXT, NULL,
     "the nginx log_format or Apache LogFormat that wrote the log, pasted as it is",
     .choices = "TEXT"},
    {"columns", VOD_PARAM_TEXT, NULL,
     "the columns to read, by name or number, with units: time=ts:ms,peer=user,video=2,watch=... "
     "(default: found from the header; without time and video, it adds to those)",
     .choices = "ROLE=COLUMN[:UNIT],..."},
    {"catalog-columns", VOD_PARAM_TEXT, NULL, "the same for --catalog: video=id,length=runtime:min",
     .choices = "ROLE=COLUMN[:UNIT],..."},
    {"ignore-size", VOD_PARAM_FLAG, "false",
     "every video lasts --video-length, whatever the files say"},
    {"skip-bad-rows", VOD_PARAM_FLAG, "false", "skip and count malformed rows instead of stopping"},
    {"separator", VOD_PARAM_CHOICE, "auto", "what stands between a trace's fields",
     .choices = "auto|comma|semicolon|tab|space|pipe|::"},
    {"decimal", VOD_PARAM_CHOICE, "auto", "the decimal mark, in columns that do not show theirs",
     .choices = "auto|point|comma"},
    {"date-order", VOD_PARAM_CHOICE, "auto",
     "whether 01/02/24 has the day, the month or the year first", .choices = "auto|dmy|mdy|ymd"},
    {"encoding", VOD_PARAM_TEXT, "auto", "of files without a byte-order mark, as iconv names it",
     .choices = "NAME"},
    {"video-pattern", VOD_PARAM_TEXT, NULL,
     "takes the video from a URL: the first group of an extended regular expression, such as "
     "'^/vod/([^/]+)/'",
     .choices = "REGEX"},
    {"url-query", VOD_PARAM_TEXT, "auto",
     "the parameters of a URL's query that tell objects apart: all, none, a list, or auto for all "
     "but the usual tokens",
     .choices = "NAME,..."},
    {"url-host", VOD_PARAM_CHOICE, "auto",
     "whether a path is another object on each host; auto takes it so, and warns if that matters",
     .choices = "auto|keep|ignore"},
    {"session-param", VOD_PARAM_TEXT, NULL,
     "the parameter of a URL's query that names the viewer's session", .choices = "NAME"},
    {"log-caches", VOD_PARAM_FLAG, "false",
     "if a column of the log says which cache served each row, send the row there"},
    {"slice", VOD_PARAM_AMOUNT, "1MiB",
     "the pieces that caches hold of an object that is fetched by range", .choices = "BYTES"},
    {"max-watch", VOD_PARAM_DURATION, NULL,
     "a longer watch is cut to this, as for a player left open", .min = 1e-9},
    {"viewing-gap", VOD_PARAM_DURATION, "2m",
     "the longest pause between the segment or range requests of one viewing"},
    {"max-gap", VOD_PARAM_DURATION, "365d",
     "a lone timestamp further than this from the rest is a stray", .min = 1},
    {"follow-videos", VOD_PARAM_INTEGER, "100000",
     "with --follow, room for videos that --catalog does not list", .min = 0, .max = 1e9},
    {"follow-objects", VOD_PARAM_INTEGER, "1000000",
     "with --follow, room for the objects and slices of an access log", .min = 1, .max = 1e9},
    {0}};

enum { LOOK_AHEAD = 16 };

typedef struct {
    vod_workload workload;
    vod_catalog *catalog, *pieces;
    vod_topology *topology;
    vod_spool requests; /* with the files' own times, and watches not yet cut */
    vod_time origin;
    vod_peer first_new_peer;
    vod_names *peer_ids, *peer_keys;
    vod_trace_traits traits;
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
        vod_cut_to_length(request, lengths[request->video & video_mask]);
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
    vod_catalog_free(self->pieces);
    vod_topology_free(self->topology);
    vod_spool_free(&self->requests);
    vod_names_free(self->peer_ids);
    vod_names_free(self->peer_keys);
    free(self);
}

const char *vod_trace_peer_id(const vod_workload *workload, vod_peer peer) {
    const trace *self = (const trace *)workload;
    vod_word key;
    const char *id = peer >> 63 ? vod_peer_id(self->peer_ids, self->peer_keys, peer, &key) : NULL;
    return id == key.text ? NULL : id;
}

vod_trace_traits vod_trace_traits_of(const vod_workload *workload) {
    return ((const trace *)workload)->traits;
}

typedef struct {
    const trace *trace;
    vod_time duration, end;
    uint64_t after_end;
    bool sums_sizes;
    double whole_bytes; /* of the videos, once for each request */
    vod_lengths_tally lengths;
} survey;

static bool survey_block(void *context, vod_play *requests, size_t count, vod_error *error) {
    (void)error;
    survey *found = context;
    const vod_time *lengths = found->trace->catalog->length;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            VOD_PREFETCH(&lengths[requests[i + LOOK_AHEAD].video]);
        const vod_time start = requests[i].start - found->trace->origin;
        const vod_time length = lengths[requests[i].video];
        if (start <= found->duration)
            vod_lengths_cut(&found->lengths, &requests[i], length);
        else
            vod_cut_to_length(&requests[i], length);
        found->after_end += start > found->duration && !requests[i].continues;
        found->end = VOD_MAX(found->end, start + requests[i].watch);
        if (found->sums_sizes)
            found->whole_bytes += found->trace->catalog->size_bytes[requests[i].video];
    }
    return true;
}

/* Without watches, each row is taken to fetch the largest size that its video has on any. */
static bool warn_of_sizes(const vod_loader *loader, double whole_bytes, vod_error *error) {
    char advice[sizeof(vod_phrase) + 128];
    snprintf(advice, sizeof advice,
             "comes from taking each video's largest size for all its rows; if they are the bytes "
             "sent pass %s",
             loader->sizes_as_sent.text);
    return vod_warn_of_share(&loader->inputs->notes, "sizes_raised",
                             1 - loader->stated_bytes / whole_bytes, "demand", advice, error);
}

static bool find_end(trace *self, const vod_loader *loader, vod_error *error) {
    const vod_time duration = vod_params_time(loader->options, "duration");
    const vod_time span = self->requests.last_start - self->origin;
    vod_notes *notes = &loader->inputs->notes;
    survey found = {self, duration > 0 ? duration : VOD_NEVER, .lengths = {&loader->videos}};
    found.sums_sizes = loader->sizes_differ && !loader->any_watches && !loader->videos.has_file;
    if (span <= VOD_TIME_MAX && !loader->any_watches && !loader->videos.has_offsets &&
        !found.sums_sizes && self->catalog->alike && duration == 0)
        found.end = span + self->catalog->length[0];
    else if (span <= VOD_TIME_MAX && !vod_spool_visit(&self->requests, survey_block, &found, error))
        return false;
    if (span > VOD_TIME_MAX || found.end > VOD_TIME_MAX)
        return vod_fail(
            error,
            "the trace, from %s:%" PRIu64 " to the end of %s:%" PRIu64
            ", lasts longer than the limit of 100 years; check those rows and the units",
            loader->earliest.name, loader->earliest.line, loader->latest.name, loader->latest.line);
    self->workload.end = duration > 0 ? duration : found.end;
    if (duration - found.end > duration / 10 &&
        !vod_notes_printf(notes, "duration_past_end", NAN, error,
                          "warning: the trace ends after %s, so the rest of --duration is idle and "
                          "lowers every mean load",
                          vod_format_span(found.end).text))
        return false;
    return (self->pieces || vod_lengths_describe(&found.lengths, self->catalog, loader->options,
                                                 &loader->longest_watch,
                                                 loader->without_lengths.text, notes, error)) &&
           (!found.sums_sizes || warn_of_sizes(loader, found.whole_bytes, error)) &&
           VOD_NOTE_COUNTS(
               notes, error,
               {"requests_after_end", found.after_end, "requests after --duration, left out"});
}

static bool refuse_empty(const vod_loader *loader, vod_error *error) {
    vod_notes notes = {0};
    if (vod_row_parser_describe(&loader->parser, &notes, error) &&
        VOD_NOTE_COUNTS(&notes, error,
                        {"records_empty", loader->empty_records, "records of size 0, left out"})) {
        vod_fail(error, "%s holds no requests",
                 vod_params_given(loader->options, "trace") == 1 ? loader->name : "the trace");
        for (size_t i = 0; i < notes.count; i++)
            vod_fail(error, "%s; %s", error->message, notes.items[i].text);
        if (loader->parser.unmatched > 0)
            vod_fail(error, "%s; change the pattern, or leave it out", error->message);
    }
    vod_notes_free(&notes);
    return false;
}

static bool read_files(vod_loader *loader, vod_error *error) {
    const vod_params *options = loader->options;
    const size_t count = vod_params_given(options, "trace");
    for (size_t i = 0; i < count; i++) {
        const char *path = vod_params_item(options, "trace", i);
        for (size_t j = i + 1; j < count; j++)
            if (strcmp(path, vod_params_item(options, "trace", j)) == 0)
                return vod_misuse(error, "the trace '%s' is given twice", path);
        if (!vod_loader_read(loader, path, error))
            return false;
    }
    return loader->requests.count + loader->fetches.count > 0 || refuse_empty(loader, error);
}

/* Viewings cannot be told apart into objects, so beside them a log has to become viewings too. */
static bool arrange(trace *self, vod_loader *loader, const vod_trace_settings *settings,
                    vod_error *error) {
    const bool logs = loader->fetches.count > 0, mixed = logs && loader->requests.count > 0;
    self->traits.joined = mixed || (logs && settings->joins_logs);
    if (mixed && (settings->visit_log_row || loader->parser.peers.caches))
        return vod_misuse(error, "the trace mixes access logs with viewings; give one kind only");
    if (logs && !self->traits.joined && vod_params_given(loader->options, "ladder"))
        return vod_misuse(error, "an access log names its own renditions; leave --ladder out");
    if (mixed)
        return vod_spool_sort(&loader->fetches, error) &&
               vod_log_replay(loader, &loader->fetches, NULL, NULL, NULL, error) &&
               vod_put_in_order(loader, true, error) &&
               vod_notes_put(&loader->inputs->notes, "logs_joined", NAN,
                             "warning: the trace mixes access logs with viewings, so the logs are "
                             "replayed as viewings too, which takes different parts of a video for "
                             "the same; replay them apart",
                             error);
    if (!logs)
        return vod_put_in_order(loader, false, error);
    const vod_spool empty = loader->requests;
    loader->requests = loader->fetches;
    loader->fetches = empty;
    if (!vod_put_in_order(loader, false, error))
        return false;
    loader->fetches = loader->requests;
    loader->requests = empty;
    return vod_log_replay(loader, &loader->fetches, self->traits.joined ? NULL : &self->pieces,
                          settings->visit_log_row, settings->context, error) &&
           (loader->requests.count > 0 ||
            vod_fail(error,
                     "the log holds only playlists, images and the like, which make no viewing"));
}

static bool describe(trace *self, const vod_loader *loader, vod_error *error) {
    vod_notes *notes = &loader->inputs->notes;
    return (loader->any_peers ||
            vod_notes_put(notes, "no_peer_column", NAN,
                          "no peer column: each request is a new peer", error)) &&
           (loader->any_watches ||
            vod_notes_put(notes, "no_watch_column", NAN,
                          "no watch column: each request watches the whole video", error)) &&
           VOD_NOTE_COUNTS(notes, error,
                           {"caches_from_trace",
                            self->topology ? vod_topology_caches(self->topology) : 0,
                            "caches that the trace names, each serving its own rows"}) &&
           vod_videos_describe(&loader->videos, notes, error) && find_end(self, loader, error) &&
           (self->pieces || vod_warn_of_units(loader, &self->requests, self->catalog, error));
}

static bool finish(trace *self, vod_loader *loader, vod_error *error) {
    const vod_peers *peers = &loader->parser.peers;
    self->requests = loader->requests;
    loader->requests = (vod_spool){0};
    self->first_new_peer = loader->any_peers ? VOD_FIRST_UNNAMED_PEER : 0;
    self->traits = (vod_trace_traits){loader->videos.has_offsets, loader->renditions.names != NULL,
                                      peers->caches != NULL, self->traits.joined};
    if (self->traits.renditions && vod_params_given(loader->options, "ladder"))
        return vod_misuse(error, "the trace names its own renditions; leave --ladder out");
    if (!(self->catalog = vod_videos_catalog(&loader->videos, 0, error)) ||
        (peers->caches && peers->routes && !peers->listed &&
         !(self->topology = vod_peers_topology(peers, error))) ||
        !vod_spool_start_at(&self->requests, 0, &self->origin, error) ||
        !describe(self, loader, error) ||
        (self->traits.renditions &&
         !vod_split_into_renditions(&loader->renditions, &self->catalog, &self->requests, error)))
        return false;
    self->workload.catalog = self->catalog;
    self->workload.pieces = self->pieces;
    self->workload.topology = self->topology;
    self->workload.observed = self->pieces && loader->parser.known_outcomes > 0;
    self->workload.has_origin = self->origin >= VOD_EARLIEST_UNIX_TIME;
    self->workload.origin_unix_ns = self->workload.has_origin ? self->origin : 0;
    return vod_renditions_describe(&loader->renditions, &loader->inputs->notes, error);
}

vod_workload *vod_trace_load(const vod_params *options, vod_trace_settings settings,
                             vod_inputs *inputs, vod_error *error) {
    trace *self = vod_alloc(1, sizeof *self, error);
    vod_loader *loader = self ? vod_alloc(1, sizeof *loader, error) : NULL;
    if (!loader) {
        free(self);
        return NULL;
    }
    self->workload = (vod_workload){.open = open_replay, .destroy = destroy};
    loader->options = options;
    loader->inputs = inputs;
    loader->requests.memory_limit = loader->fetches.memory_limit = settings.memory_bytes;
    vod_row_parser *parser = &loader->parser;
    const bool ok =
        vod_row_parser_open(parser, options, settings.listed, !settings.keeps_peer_ids, error) &&
        (!settings.keeps_peer_ids ||
         ((parser->peers.ids = self->peer_ids = vod_names_create(error)) &&
          (parser->peers.keys = self->peer_keys = vod_names_create(error)))) &&
        vod_videos_open(&loader->videos, vod_params_text(options, "catalog"), options, inputs,
                        error) &&
        read_files(loader, error) && vod_row_parser_describe(parser, &inputs->notes, error) &&
        arrange(self, loader, &settings, error) && finish(self, loader, error);
    vod_loader_free(loader);
    if (!ok)
        destroy(&self->workload);
    return ok ? &self->workload : NULL;
}
