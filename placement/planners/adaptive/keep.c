#include "placement/planners/adaptive/keep.h"

#define ROUNDING 1e-10

/* Goes back to what is stored for each video that the plan serves no better. `gains` tells whether
 * the plan as a whole serves more than what is stored. */
static bool revert_videos(vod_space *space, const vod_demand *demand, bool *gains,
                          vod_error *error) {
    const vod_view *view = space->view;
    double before = 0, after = 0;
    for (vod_video video = 0; video < demand->videos; video++) {
        if (vod_demand_rows(demand, video) == 0 ||
            vod_placement_same(space->target, view->stored, video))
            continue;
        const double rate = vod_catalog_bytes_per_second(view->catalog, video);
        const double stored = rate * vod_demand_video_served(demand, view->stored, video);
        const double target = rate * vod_demand_video_served(demand, space->target, video);
        if (vod_placement_holders(space->target, video).count > 0 &&
            stored >= target * (1 - ROUNDING) && !vod_space_revert(space, video, error))
            return false;
        if (vod_placement_same(space->target, view->stored, video))
            continue;
        before += stored;
        after += target;
    }
    *gains = before < after * (1 - ROUNDING);
    return true;
}

enum { ABSENT, NEW, NEEDED };

/* Drops the new whole copies that the stored ones beside them make idle. `marks` is by cache, and
 * all ABSENT before and after. */
static bool drop_idle(vod_space *space, const vod_demand *demand, vod_video video, uint8_t *marks,
                      vod_error *error) {
    const vod_holders holders = vod_placement_holders(space->target, video);
    if (holders.count < 2 || holders.everywhere > 0 || holders.shares[0].fraction < 1 ||
        vod_placement_same(space->target, space->view->stored, video))
        return true;
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_cache cache = holders.shares[i].cache;
        marks[cache] = vod_placement_get(space->view->stored, cache, video) == 1 ? NEEDED : NEW;
    }
    for (size_t row = demand->first_row[video]; row < demand->first_row[video + 1]; row++) {
        uint8_t *best = &marks[demand->links[demand->first_link[row]]];
        for (size_t i = demand->first_link[row] + 1; i < demand->first_link[row + 1]; i++)
            best = marks[demand->links[i]] > *best ? &marks[demand->links[i]] : best;
        *best = *best == ABSENT ? ABSENT : NEEDED;
    }
    for (uint32_t i = holders.count; i-- > 0;) {
        const vod_cache cache = vod_placement_holders(space->target, video).shares[i].cache;
        if (marks[cache] == NEW && !vod_space_set(space, cache, video, 0, error))
            return false;
        marks[cache] = ABSENT;
    }
    return true;
}

bool vod_keep_stored(vod_space *space, const vod_demand *demand, vod_error *error) {
    bool gains = false;
    if (!revert_videos(space, demand, &gains, error))
        return false;
    if (!gains)
        return vod_placement_assign(space->target, space->view->stored, error);
    const double free_bytes = space->pool;
    if (!vod_space_keep_leftovers(space, error))
        return false;
    if (space->pool == free_bytes)
        return true;
    uint8_t *marks = vod_arena_alloc(space->scratch, space->caches, sizeof *marks, error);
    bool ok = marks != NULL;
    for (vod_video video = 0; ok && vod_placement_seek(space->target, &video); video++)
        ok = vod_demand_rows(demand, video) == 0 || drop_idle(space, demand, video, marks, error);
    return ok && vod_space_keep_leftovers(space, error);
}
