/* A placement: the fraction W of each video that each cache holds. */
#ifndef VODEMU_MODEL_PLACEMENT_H
#define VODEMU_MODEL_PLACEMENT_H

#include "request.h"

VOD_BEGIN_C

/* Fractions that sum to this much serve a viewing in full. */
#define VOD_WHOLE (1 - 1e-9)

typedef struct vod_placement vod_placement;

typedef struct {
    vod_cache cache;
    double fraction;
} vod_share;

/* What the caches hold of one video: the same fraction `everywhere`, or else `shares`, which are
 * positive and in rising order of cache. Valid until that video's fractions change. */
typedef struct {
    uint32_t count; /* caches that hold some of it */
    double everywhere;
    const vod_share *shares;
} vod_holders;

/* Holder `index`, from 0 to count - 1, whichever way the holders are kept. */
static inline vod_share vod_holders_at(vod_holders holders, uint32_t index) {
    const vod_share even = {index, holders.everywhere};
    return holders.everywhere > 0 ? even : holders.shares[index];
}

/* Empty. Memory follows what is stored, not caches times videos. */
VOD_API vod_placement *vod_placement_create(uint32_t caches, uint32_t videos, vod_error *error);
VOD_API void vod_placement_free(vod_placement *placement);
VOD_API void vod_placement_clear(vod_placement *placement);
/* Both have the same caches and videos. */
VOD_API bool vod_placement_assign(vod_placement *to, const vod_placement *from, vod_error *error);

/* These refuse an unknown cache or video and a fraction outside [0, 1]. Setting a video's caches in
 * rising order takes constant time each. */
VOD_API bool vod_placement_set(vod_placement *placement, vod_cache cache, vod_video video,
                               double fraction, vod_error *error);
VOD_API bool vod_placement_set_everywhere(vod_placement *placement, vod_video video,
                                          double fraction, vod_error *error);
/* Fails again with the cause of any change that has failed since the placement was cleared. */
VOD_API bool vod_placement_intact(const vod_placement *placement, vod_error *error);

VOD_API double vod_placement_get(const vod_placement *placement, vod_cache cache, vod_video video);
VOD_API vod_holders vod_placement_holders(const vod_placement *placement, vod_video video);
/* Moves `video` on, if need be, to the next of which anything is held. If there is none, it returns
 * false and leaves the number of videos there. */
VOD_API bool vod_placement_seek(const vod_placement *placement, vod_video *video);
/* Whether two placements of the same caches hold the same of a video. */
VOD_API bool vod_placement_same(const vod_placement *one, const vod_placement *other,
                                vod_video video);
/* The sum of a video's fractions over all caches. */
VOD_API double vod_placement_copies(const vod_placement *placement, vod_video video);
/* The share of a viewing that these caches serve: min(1, the sum of their fractions). */
VOD_API double vod_placement_served(const vod_placement *placement, vod_video video,
                                    const vod_cache *links, uint32_t link_count);

VOD_END_C
#endif
