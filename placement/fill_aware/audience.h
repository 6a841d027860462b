/* Who is behind each cache: how much of a video's demand reaches it, and through which links. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_AUDIENCE_H
#define VODEMU_PLACEMENT_FILL_AWARE_AUDIENCE_H

#include "model/support/arena.h"
#include "placement/policy.h"

enum { VOD_LINK_SETS = 32 };

typedef struct vod_audience vod_audience;

typedef struct {
    const vod_cache *links;
    uint32_t count;
    double share; /* of the cache's requests */
} vod_link_set;

vod_audience *vod_audience_create(vod_arena *arena, const vod_view *view, vod_error *error);

/* One request. */
bool vod_audience_count(vod_audience *audience, vod_peer peer, vod_video video, vod_error *error);
/* The calls below tell of the requests counted before the last update. */
void vod_audience_update(vod_audience *audience);

/* The share of the video's requests expected from peers linked to the cache. */
double vod_audience_reach(const vod_audience *audience, vod_video video, vod_cache cache);
/* No cache has a larger reach for any video. */
double vod_audience_most_reach(const vod_audience *audience);
/* Whether the caches of a region see much the same mix of videos, as far as the counts tell. */
bool vod_audience_is_even(const vod_audience *audience);
/* A sample of at most VOD_LINK_SETS distinct sets: the other links of the cache's peers. */
const vod_link_set *vod_audience_links(const vod_audience *audience, vod_cache cache,
                                       uint32_t *count);

#endif
