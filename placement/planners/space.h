/* A target that is being filled, and the storage still free. */
#ifndef VODEMU_PLACEMENT_PLANNERS_SPACE_H
#define VODEMU_PLACEMENT_PLANNERS_SPACE_H

#include "model/support/arena.h"
#include "placement/policy.h"

typedef struct {
    const vod_view *view;
    vod_placement *target;
    vod_arena *scratch; /* for work arrays, until the plan is made */
    uint32_t caches, up;
    bool unequal;    /* each cache has a limit of its own, and they differ */
    double roomiest; /* the greatest capacity of a cache */
    double *room;    /* bytes by cache: 0 in one that is down; may be negative when pooled */
    double pool;     /* their sum */
    double slack;    /* bytes by which rounding may overshoot */
} vod_space;

/* Has `fill` make a plan in `target`, which it gets as an empty space. */
typedef bool vod_space_filler(void *self, vod_space *space, vod_error *error);
bool vod_space_plan(const vod_view *view, vod_placement *target, vod_space_filler *fill, void *self,
                    vod_error *error);
/* Empties the target again. */
void vod_space_clear(vod_space *space);

static inline bool vod_space_fits(const vod_space *space, vod_cache cache, double bytes) {
    return space->view->cache_up[cache] &&
           bytes <= (space->view->pooled ? space->pool : space->room[cache]) + space->slack;
}

/* The most bytes that one cache can still take, and that all caches that are up can take at once.
 */
double vod_space_largest(const vod_space *space);
double vod_space_common(const vod_space *space);

/* These change the target whether it fits or not. The second sets every cache that is up. */
bool vod_space_set(vod_space *space, vod_cache cache, vod_video video, double fraction,
                   vod_error *error);
bool vod_space_spread(vod_space *space, vod_video video, double fraction, vod_error *error);

/* The fraction of a video that every cache that is up holds at least. */
double vod_space_spread_in(const vod_space *space, const vod_placement *placement, vod_video video);

/* For the room that larger caches have beyond the others. Takes the videos in falling order of
 * `popularity`, leaving out those with none, and raises each to `fraction` in every cache as far as
 * its room goes; with `whole`, only where all of it fits. */
bool vod_space_top_up(vod_space *space, const double *popularity, double fraction, bool whole,
                      vod_error *error);

/* Puts what is stored of a video in place of its target, if that fits. */
bool vod_space_revert(vod_space *space, vod_video video, vod_error *error);

/* Storage left over keeps what is stored, which costs nothing and may be wanted again. A video is
 * never held both whole and in fractions. */
bool vod_space_keep_leftovers(vod_space *space, vod_error *error);

#endif
