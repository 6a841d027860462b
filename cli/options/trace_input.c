#include "cli/options/trace_input.h"

#include "workloads/ladder.h"

bool cli_trace_load(cli_trace *trace, const vod_params *options, vod_trace_settings settings,
                    vod_error *error) {
    settings.keeps_peer_ids = true;
    settings.memory_bytes = VOD_TRACE_MEMORY;
    *trace = (cli_trace){0};
    if (!vod_params_given(options, "trace"))
        return vod_misuse(error, "name the trace's file, or - for standard input");
    vod_workload *read = vod_trace_load(options, settings, &trace->inputs, error);
    trace->read = read;
    trace->workload = vod_ladder_apply(read, options, &trace->inputs, error);
    return trace->workload != NULL;
}

void cli_trace_free(cli_trace *trace) {
    if (trace->workload)
        trace->workload->destroy(trace->workload);
    vod_inputs_free(&trace->inputs);
}
