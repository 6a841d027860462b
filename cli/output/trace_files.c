#include "cli/output/trace_files.h"

enum { BATCH = 1024 };

bool cli_trace_files_open(cli_trace_files *files, const vod_params *options, vod_error *error) {
    return cli_output_open(&files->trace, vod_params_text(options, "out"), error) &&
           cli_output_open(&files->catalog, vod_params_text(options, "export-catalog"), error);
}

bool cli_trace_files_commit(cli_trace_files *files, const vod_workload *workload, uint64_t seed,
                            vod_error *error) {
    vod_play_source *source = NULL;
    if (!workload->open(workload, seed, &source, error))
        return false;
    vod_native_header(&files->trace.text, files->extras);
    vod_play requests[BATCH];
    bool ok = true;
    for (size_t count = 1; ok && count > 0; files->requests += count) {
        ok = source->read(source, requests, BATCH, &count, error);
        for (size_t i = 0; ok && i < count; i++) {
            /* Real times stay real, so that a fill window keeps its hours. */
            requests[i].start += workload->origin_unix_ns;
            vod_native_request(&files->trace.text, files->extras, workload->catalog, &requests[i],
                               files->peer_id(files->peers, requests[i].peer));
        }
        ok = ok && cli_output_drain(&files->trace, error);
    }
    source->close(source);
    if (files->catalog.stream)
        vod_native_catalog(&files->catalog.text, workload->catalog);
    return ok && cli_output_commit(&files->trace, error) &&
           cli_output_commit(&files->catalog, error);
}

void cli_trace_files_discard(cli_trace_files *files) {
    cli_output_discard(&files->trace);
    cli_output_discard(&files->catalog);
}
