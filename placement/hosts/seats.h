/* The running viewings, found by cache and video. A viewing has a seat at each of its links. All
 * play at one speed, so they stay in the order of their phases: the times at which they were, or
 * would have been, at position zero. */
#ifndef VODEMU_PLACEMENT_HOSTS_SEATS_H
#define VODEMU_PLACEMENT_HOSTS_SEATS_H

#include "placement/hosts/copies.h"

typedef struct {
    vod_time phase;
    uint32_t tag; /* tells apart viewings of one phase, where that matters */
    bool feeds;   /* the cache keeps this viewing's stream, and so does not serve it */
    bool empty;   /* the viewing has ended */
} vod_seat;

/* In rising order of phase, so the furthest into the video comes first. */
typedef struct {
    vod_copy key;
    double phase_seconds;   /* the sum over the `served` */
    uint32_t taken, served; /* seats, and those of them that do not feed */
    vod_seat *seats;
    uint32_t count, room;
    uint32_t index; /* in the list */
    vod_seat only;  /* most rows never need more room than this */
} vod_row;

/* Start with {0}. */
typedef struct {
    vod_copies rows;
    vod_row **listed; /* all of them, in no order */
    size_t count, room;
} vod_seats;

bool vod_seats_open(vod_seats *seats, const vod_view *view, vod_error *error);
void vod_seats_close(vod_seats *seats);

bool vod_seats_take(vod_seats *seats, vod_cache cache, vod_video video, vod_seat seat,
                    vod_error *error);
void vod_seats_leave(vod_seats *seats, vod_cache cache, vod_video video, vod_seat seat);

/* NULL when nobody is watching. */
static inline const vod_row *vod_seats_row(const vod_seats *seats, vod_cache cache,
                                           vod_video video) {
    return (const vod_row *)vod_copies_find(&seats->rows, cache, video);
}

/* Warms the processor's cache for a row, which may be NULL. */
static VOD_ALWAYS_INLINE void vod_row_expect(const vod_row *row) {
    if (!row)
        return;
    VOD_PREFETCH(row);
    VOD_PREFETCH(&row->only);
}

/* The index of the first seat that does not come before this phase and tag. */
size_t vod_row_search(const vod_row *row, vod_time phase, uint32_t tag);

#endif
