/* Requests on their way from a file. Ids that are decimals are looked up many at a time. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_BATCH_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_BATCH_H

#include "model/plays/play.h"
#include "workloads/readers/requests/row_parser.h"

enum { VOD_BATCH_ROWS = 1024 };

typedef struct {
    vod_names *names; /* of the videos */
    size_t count;
    size_t numbered; /* `videos` holds numbers before this row, and decimal ids from it on */
    vod_play requests[VOD_BATCH_ROWS]; /* an unknown watch is VOD_NEVER */
    uint64_t videos[VOD_BATCH_ROWS], lines[VOD_BATCH_ROWS];
    int64_t lengths[VOD_BATCH_ROWS], sizes[VOD_BATCH_ROWS]; /* unset without such a column */
} vod_batch;

/* Replaces the decimal ids by their videos' numbers. */
bool vod_batch_number(vod_batch *batch, vod_error *error);
/* Gives the last row a video whose id is not a decimal. */
bool vod_batch_name_video(vod_batch *batch, vod_cell id, vod_error *error);

/* The batch must have room. `decimal` is the video's id, or UINT64_MAX if that is only text. */
static inline bool vod_batch_add(vod_batch *batch, const vod_row *row, uint64_t decimal,
                                 uint64_t line, vod_error *error) {
    const size_t at = batch->count++;
    batch->requests[at] = (vod_play){row->start, row->watch < 0 ? VOD_NEVER : row->watch, row->peer,
                                     .offset = row->offset};
    batch->videos[at] = decimal;
    batch->lines[at] = line;
    batch->lengths[at] = row->length;
    batch->sizes[at] = row->size_bytes;
    return decimal != UINT64_MAX || vod_batch_name_video(batch, row->video, error);
}

#endif
