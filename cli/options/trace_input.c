#include "cli/options/trace_input.h"

vod_workload *cli_trace_load(const vod_params *options, vod_inputs *inputs, vod_error *error) {
    if (!vod_params_given(options, "trace")) {
        vod_misuse(error, "name the trace's file, or - for standard input");
        return NULL;
    }
    const vod_trace_settings settings = {.keeps_peer_ids = true, .memory_bytes = VOD_TRACE_MEMORY};
    return vod_trace_load(options, settings, inputs, error);
}
