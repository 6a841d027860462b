/* The trace and the catalogue that `trace generate` and `trace convert` write. */
#ifndef VODEMU_CLI_OUTPUT_TRACE_FILES_H
#define VODEMU_CLI_OUTPUT_TRACE_FILES_H

#include "cli/output/file.h"
#include "workloads/generators/native_writer.h"
#include "workloads/workload.h"

typedef struct {
    cli_output trace, catalog;
    /* The id of a peer, or NULL for its key. */
    const char *(*peer_id)(const void *peers, vod_peer key);
    const void *peers;
    vod_native_extras extras;
    uint64_t requests; /* written */
} cli_trace_files;

/* Opens --out and --export-catalog. Discard the files even when this fails. */
bool cli_trace_files_open(cli_trace_files *files, const vod_params *options, vod_error *error);
bool cli_trace_files_commit(cli_trace_files *files, const vod_workload *workload, uint64_t seed,
                            vod_error *error);
void cli_trace_files_discard(cli_trace_files *files);

#endif
