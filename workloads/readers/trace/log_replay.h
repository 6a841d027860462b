/* Turns the rows of access logs, once all are loaded, into plays. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_LOG_REPLAY_H
#define VODEMU_WORKLOADS_READERS_TRACE_LOG_REPLAY_H

#include "workloads/readers/trace/loader.h"

/* A row as it is replayed. The ids are valid during the call; `peer` may be empty and `cache` NULL.
 */
typedef struct {
    vod_logged_fetch fetch;
    const char *peer, *video, *object, *cache;
    int64_t size_bytes;
    bool observed;
} vod_log_row;

typedef bool vod_log_row_visitor(void *context, const vod_log_row *row, vod_error *error);

/* Empties `fetches`, which is in time order, and adds their plays to the loader's requests. Those
 * are of the catalogue that is put in `pieces`, or if that is NULL, viewings. `visit` may be NULL.
 */
bool vod_log_replay(vod_loader *loader, vod_spool *fetches, vod_catalog **pieces,
                    vod_log_row_visitor *visit, void *context, vod_error *error);

#endif
