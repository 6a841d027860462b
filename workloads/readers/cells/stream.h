/* The bytes of a file or of standard input, unpacked if they are gzip or zstd. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_STREAM_H
#define VODEMU_WORKLOADS_READERS_CELLS_STREAM_H

#include "model/results.h"

#include <xxhash.h>

typedef struct vod_stream vod_stream;

/* "-" is standard input. `path` must outlive the stream. */
vod_stream *vod_stream_open(const char *path, vod_error *error);
void vod_stream_close(vod_stream *stream);

/* The path as messages give it. */
const char *vod_stream_name(const vod_stream *stream);

/* The first bytes, which reading still returns. Only before the first read. */
bool vod_stream_peek(vod_stream *stream, const char **bytes, size_t *count, vod_error *error);
/* Fills `bytes`, unless the end comes first. A truncated or damaged archive is an error. */
bool vod_stream_read(vod_stream *stream, char *bytes, size_t room, size_t *count, vod_error *error);

/* Adds the path and the checksum of the file as it is stored. Call at its end. */
bool vod_stream_checksum(const vod_stream *stream, vod_settings *checksums, vod_error *error);
/* Adds the checksum under `path`, or with `replace` updates the one that is there. */
bool vod_checksum_put(const XXH3_state_t *state, const char *path, bool replace,
                      vod_settings *checksums, vod_error *error);

#endif
