/* Reads the files of a trace whole: their requests in file order, and what they say of the videos.
 */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_LOADER_H
#define VODEMU_WORKLOADS_READERS_TRACE_LOADER_H

#include "workloads/readers/requests/batch.h"
#include "workloads/readers/requests/renditions.h"
#include "workloads/readers/system/videos.h"
#include "workloads/readers/trace/spool.h"

typedef struct {
    vod_time start;
    const char *name; /* of the file */
    uint64_t line;
} vod_landmark;

typedef struct {
    const vod_params *options;
    vod_inputs *inputs;
    vod_row_parser parser;
    vod_videos videos;
    vod_renditions renditions;
    vod_spool requests, pieces; /* the second is for access logs, which are yet to be joined */
    vod_landmark earliest, latest;
    bool any_peers, any_watches;
    bool watch_unit_assumed; /* their unit was assumed, under a name that is not the native one */
    unsigned layouts;
    vod_phrase layout, unit_advice; /* of the latest file */
    /* The file being read. */
    const char *name;
    bool is_log, has_watches, has_lengths, has_sizes;
    vod_batch batch;
} vod_loader;

bool vod_loader_read(vod_loader *loader, const char *path, vod_error *error);

#endif
