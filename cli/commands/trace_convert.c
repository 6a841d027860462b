/* vodemu trace convert */
#include "cli/options/trace_input.h"
#include "cli/output/terminal.h"
#include "cli/output/trace_files.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <inttypes.h>
#include <math.h>

static const vod_param output_options[] = {
    {"out", VOD_PARAM_OUTPUT, "-", "where to write the trace; - is standard output"},
    {"export-catalog", VOD_PARAM_OUTPUT, NULL,
     "also write the videos, with their sizes, for --catalog"},
    {"fetches", VOD_PARAM_FLAG, "false",
     "write an access log row by row, so that it replays as the log does, rather than as viewings"},
    {0}};

static const char *peer_id(const void *trace, vod_peer key) {
    return vod_trace_peer_id(trace, key);
}

static void warn_of_lost_sizes(const vod_catalog *catalog, double bitrate) {
    for (vod_video video = 0; video < catalog->count; video++)
        if (fabs(8 * vod_catalog_bytes_per_second(catalog, video) / bitrate - 1) > 1e-6) {
            cli_note("warning: the native trace has lengths but no sizes, and these videos do not "
                     "all play at --bitrate; --export-catalog FILE keeps their sizes");
            return;
        }
}

static bool write_fetch(void *context, const vod_log_row *row, vod_error *error) {
    cli_trace_files *files = context;
    vod_buffer *text = &files->trace.text;
    const vod_logged_fetch *fetch = &row->fetch;
    if (files->requests++ == 0)
        vod_buffer_printf(text, "time,peer,video,object,sent,size,range%s%s\n",
                          row->observed ? ",outcome" : "", row->cache ? ",cache" : "");
    const vod_time time = llabs(fetch->start);
    vod_buffer_printf(text, "%s%" PRId64 ".%09" PRId64, fetch->start < 0 ? "-" : "",
                      time / VOD_SECOND, time % VOD_SECOND);
    while (!text->failed && text->bytes[text->length - 1] == '0')
        text->length--;
    text->length -= !text->failed && text->bytes[text->length - 1] == '.';
    const char *const ids[] = {row->peer, row->video, row->object};
    for (size_t i = 0; i < VOD_COUNT(ids); i++) {
        vod_buffer_add(text, ",");
        vod_buffer_csv(text, ids[i]);
    }
    vod_buffer_printf(text, ",%" PRId64 ",%" PRId64 ",", fetch->sent_bytes, row->size_bytes);
    if (fetch->first_byte >= 0)
        vod_buffer_printf(text, "bytes=%" PRId64 "-%" PRId64, fetch->first_byte,
                          fetch->first_byte + fetch->sent_bytes - fetch->header_bytes - 1);
    if (row->observed)
        vod_buffer_add(text, fetch->hit ? ",HIT" : ",MISS");
    if (row->cache) {
        vod_buffer_add(text, ",");
        vod_buffer_csv(text, row->cache);
    }
    vod_buffer_add(text, "\n");
    return cli_output_drain(&files->trace, error);
}

static bool finish_fetches(cli_trace_files *files, const cli_trace *trace, vod_error *error) {
    cli_print_notes(&trace->inputs.notes, NULL);
    return trace->read->pieces
               ? cli_output_commit(&files->trace, error)
               : vod_misuse(error, "--fetches is for access logs, and this trace holds viewings");
}

static bool convert(cli_trace_files *files, const cli_trace *trace, const vod_params *options,
                    vod_error *error) {
    const vod_trace_traits traits = vod_trace_traits_of(trace->read);
    files->peers = trace->read;
    files->extras = (vod_native_extras){traits.offsets,
                                        traits.renditions || vod_params_given(options, "ladder")};
    cli_print_notes(&trace->inputs.notes, NULL);
    if (traits.joined)
        cli_note("warning: viewings do not say which objects were fetched, so their replay takes "
                 "different segments, ranges and renditions of a video for the same, and finds "
                 "hits that the log does not have; to keep all that a replay needs pass --fetches");
    if (traits.caches)
        cli_note("warning: the native trace does not say which cache served a row");
    if (!files->catalog.stream && !files->extras.size)
        warn_of_lost_sizes(trace->workload->catalog, vod_params_number(options, "bitrate"));
    return cli_trace_files_commit(files, trace->workload, VOD_DEFAULT_SEED, error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    cli_trace_files files = {.peer_id = peer_id};
    cli_trace trace = {0};
    const bool fetches = vod_params_flag(options, "fetches");
    if (fetches && vod_params_given(options, "export-catalog"))
        return vod_misuse(error,
                          "--fetches writes the sizes on its rows; leave --export-catalog out");
    const vod_trace_settings settings = {
        .joins_logs = !fetches, .visit_log_row = fetches ? write_fetch : NULL, .context = &files};
    const bool ok =
        cli_trace_files_open(&files, options, error) &&
        cli_trace_load(&trace, options, settings, error) &&
        (fetches ? finish_fetches(&files, &trace, error) : convert(&files, &trace, options, error));
    cli_trace_files_discard(&files);
    cli_trace_free(&trace);
    return ok;
}

const cli_command cli_trace_convert_command = {
    .name = "trace convert",
    .summary = "rewrite any trace as the native CSV",
    .operands = "FILE...",
    .operand_option = "trace",
    .details = "Writes time,peer,video,watch,length in seconds and in time order, just as "
               "'vodemu run --trace' would replay it. An access log is joined into viewings, which "
               "replay differently, unless --fetches is given.",
    .example = "vodemu trace convert day1.log.gz day2.log.gz --video-pattern '^/vod/([^/]+)/' "
               "--out views.csv",
    .groups = (const cli_group[]){CLI_TRACE_GROUPS, {"Output", output_options}, {0}},
    .run = run,
};
