#include "cli/options/trace_input.h"

bool cli_trace_take_operands(const cli_arguments *arguments, vod_error *error) {
    for (size_t i = 0; i < arguments->operand_count; i++)
        if (!vod_params_set(arguments->options, "trace", arguments->operands[i], error))
            return false;
    return vod_params_given(arguments->options, "trace") ||
           vod_misuse(error, "name the trace's file, or - for standard input");
}

vod_workload *cli_trace_load(const vod_params *options, vod_inputs *inputs, vod_error *error) {
    const vod_trace_settings settings = {.keeps_peer_ids = true, .memory_bytes = VOD_TRACE_MEMORY};
    return vod_trace_load(options, settings, inputs, error);
}
