/* Reads the files of a trace whole: their requests in file order, and what they say of the videos.
 */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_LOADER_H
#define VODEMU_WORKLOADS_READERS_TRACE_LOADER_H

#include "workloads/readers/requests/batch.h"
#include "workloads/readers/requests/renditions.h"
#include "workloads/readers/system/videos.h"
#include "workloads/readers/trace/length_warnings.h"
#include "workloads/readers/trace/spool.h"

typedef struct {
    const vod_params *options;
    vod_inputs *inputs;
    vod_row_parser parser;
    vod_videos videos;
    vod_renditions renditions;
    vod_spool requests, fetches; /* the second has the rows of access logs, packed */
    vod_landmark earliest, latest, longest_watch;
    uint64_t empty_records;
    double stated_bytes; /* the sum of the sizes on rows */
    bool sizes_differ;   /* between two rows of a video */
    bool any_peers, any_watches;
    bool watch_unit_assumed; /* their unit was assumed, under a name that is not the native one */
    unsigned layouts;
    vod_phrase layout, unit_advice, without_lengths, sizes_as_sent; /* of the latest file */
    /* The file being read. */
    const char *name;
    bool is_log, has_watches, has_offsets, has_lengths, has_sizes;
    vod_batch batch;
} vod_loader;

void vod_loader_free(vod_loader *loader);
bool vod_loader_read(vod_loader *loader, const char *path, vod_error *error);

#endif
