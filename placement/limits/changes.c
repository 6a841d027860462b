#include "placement/limits/changes.h"

#include "model/support/memory.h"

#include <math.h>

/* Work space for one video at a time. */
typedef struct {
    const vod_view *view;
    const vod_demand *demand;
    vod_change **change_at; /* by cache; NULL where nothing changes */
    vod_change **linked;    /* the changes at one row's caches */
    double *alone;          /* by cache: the streams that its change would move if made alone */
} appraiser;

static double held_by_row(const appraiser *work, vod_video video, size_t row) {
    const vod_demand *demand = work->demand;
    double held = 0;
    for (size_t i = demand->first_link[row]; i < demand->first_link[row + 1]; i++)
        held += vod_placement_get(work->view->stored, demand->links[i], video);
    return held;
}

static size_t changes_at_row(const appraiser *work, size_t row) {
    const vod_demand *demand = work->demand;
    size_t count = 0;
    for (size_t i = demand->first_link[row]; i < demand->first_link[row + 1]; i++)
        if (work->change_at[demand->links[i]])
            work->linked[count++] = work->change_at[demand->links[i]];
    return count;
}

static double moved(double held, const vod_change *change) {
    return fabs(fmin(1, held + change->to - change->from) - fmin(1, held));
}

static double alone_per_copy(const appraiser *work, const vod_change *change) {
    return work->alone[change->cache] / fabs(change->to - change->from);
}

/* Insertion sort: a row has few links. It is stable, so ties stay in order of cache. */
static void order_linked(const appraiser *work, size_t count) {
    for (size_t i = 1; i < count; i++) {
        vod_change *change = work->linked[i];
        size_t at = i;
        for (; at > 0 && alone_per_copy(work, work->linked[at - 1]) < alone_per_copy(work, change);
             at--)
            work->linked[at] = work->linked[at - 1];
        work->linked[at] = change;
    }
}

/* Adds streams to each `worth`. A row's viewings count for its best raises only, as far as they are
 * needed to serve it in full. */
static void weigh_by_demand(const appraiser *work, vod_video video) {
    const vod_demand *demand = work->demand;
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        const size_t count = changes_at_row(work, row);
        const double held = count ? held_by_row(work, video, row) : 0;
        for (size_t i = 0; i < count; i++)
            work->alone[work->linked[i]->cache] +=
                demand->streams[row] * moved(held, work->linked[i]);
    }
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        const size_t count = changes_at_row(work, row);
        const double held = count ? held_by_row(work, video, row) : 0;
        double raised = held;
        order_linked(work, count);
        for (size_t i = 0; i < count; i++) {
            vod_change *change = work->linked[i];
            const bool raise = change->to > change->from;
            change->worth += demand->streams[row] * moved(raise ? raised : held, change);
            raised += raise ? change->to - change->from : 0;
        }
    }
}

static void appraise_by_demand(const appraiser *work, vod_change *changes, size_t count) {
    const vod_video video = changes[0].video;
    for (size_t i = 0; i < count; i++) {
        work->change_at[changes[i].cache] = &changes[i];
        work->alone[changes[i].cache] = 0;
    }
    weigh_by_demand(work, video);
    const double seconds = vod_seconds(work->view->catalog->length[video]);
    const double streams = vod_demand_video_streams(work->demand, video);
    for (size_t i = 0; i < count; i++) {
        work->change_at[changes[i].cache] = NULL;
        changes[i].worth /= seconds * fabs(changes[i].to - changes[i].from);
        changes[i].video_worth = streams / seconds;
    }
}

/* A viewing gains from a cache only if none of its other links has a whole copy. With random links
 * and k whole copies elsewhere, that chance is close to (1 - k / H)^(L - 1). */
static void appraise_by_popularity(const vod_view *view, vod_change *changes, size_t count) {
    const vod_video video = changes[0].video;
    const double caches = vod_topology_caches(view->topology);
    const double other_links = vod_topology_mean_links(view->topology) - 1;
    const vod_holders holders = vod_placement_holders(view->stored, video);
    double whole = 0;
    for (uint32_t i = 0; i < holders.count; i++)
        whole += vod_holders_at(holders, i).fraction >= VOD_WHOLE;
    double whole_after = whole;
    for (vod_change *change = changes; change < changes + count; change++) {
        const bool raise = change->to > change->from;
        const double elsewhere = raise ? whole_after : whole - (change->from >= VOD_WHOLE);
        change->video_worth = view->popularity[video];
        change->worth = change->video_worth * pow(fmax(0, 1 - elsewhere / caches), other_links);
        whole_after += raise && change->to >= VOD_WHOLE;
    }
}

static bool list_video(vod_changes *changes, const appraiser *work, const vod_placement *target,
                       vod_video video, vod_error *error) {
    vod_change_cursor cursor = {vod_placement_holders(work->view->stored, video),
                                vod_placement_holders(target, video)};
    if (cursor.before.everywhere > 0 && cursor.before.everywhere == cursor.after.everywhere)
        return true;
    const size_t first = changes->count;
    for (vod_change change = {.video = video}; vod_change_next(&cursor, &change);) {
        if (change.from == change.to)
            continue;
        if (!VOD_RESERVE(changes->items, changes->room, changes->count + 1, error))
            return false;
        changes->items[changes->count++] = change;
    }
    if (changes->count > first && work->demand)
        appraise_by_demand(work, changes->items + first, changes->count - first);
    else if (changes->count > first)
        appraise_by_popularity(work->view, changes->items + first, changes->count - first);
    return true;
}

bool vod_changes_list(vod_changes *changes, const vod_view *view, const vod_placement *target,
                      const vod_demand *demand, vod_error *error) {
    const uint32_t caches = vod_topology_caches(view->topology);
    const appraiser work = {view, demand, vod_alloc(caches, sizeof(vod_change *), error),
                            vod_alloc(caches, sizeof(vod_change *), error),
                            vod_alloc(caches, sizeof *work.alone, error)};
    bool ok = work.change_at && work.linked && work.alone;
    changes->count = 0;
    for (vod_video video = 0; ok && video < view->catalog->count; video++)
        ok = (!vod_view_cancelled(view) || vod_interrupted(error)) &&
             list_video(changes, &work, target, video, error);
    free(work.change_at);
    free(work.linked);
    free(work.alone);
    return ok;
}
