/* Raises that do not wait for a request. Waiting costs nothing as a rule, and tells more. But it
 * leaves the running viewings of a whole video to the server, and the request may come when fill is
 * barred, slow or dear. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_PUSHES_H
#define VODEMU_PLACEMENT_FILL_AWARE_PUSHES_H

#include "placement/fill_aware/shelves.h"

typedef struct {
    vod_shelves *shelves;
    struct vod_wish *wishes; /* the highest price first */
    size_t count, room;
    size_t next;     /* the first that has not been tried */
    size_t *next_at; /* by cache: the same, plus one, among its own; 0 for none */
    double fill;     /* what a pushed byte counts for */
} vod_pushes;

/* A failure shows in the arena. */
void vod_pushes_open(vod_pushes *pushes, vod_shelves *shelves, vod_error *error);

/* Lists the raises that would repay at present prices: with `ahead` all, and else those that
 * running viewings would take, or that are sure to be wanted and displace nothing. Videos that are
 * not playing count only if they were requested within so many seconds. */
bool vod_pushes_list(vod_pushes *pushes, bool ahead, double fill, double within_seconds,
                     vod_error *error);
/* Goes on down the list, as the limits allow, until about so many `bytes` are filled. */
bool vod_pushes_make(vod_pushes *pushes, double bytes, vod_error *error);
/* Starts the next for a cache that has finished taking one in. */
bool vod_pushes_resume(vod_pushes *pushes, vod_cache cache, vod_error *error);

/* Cuts a raise that needs fill down to what the limits allow. False if nothing is left. */
bool vod_pushes_afford(const vod_pushes *pushes, vod_lot *lot);

#endif
