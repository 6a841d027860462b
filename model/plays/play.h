/* What a workload hands to the emulator. Policies see the future as vod_request, whose size is
 * fixed for good; this type is the library's own, and may grow. */
#ifndef VODEMU_MODEL_PLAYS_PLAY_H
#define VODEMU_MODEL_PLAYS_PLAY_H

#include "model/request.h"

/* One peer playing a stretch of one video: a viewing, or a single fetch of one. */
typedef struct {
    vod_time start;
    vod_time watch; /* from 0 to what is left of the video after `offset` */
    vod_peer peer;
    vod_video video;
    uint32_t piece;    /* of a fetch: the segment, object or slice that a cache would hold */
    vod_time offset;   /* the position at which play starts */
    bool continues;    /* a fetch that is not the first of its viewing */
    bool observed_hit; /* the log says that the real cache had it */
} vod_play;

/* A cursor over plays in time order. */
typedef struct vod_play_source vod_play_source;
struct vod_play_source {
    /* Writes up to `room` plays and their number; none means the end. */
    bool (*read)(vod_play_source *source, vod_play *plays, size_t room, size_t *count,
                 vod_error *error);
    void (*close)(vod_play_source *source);
};

#endif
