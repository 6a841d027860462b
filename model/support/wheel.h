/* Events that are not due soon, roughly sorted at constant cost: a hierarchical timing wheel.
 *
 * An event is filed under the highest six-bit digit in which its time differs from `base`. Buckets
 * are split only when their turn comes, so each event is moved a few times and memory is read in
 * runs, where a heap of a million events misses the processor's cache at every level. */
#ifndef VODEMU_MODEL_SUPPORT_WHEEL_H
#define VODEMU_MODEL_SUPPORT_WHEEL_H

#include "model/request.h"

typedef struct {
    vod_time time;      /* not negative */
    uint32_t item, tag; /* the caller's */
} vod_event;

enum { VOD_WHEEL_LEVELS = 11, VOD_WHEEL_SPOKES = 64 };

/* Start with {0}. */
typedef struct {
    vod_time base;  /* every event is later; it never goes back */
    vod_time start; /* of the earliest bucket, if there are events */
    size_t count;
    uint64_t occupied[VOD_WHEEL_LEVELS];
    uint32_t buckets[VOD_WHEEL_LEVELS][VOD_WHEEL_SPOKES]; /* chains of chunks; 0 ends one */
    struct vod_chunk *chunks;
    size_t chunk_room;
    uint32_t chunks_used, free_chunk;
} vod_wheel;

void vod_wheel_free(vod_wheel *wheel);
/* The event is later than `base`. */
bool vod_wheel_add(vod_wheel *wheel, vod_event event, vod_error *error);
/* Takes out the earliest bucket, of a wheel that has events, and moves `base` into it. Events no
 * later than the new base, perhaps none, are written to `taken` and counted; the rest are filed
 * again. It never allocates. */
size_t vod_wheel_turn(vod_wheel *wheel, vod_event *taken);

#endif
