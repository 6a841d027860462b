/* How often and how lately each cache was asked for each piece, stored or not, like the keys that
 * nginx holds in memory. It serves the parameters min-uses and inactive. */
#ifndef VODEMU_PLACEMENT_HOSTS_USAGE_H
#define VODEMU_PLACEMENT_HOSTS_USAGE_H

#include "placement/hosts/copies.h"
#include "placement/reactive/list.h"

/* Holds pointers into itself. */
typedef struct {
    uint32_t least_uses;
    vod_time inactive; /* VOD_NEVER when nothing expires */
    vod_copies records;
    vod_node stored, waiting; /* by last use */
    size_t stored_count, waiting_count;
} vod_usage;

bool vod_usage_open(vod_usage *usage, const vod_view *view, uint32_t least_uses, vod_time inactive,
                    vod_error *error);
void vod_usage_close(vod_usage *usage);

/* Counts a miss, and says whether there have now been `enough` to admit the piece. */
bool vod_usage_miss(vod_usage *usage, const vod_access *access, bool *enough, vod_error *error);
/* A copy was used, or was admitted after its miss. */
void vod_usage_touch(vod_usage *usage, const vod_copy *copy, vod_time now);
/* A copy is gone, and its count starts anew. */
void vod_usage_forget(vod_usage *usage, const vod_copy *copy);
/* Forgets the misses of a cache that went down. */
void vod_usage_forget_misses(vod_usage *usage, vod_cache cache);

bool vod_usage_is_idle(const vod_usage *usage, const vod_copy *copy, vod_time now);
/* Forgets idle misses, and gives the cache and video of the copy that has been idle longest, or
 * NULL. Touch or forget that copy next. */
const vod_copy *vod_usage_idlest(vod_usage *usage, vod_time now);

#endif
