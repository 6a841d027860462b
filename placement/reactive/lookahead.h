/* When each cache will next be asked for each video.
 *
 * A use is one request at one of its peer's links. Uses are numbered from 0, by request and then
 * by link, so their numbers are in time order. */
#ifndef VODEMU_PLACEMENT_REACTIVE_LOOKAHEAD_H
#define VODEMU_PLACEMENT_REACTIVE_LOOKAHEAD_H

#include "placement/policy.h"

/* Start with {0}, and free `next`. */
typedef struct {
    uint32_t *next; /* by use: the next of the same video at the same cache, or VOD_NONE */
    size_t count, room;
} vod_lookahead;

/* Reads the whole future once. `links` is scratch room for one peer's links. */
bool vod_lookahead_compute(vod_lookahead *lookahead, const vod_view *view, vod_cache *links,
                           vod_error *error);

#endif
