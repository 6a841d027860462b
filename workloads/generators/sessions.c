#include "workloads/generators/sessions.h"

#include <math.h>

/* A stretch that ends within this share of the video of its session's end is the last. */
#define ROUNDING 1e-12

/* What remains of a session at a random moment is uniform; of a resumed one, which is a uniform
 * remainder already, it is the lesser of two uniform draws. */
vod_session vod_session_draw(const vod_habits *habits, bool running, vod_random *random) {
    const vod_retention *curve = &habits->retention;
    const double level =
        running ? vod_retention_draw_running(curve, random) : vod_random_uniform(random);
    const double chance = habits->resume_chance;
    const bool resumed = vod_random_uniform(random) < (running ? chance / (2 - chance) : chance);
    double share_left = 1;
    for (int draws = running + resumed; draws > 0; draws--)
        share_left = fmin(share_left, vod_random_uniform(random));
    const double played = vod_retention_played(curve, level);
    return (vod_session){level, played * (1 - share_left), played * share_left};
}

/* Moves the first `watch` of `rest` into a viewing from `position`, or from as near it as fits. */
static bool add_viewing(vod_viewings_due *due, vod_play *rest, vod_time watch, double position,
                        vod_time length, vod_error *error) {
    uint32_t slot = due->first_free - 1;
    if (due->first_free > 0)
        due->first_free = due->slots[slot].video;
    else if (VOD_RESERVE(due->slots, due->slot_room, due->slot_count + 1, error))
        slot = (uint32_t)due->slot_count++;
    else
        return false;
    vod_play *viewing = &due->slots[slot];
    *viewing = *rest;
    viewing->watch = watch;
    viewing->offset = VOD_MIN((vod_time)(position * (double)length), length - watch);
    rest->start += watch;
    rest->watch -= watch;
    return vod_queue_push(&due->starts, (vod_event){viewing->start, slot}, error);
}

/* Seeks are a Poisson process in the time played. This is at most `most`. */
static vod_time time_to_seek(const vod_habits *habits, vod_time length, vod_time most,
                             vod_random *random) {
    if (habits->seeks == 0)
        return most;
    const double gap = -log(1 - vod_random_uniform(random)) * (double)length / habits->seeks;
    return gap < (double)most ? VOD_MIN((vod_time)gap + 1, most) : most;
}

bool vod_session_cut(const vod_habits *habits, vod_session session, vod_play whole, vod_time length,
                     vod_random *random, vod_viewings_due *due, vod_error *error) {
    /* Up to its first seek it follows the curve, and the rest of it comes after that seek. */
    const vod_time first_seek = whole.start + time_to_seek(habits, length, whole.watch, random);
    for (vod_stretch stretch = {0};
         whole.start < first_seek &&
         vod_retention_next(&habits->retention, session.level, &stretch);) {
        const double from = stretch.from + session.done, share = stretch.until - from;
        session.done = fmax(0, -share);
        session.left -= fmax(0, share);
        const vod_time span =
            session.left < ROUNDING ? whole.watch : (vod_time)(share * (double)length);
        if (span > 0 &&
            !add_viewing(due, &whole, VOD_MIN(span, first_seek - whole.start), from, length, error))
            return false;
    }
    while (whole.watch > 0) {
        const vod_time watch = time_to_seek(habits, length, whole.watch, random);
        const double position = vod_random_uniform(random) * (1 - (double)watch / (double)length);
        if (!add_viewing(due, &whole, watch, position, length, error))
            return false;
    }
    return true;
}

bool vod_viewings_due_take(vod_viewings_due *due, vod_time until, vod_play *viewing) {
    vod_event event;
    if (!vod_queue_pop(&due->starts, until, &event))
        return false;
    *viewing = due->slots[event.item];
    due->slots[event.item].video = due->first_free;
    due->first_free = event.item + 1;
    return true;
}

void vod_viewings_due_free(vod_viewings_due *due) {
    vod_queue_free(&due->starts);
    free(due->slots);
}
