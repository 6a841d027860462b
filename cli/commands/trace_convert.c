/* vodemu trace convert */
#include "cli/options/trace_input.h"
#include "cli/output/terminal.h"
#include "cli/output/trace_files.h"

#include <math.h>

static const vod_param output_options[] = {
    {"out", VOD_PARAM_OUTPUT, "-", "where to write the trace; - is standard output"},
    {"export-catalog", VOD_PARAM_OUTPUT, NULL,
     "also write the videos, with their sizes, for --catalog"},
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

static bool convert(cli_trace_files *files, const cli_trace *trace, const vod_params *options,
                    vod_error *error) {
    const vod_trace_traits traits = vod_trace_traits_of(trace->read);
    files->peers = trace->read;
    files->extras = (vod_native_extras){traits.offsets,
                                        traits.renditions || vod_params_given(options, "ladder")};
    cli_print_notes(&trace->inputs.notes, NULL);
    if (!files->catalog.stream && !files->extras.size)
        warn_of_lost_sizes(trace->workload->catalog, vod_params_number(options, "bitrate"));
    return cli_trace_files_commit(files, trace->workload, VOD_DEFAULT_SEED, error);
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    cli_trace_files files = {.peer_id = peer_id};
    cli_trace trace = {0};
    const bool ok = cli_trace_files_open(&files, options, error) &&
                    cli_trace_load(&trace, options, error) &&
                    convert(&files, &trace, options, error);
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
               "'vodemu run --trace' would replay it.",
    .example = "vodemu trace convert day1.log.gz day2.log.gz --video-pattern '^/vod/([^/]+)/' "
               "--out views.csv",
    .groups = (const cli_group[]){CLI_TRACE_GROUPS, {"Output", output_options}, {0}},
    .run = run,
};
