/* The differences between what is stored and a target, each with what it is worth. */
#ifndef VODEMU_PLACEMENT_LIMITS_CHANGES_H
#define VODEMU_PLACEMENT_LIMITS_CHANGES_H

#include "placement/demand.h"

/* One cache's fraction of one video. */
typedef struct {
    vod_video video;
    vod_cache cache;
    double from, to;
    /* Demand gained by a raise or lost by a drop, in bytes a second for each byte changed. */
    double worth;
    double video_worth; /* the same for all of the video's demand; it breaks ties */
} vod_change;

/* In rising order of video, then of cache. Start with {0}. */
typedef struct {
    vod_change *items;
    size_t count, room;
} vod_changes;

/* Lists what turns view->stored into `target`. A raise is worth what it adds to the video's better
 * raises, and a drop what it alone would lose. Without `demand`, view->popularity is used. */
bool vod_changes_list(vod_changes *changes, const vod_view *view, const vod_placement *target,
                      const vod_demand *demand, vod_error *error);

/* Walks the caches that hold some of one video before or after. Start `*_index` at 0. */
typedef struct {
    vod_holders before, after;
    uint32_t before_index, after_index;
} vod_change_cursor;

/* Writes `cache`, `from` and `to` for the next such cache, changed or not; false at the end. */
static inline bool vod_change_next(vod_change_cursor *cursor, vod_change *change) {
    const vod_share end = {VOD_NONE, 0};
    const vod_share before = cursor->before_index < cursor->before.count
                                 ? vod_holders_at(cursor->before, cursor->before_index)
                                 : end;
    const vod_share after = cursor->after_index < cursor->after.count
                                ? vod_holders_at(cursor->after, cursor->after_index)
                                : end;
    change->cache = before.cache < after.cache ? before.cache : after.cache;
    change->from = before.cache == change->cache ? before.fraction : 0;
    change->to = after.cache == change->cache ? after.fraction : 0;
    cursor->before_index += before.cache == change->cache;
    cursor->after_index += after.cache == change->cache;
    return change->cache != VOD_NONE;
}

#endif
