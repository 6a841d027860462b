/* What the caches hold of one video, laid out for looking up many links. */
#ifndef VODEMU_PLACEMENT_FRACTIONS_H
#define VODEMU_PLACEMENT_FRACTIONS_H

#include "model/placement.h"

/* Later caches are searched for: a longer table would cost a rare video more than it saves. */
enum { VOD_TABLED_CACHES = 64 };

typedef struct {
    const vod_placement *placement;
    vod_video video;
    double table[VOD_TABLED_CACHES];
} vod_fractions;

/* Returns whether any cache holds some. */
static inline bool vod_fractions_open(vod_fractions *fractions, const vod_placement *placement,
                                      vod_video video) {
    const vod_holders holders = vod_placement_holders(placement, video);
    fractions->placement = placement;
    fractions->video = video;
    for (vod_cache cache = 0; cache < VOD_TABLED_CACHES; cache++)
        fractions->table[cache] = holders.everywhere;
    for (uint32_t i = 0; holders.everywhere == 0 && i < holders.count &&
                         holders.shares[i].cache < VOD_TABLED_CACHES;
         i++)
        fractions->table[holders.shares[i].cache] = holders.shares[i].fraction;
    return holders.count > 0;
}

static inline double vod_fraction_in(const vod_fractions *fractions, vod_cache cache) {
    return cache < VOD_TABLED_CACHES
               ? fractions->table[cache]
               : vod_placement_get(fractions->placement, cache, fractions->video);
}

#endif
