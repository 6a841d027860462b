/* vodemu trace convert */
#include "cli/commands/report.h"
#include "cli/options/trace_input.h"
#include "cli/output/file.h"
#include "cli/running.h"
#include "workloads/generators/native_writer.h"

#include <math.h>

enum { READ_ROWS = 1024 };

static const vod_param output_options[] = {
    {"out", VOD_PARAM_FILE, "-", "where to write the trace; - is standard output"},
    {"export-catalog", VOD_PARAM_FILE, NULL,
     "also write the videos, with their sizes, for --catalog"},
    {0}};

static bool write_requests(const vod_workload *trace, cli_output *output, vod_error *error) {
    vod_play_source *source = NULL;
    if (!trace->open(trace, 0, &source, error))
        return false;
    vod_play requests[READ_ROWS];
    vod_buffer text = {0};
    vod_native_header(&text);
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        ok = source->read(source, requests, READ_ROWS, &count, error);
        for (size_t i = 0; ok && i < count; i++) {
            /* Real times stay real, so that a fill window keeps its hours. */
            requests[i].start += trace->origin_unix_ns;
            vod_native_request(&text, trace->catalog, &requests[i],
                               vod_trace_peer_id(trace, requests[i].peer));
        }
        ok = ok && cli_output_write(output, &text, error);
    }
    source->close(source);
    vod_buffer_free(&text);
    return ok;
}

static bool write_catalog(const vod_catalog *catalog, cli_output *output, vod_error *error) {
    vod_buffer text = {0};
    vod_native_catalog(&text, catalog);
    const bool ok = cli_output_write(output, &text, error) && cli_output_commit(output, error);
    vod_buffer_free(&text);
    return ok;
}

static void warn_of_lost_sizes(const vod_catalog *catalog, double bitrate) {
    for (vod_video video = 0; video < catalog->count; video++)
        if (fabs(8 * vod_catalog_bytes_per_second(catalog, video) / bitrate - 1) > 1e-6) {
            cli_note("warning: the native trace has lengths but no sizes, and these videos do not "
                     "all play at --bitrate; --export-catalog FILE keeps their sizes");
            return;
        }
}

static bool run(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    const char *catalog_path = vod_params_text(options, "export-catalog");
    if (!cli_trace_take_operands(arguments, error))
        return false;
    if (vod_params_is(options, "out", "-") && vod_params_is(options, "export-catalog", "-"))
        return vod_misuse(error, "--out and --export-catalog cannot both be standard output");
    cli_output output = {0}, catalog = {0};
    vod_inputs inputs = {0};
    vod_workload *trace = NULL;
    bool ok = cli_report_check(options, "out", error) &&
              cli_report_check(options, "export-catalog", error) &&
              cli_output_open(&output, vod_params_text(options, "out"), error) &&
              (!catalog_path || cli_output_open(&catalog, catalog_path, error)) &&
              (trace = cli_trace_load(options, &inputs, error));
    if (ok) {
        cli_print_notes(&inputs.notes, NULL);
        if (!catalog_path)
            warn_of_lost_sizes(trace->catalog, vod_params_number(options, "bitrate"));
        ok = write_requests(trace, &output, error) &&
             (!catalog_path || write_catalog(trace->catalog, &catalog, error)) &&
             cli_output_commit(&output, error);
        trace->destroy(trace);
    }
    cli_output_discard(&output);
    cli_output_discard(&catalog);
    vod_inputs_free(&inputs);
    return ok;
}

const cli_command cli_trace_convert_command = {
    .name = "trace convert",
    .summary = "rewrite any trace as the native CSV",
    .operands = "FILE...",
    .details = "Writes time,peer,video,watch,length in seconds and in time order, just as "
               "'vodemu run --trace' would replay it.",
    .example = "vodemu trace convert day1.log.gz day2.log.gz --video-pattern '^/vod/([^/]+)/' "
               "--out views.csv",
    .groups = (const cli_group[]){CLI_TRACE_GROUPS, {"Output", output_options}, {0}},
    .run = run,
};
