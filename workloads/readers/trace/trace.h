/* A trace as a workload. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_TRACE_H
#define VODEMU_WORKLOADS_READERS_TRACE_TRACE_H

#include "workloads/readers/trace/log_replay.h"
#include "workloads/workload.h"

extern const vod_param vod_trace_options[];

/* Packed requests beyond this go to a temporary file. */
#define VOD_TRACE_MEMORY ((size_t)256 << 20)

typedef struct {
    const vod_topology *listed; /* the topology file's, or NULL when links are random */
    bool keeps_peer_ids; /* and the peers themselves, where a row's cache would stand for them */
    size_t memory_bytes;
    bool joins_logs;                    /* into viewings, rather than replay their fetches */
    vod_log_row_visitor *visit_log_row; /* may be NULL; it is given `context` */
    void *context;
} vod_trace_settings;

/* `options` holds vod_trace_options, vod_workload_options and --regions. `inputs` is added to. */
vod_workload *vod_trace_load(const vod_params *options, vod_trace_settings settings,
                             vod_inputs *inputs, vod_error *error);

/* What its rows gave beyond the native columns. */
typedef struct {
    bool offsets, renditions, caches;
    bool joined; /* it is made of the viewings in access logs */
} vod_trace_traits;

vod_trace_traits vod_trace_traits_of(const vod_workload *workload);
/* The id as the file has it, if ids were kept. NULL when it is the key in decimal. */
const char *vod_trace_peer_id(const vod_workload *workload, vod_peer peer);

#endif
