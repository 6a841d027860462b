/* The trace that `trace inspect` and `trace convert` are given. */
#ifndef VODEMU_CLI_OPTIONS_TRACE_INPUT_H
#define VODEMU_CLI_OPTIONS_TRACE_INPUT_H

#include "cli/command.h"
#include "workloads/readers/trace/trace.h"

#define CLI_TRACE_GROUPS                                                                           \
    {"Trace", vod_trace_options}, {                                                                \
        "Videos", vod_workload_options                                                             \
    }

/* Loads it with its peers' ids, and refuses when there is none. */
vod_workload *cli_trace_load(const vod_params *options, vod_inputs *inputs, vod_error *error);

#endif
