/* One row of an access log. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_FETCH_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_FETCH_H

#include "model/plays/play.h"

/* A fetch waits in a spool as a vod_play, where each of these shares a word with a smaller number.
 */
enum { VOD_BYTE_BITS = 45 };
#define VOD_LARGEST_OBJECT (INT64_C(1) << (VOD_BYTE_BITS - 1)) /* 17.6 TB */

/* In place of a first byte. */
enum { VOD_WHOLE_OBJECT = -1, VOD_UNPLACED_RANGE = -2 };

typedef struct {
    vod_time start;
    vod_peer peer;
    vod_video video;
    uint32_t object;
    uint32_t cache; /* its number plus one, or 0 */
    bool hit;
    int64_t first_byte;
    int64_t sent_bytes;   /* 0 when the log has no counts */
    int64_t header_bytes; /* the part of those beyond the range asked for; below 2^16 */
} vod_logged_fetch;

static inline vod_play vod_fetch_pack(const vod_logged_fetch *fetch) {
    return (vod_play){.start = fetch->start,
                      .watch = fetch->header_bytes << VOD_BYTE_BITS | fetch->sent_bytes,
                      .peer = fetch->peer,
                      .video = fetch->video,
                      .piece = fetch->object,
                      .offset = (int64_t)fetch->cache << VOD_BYTE_BITS |
                                (fetch->first_byte - VOD_UNPLACED_RANGE),
                      .observed_hit = fetch->hit};
}

static inline vod_logged_fetch vod_fetch_unpack(const vod_play *packed) {
    const int64_t bytes = (INT64_C(1) << VOD_BYTE_BITS) - 1;
    return (vod_logged_fetch){packed->start,
                              packed->peer,
                              packed->video,
                              packed->piece,
                              (uint32_t)(packed->offset >> VOD_BYTE_BITS),
                              packed->observed_hit,
                              (packed->offset & bytes) + VOD_UNPLACED_RANGE,
                              packed->watch & bytes,
                              packed->watch >> VOD_BYTE_BITS};
}

#endif
