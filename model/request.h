/* Time, identities and requests. */
#ifndef VODEMU_MODEL_REQUEST_H
#define VODEMU_MODEL_REQUEST_H

#include "error.h"

#include <stddef.h>
#include <stdint.h>

VOD_BEGIN_C

/* Whole nanoseconds, so that a viewing that ends as another starts does so exactly. */
typedef int64_t vod_time;
#define VOD_SECOND INT64_C(1000000000)
#define VOD_MINUTE (60 * VOD_SECOND)
#define VOD_HOUR (60 * VOD_MINUTE)
#define VOD_DAY (24 * VOD_HOUR)
/* The longest span or length, a century: the sum of two still fits. */
#define VOD_TIME_MAX (36525 * VOD_DAY)
#define VOD_NEVER INT64_MAX

static inline double vod_seconds(vod_time time) {
    return (double)time / 1e9;
}

/* Videos and caches are numbered densely from 0. */
typedef uint32_t vod_video;
typedef uint32_t vod_cache;
#define VOD_NONE UINT32_MAX

/* A peer is the key of its id (vod_peer_key), so peers that come and go need no table. */
typedef uint64_t vod_peer;

typedef struct {
    vod_time start;
    vod_time watch; /* from 0 to the video's length */
    vod_peer peer;
    vod_video video;
} vod_request;

/* A cursor over requests in time order. */
typedef struct vod_source vod_source;
struct vod_source {
    /* Writes up to `room` requests and their number; none means the end. */
    bool (*read)(vod_source *source, vod_request *requests, size_t room, size_t *count,
                 vod_error *error);
    void (*close)(vod_source *source);
};

VOD_END_C
#endif
