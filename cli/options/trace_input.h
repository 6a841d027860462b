/* The trace that `trace inspect` and `trace convert` are given. */
#ifndef VODEMU_CLI_OPTIONS_TRACE_INPUT_H
#define VODEMU_CLI_OPTIONS_TRACE_INPUT_H

#include "cli/command.h"
#include "workloads/readers/trace/trace.h"

#define CLI_TRACE_GROUPS                                                                           \
    {"Trace", vod_trace_options}, {                                                                \
        "Videos", vod_workload_options                                                             \
    }

typedef struct {
    vod_workload *workload;   /* under any --ladder */
    const vod_workload *read; /* for the functions of trace.h */
    vod_inputs inputs;
} cli_trace;

/* Loads it with its peers' ids, and otherwise as `settings` say. Free it also on failure. */
bool cli_trace_load(cli_trace *trace, const vod_params *options, vod_trace_settings settings,
                    vod_error *error);
void cli_trace_free(cli_trace *trace);

#endif
