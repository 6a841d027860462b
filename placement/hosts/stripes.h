/* Which stripes of each video a cache holds when they are not coded, so that only distinct ones add
 * up. A cache takes those that the caches it shares peers with hold least, and drops those that
 * they hold most. */
#ifndef VODEMU_PLACEMENT_HOSTS_STRIPES_H
#define VODEMU_PLACEMENT_HOSTS_STRIPES_H

#include "placement/hosts/copies.h"

enum { VOD_MOST_UNCODED_STRIPES = 1024 };

typedef struct vod_stripes vod_stripes;

vod_stripes *vod_stripes_create(const vod_view *view, vod_error *error);
void vod_stripes_free(vod_stripes *stripes);

/* Gives a cache the stripes for its fraction in view->stored. */
bool vod_stripes_update(vod_stripes *stripes, vod_cache cache, vod_video video, vod_error *error);

/* Whether the caches other than `except` hold every stripe between them. */
bool vod_stripes_complete(const vod_stripes *stripes, vod_video video, vod_cache except);

/* Cuts the `shares` of a peer's caches down to distinct stripes, and returns their sum. A stripe
 * goes to the first cache that holds it, starting from share `first` and preferring caches whose
 * `spare` bandwidth, in streams and by share, has room for it. `spare` may be NULL. */
double vod_stripes_share_out(const vod_stripes *stripes, vod_video video, vod_share *shares,
                             uint32_t count, uint32_t first, const double *spare);

#endif
