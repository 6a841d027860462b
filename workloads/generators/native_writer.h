/* Writes the native CSV files. Times are exact to the nanosecond, and none may be negative. */
#ifndef VODEMU_WORKLOADS_GENERATORS_NATIVE_WRITER_H
#define VODEMU_WORKLOADS_GENERATORS_NATIVE_WRITER_H

#include "model/catalog.h"
#include "model/plays/play.h"
#include "model/support/buffer.h"

/* The columns that a trace has after `time,peer,video,watch,length`. */
typedef struct {
    bool offset, size;
} vod_native_extras;

void vod_native_header(vod_buffer *text, vod_native_extras extras);
/* One line of a trace. Without `peer_id`, the peer is its key in decimal. */
void vod_native_request(vod_buffer *text, vod_native_extras extras, const vod_catalog *catalog,
                        const vod_play *request, const char *peer_id);

/* The whole file `video,length,size`, in the catalogue's order. */
void vod_native_catalog(vod_buffer *text, const vod_catalog *catalog);

#endif
