/* Targets for the readers of files. */
#include "tests/fuzz/targets.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "workloads/generators/native_writer.h"
#include "workloads/readers/requests/urls.h"
#include "workloads/readers/system/cache_table.h"
#include "workloads/readers/system/files.h"
#include "workloads/readers/trace/follow.h"
#include "workloads/readers/trace/trace.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A few bytes of zstd can unpack to gigabytes, which takes long and shows nothing. */
enum { LONGEST_PACKED = 200 };

typedef struct {
    int descriptor;
    char path[32];
} memory_file;

static memory_file file_of(const char *bytes, size_t length) {
    memory_file file = {memfd_create("input", MFD_CLOEXEC)};
    const bool zstd = length > 4 && (bytes[1] == '\xb5' || bytes[1] == '\x2a');
    length = zstd ? VOD_MIN(length, LONGEST_PACKED) : length;
    PROMISE(file.descriptor >= 0 && write(file.descriptor, bytes, length) == (ssize_t)length);
    snprintf(file.path, sizeof file.path, "/dev/fd/%d", file.descriptor);
    return file;
}

/* The input's length picks the options, so that a plain file is a valid input. */
static vod_params *options_for(size_t length) {
    vod_error error;
    vod_params *options = vod_params_create(
        (const vod_param *[]){vod_trace_options, vod_workload_options, NULL}, &error);
    PROMISE(options && vod_params_set(options, "follow-videos", "20", &error) &&
            vod_params_set(options, "follow-objects", "200", &error) &&
            vod_params_set(options, "slice", "64MiB", &error) &&
            vod_params_set(options, "session-param", "s", &error) &&
            (length % 3 || vod_params_set(options, "segment", "4", &error)) &&
            (length % 2 || vod_params_set(options, "skip-bad-rows", "true", &error)) &&
            (length % 5 || vod_params_set(options, "video-pattern", "/vod/([^/]+)/", &error)) &&
            (length % 7 || vod_params_set(options, "ignore-size", "true", &error)) &&
            (length % 11 || vod_params_set(options, "date-order", "mdy", &error)));
    return options;
}

static void check_request(const vod_catalog *catalog, const vod_catalog *pieces,
                          const vod_play *request, vod_time *last) {
    PROMISE(request->start >= *last && request->start <= VOD_TIME_MAX);
    PROMISE(request->video < catalog->count && catalog->size_bytes[request->video] > 0);
    PROMISE(catalog->length[request->video] > 0 && catalog->length[request->video] <= VOD_TIME_MAX);
    PROMISE(!pieces || (request->piece < pieces->count && pieces->size_bytes[request->piece] > 0));
    const vod_time length =
        pieces ? pieces->length[request->piece] : catalog->length[request->video];
    PROMISE(request->watch >= 0 && request->offset >= 0 &&
            request->offset + request->watch <= length);
    *last = request->start;
}

/* Appends the trace in its native form, or nothing if it is refused. */
static void convert(const char *bytes, size_t length, vod_params *options, vod_buffer *text) {
    const memory_file file = file_of(bytes, length);
    vod_inputs inputs = {0};
    vod_error error;
    vod_params_unset(options, "trace");
    PROMISE(vod_params_set(options, "trace", file.path, &error));
    vod_workload *trace = vod_trace_load(
        options, (vod_trace_settings){NULL, length % 3 > 0, 1 << 20, length % 13 == 0}, &inputs,
        &error);
    vod_play_source *source = NULL;
    if (trace) {
        vod_play request;
        vod_time last = 0;
        PROMISE(trace->open(trace, 0, &source, &error));
        const vod_native_extras extras = {vod_trace_traits_of(trace).offsets};
        vod_native_header(text, extras);
        for (size_t count = 0; source->read(source, &request, 1, &count, &error) && count > 0;) {
            check_request(trace->catalog, trace->pieces, &request, &last);
            PROMISE(request.start + request.watch <= trace->end);
            vod_native_request(text, extras, trace->catalog, &request,
                               vod_trace_peer_id(trace, request.peer));
        }
        source->close(source);
        trace->destroy(trace);
    }
    vod_inputs_free(&inputs);
    close(file.descriptor);
}

/* Lines that end in a lone CR all go to the general reader, which must agree with the fast one. */
static void compare_readers(const char *bytes, size_t length, vod_params *options) {
    vod_buffer fast = {0}, general = {0}, changed = {0};
    convert(bytes, length, options, &fast);
    bool comparable = length > 0 && (unsigned char)bytes[0] < 0xF0;
    for (size_t i = 0; i < length; i++) {
        comparable &= bytes[i] != '"' &&
                      ((unsigned char)bytes[i] >= ' ' || bytes[i] == '\n' || bytes[i] == '\t') &&
                      bytes[i] != '\xff';
        vod_buffer_append(&changed, bytes[i] == '\n' ? "\r" : bytes + i, 1);
    }
    if (comparable) {
        convert(vod_buffer_text(&changed), length, options, &general);
        PROMISE(strcmp(vod_buffer_text(&fast), vod_buffer_text(&general)) == 0);
    }
    vod_buffer_free(&fast);
    vod_buffer_free(&general);
    vod_buffer_free(&changed);
}

void fuzz_trace(const char *bytes, size_t length) {
    vod_params *options = options_for(length);
    compare_readers(bytes, length, options);
    vod_params_free(options);
}

void fuzz_columns(const char *bytes, size_t length) {
    const char *end = memchr(bytes, '\n', length);
    if (!end)
        return;
    vod_error error;
    vod_params *options = options_for(length);
    char *mapping = strndup(bytes, (size_t)(end - bytes));
    if (mapping && vod_params_set(options, "columns", mapping, &error))
        compare_readers(end + 1, length - (size_t)(end + 1 - bytes), options);
    free(mapping);
    vod_params_free(options);
}

static void try_cache_table(const char *path, const vod_params *options) {
    vod_error error;
    vod_cache_table caches;
    if (!vod_read_cache_table(path, options, &caches, NULL, &error))
        return;
    const uint32_t count = vod_names_count(caches.names);
    for (uint32_t i = 0; i < count; i++) {
        PROMISE(caches.rows[i].bandwidth >= 0 && caches.rows[i].fill_rate >= 0);
        for (uint32_t above = i, steps = 0; above != VOD_NONE;
             above = caches.rows[above].parent, steps++)
            PROMISE(above < count && steps < count);
    }
    vod_cache_table_free(&caches);
}

void fuzz_files(const char *bytes, size_t length) {
    const memory_file file = file_of(bytes, length);
    vod_error error;
    vod_inputs inputs = {0};
    vod_params *options = options_for(length);
    vod_catalog *catalog = vod_read_catalog(file.path, options, &inputs, &error);
    for (vod_time last = 0, video = 0; catalog && video < catalog->count; video++)
        check_request(catalog, NULL, &(vod_play){.video = (vod_video)video}, &last);
    vod_catalog_free(catalog);
    vod_topology_free(vod_read_topology(file.path, options, NULL, &inputs, &error));
    try_cache_table(file.path, options);

    catalog = vod_catalog_create(50, NULL, VOD_HOUR, 1e9, &error);
    vod_topology *topology = vod_topology_random(10, 2, 1, 1, &error);
    vod_placement *placement = vod_placement_create(10, 50, &error);
    vod_play *requests = NULL;
    size_t count = 0;
    PROMISE(catalog && topology && placement);
    vod_read_placement(file.path, options, catalog, topology, placement, &count, &inputs, &error);
    vod_read_demand(file.path, options, NULL, catalog->names, true, &requests, &count, &inputs,
                    &error);
    for (size_t i = 0; i < count; i++)
        PROMISE(requests[i].video < vod_names_count(catalog->names));
    free(requests);
    vod_placement_free(placement);
    vod_topology_free(topology);
    vod_catalog_free(catalog);
    vod_params_free(options);
    vod_inputs_free(&inputs);
    close(file.descriptor);
}

void fuzz_follow(const char *bytes, size_t length) {
    vod_error error;
    vod_inputs inputs = {0};
    vod_params *options = options_for(length);
    vod_follower *follower = vod_follower_create("log", options, NULL, &inputs, &error);
    PROMISE(follower);
    vod_time last = 0;
    bool ok = true;
    for (size_t done = 0, piece = 1; ok && piece > 0; done += piece) {
        const vod_play *requests = NULL;
        size_t count = 0;
        piece = VOD_MIN(length - done, 1 + length % 97 + length / 16);
        ok = vod_follower_feed(follower, bytes + done, piece, &requests, &count, &error);
        for (size_t i = 0; i < count; i++)
            check_request(vod_follower_catalog(follower), vod_follower_pieces(follower),
                          &requests[i], &last);
    }
    PROMISE(vod_follower_describe(follower, &inputs, &error));
    vod_follower_free(follower);
    vod_params_free(options);
    vod_inputs_free(&inputs);
}

void fuzz_url(const char *bytes, size_t length) {
    vod_cell lines[3];
    const char *at = bytes, *const end = bytes + length;
    for (size_t i = 0; i < VOD_COUNT(lines); i++) {
        const char *stop = memchr(at, '\n', (size_t)(end - at));
        lines[i] = vod_cell_between(at, stop ? stop : end);
        at = stop ? stop + 1 : end;
    }
    vod_error error;
    vod_params *options = options_for(length);
    vod_urls urls, others;
    vod_url url, again;
    vod_cell video, none = vod_cell_of("");
    PROMISE(vod_urls_open(&urls, options, &error) && vod_urls_open(&others, options, &error));
    PROMISE(vod_url_read(&urls, lines[0], lines[1], lines[2], &url, &error) &&
            vod_url_video(&urls, &url, &video, &error));
    PROMISE(video.length <= length + 1 && url.session.length <= length &&
            vod_url_kind_of(&url) <= VOD_URL_EXTRA);
    /* As `trace convert --fetches` needs. A host column that holds no host may break it. */
    if (url.path.length > 0 && url.path.text[0] == '/' &&
        !memchr(lines[1].text, '?', lines[1].length) &&
        !memchr(lines[1].text, ':', lines[1].length)) {
        PROMISE(vod_url_read(&others, url.object, none, none, &again, &error));
        PROMISE(again.object.length == url.object.length &&
                memcmp(again.object.text, url.object.text, url.object.length) == 0);
    }
    vod_urls_free(&urls);
    vod_urls_free(&others);
    vod_params_free(options);
}
