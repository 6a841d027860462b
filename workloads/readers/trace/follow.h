/* Reads a log that is still being written: bytes go in as they arrive, and requests come out. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_FOLLOW_H
#define VODEMU_WORKLOADS_READERS_TRACE_FOLLOW_H

#include "model/plays/play.h"
#include "workloads/workload.h"

typedef struct vod_follower vod_follower;

/* Takes the options of vod_trace_load, and reads only --catalog. It keeps `name` for messages. */
vod_follower *vod_follower_create(const char *name, const vod_params *options,
                                  const vod_topology *listed, vod_inputs *inputs, vod_error *error);
void vod_follower_free(vod_follower *follower);

/* Its count never changes: it has places for videos yet to appear, which feeding fills in. Other
 * threads may read it between feeds. */
const vod_catalog *vod_follower_catalog(const vod_follower *follower);

/* Likewise for the pieces of an access log; NULL until a row shows that it is one. */
const vod_catalog *vod_follower_pieces(const vod_follower *follower);

/* Takes any piece of the log, or no bytes at its end, and never blocks. Gives the requests that
 * are now complete, valid until the next call. Their starts never go back, from call to call. On
 * failure they are the good ones before the fault. */
bool vod_follower_feed(vod_follower *follower, const char *bytes, size_t length,
                       const vod_play **requests, size_t *count, vod_error *error);

/* The real time of time zero; false until a row has given one. */
bool vod_follower_origin(const vod_follower *follower, int64_t *unix_ns);
/* Brings the notes and the checksum in `inputs` up to what has been fed. */
bool vod_follower_describe(const vod_follower *follower, vod_inputs *inputs, vod_error *error);

#endif
