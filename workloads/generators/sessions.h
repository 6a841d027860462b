/* A session is one peer's visit to one video. It may resume in the middle, skip what the retention
 * curve skips, and seek, and each stretch that it plays without a break is a viewing. */
#ifndef VODEMU_WORKLOADS_GENERATORS_SESSIONS_H
#define VODEMU_WORKLOADS_GENERATORS_SESSIONS_H

#include "model/plays/play.h"
#include "model/support/queue.h"
#include "workloads/generators/retention.h"

typedef struct {
    vod_retention retention;
    double resume_chance;
    double seeks; /* the mean number in the time that the whole video takes */
} vod_habits;

/* The mean share of its video that a session plays. A resumed one has half of it behind it. */
static inline double vod_habits_played(const vod_habits *habits) {
    return habits->retention.mean * (1 - habits->resume_chance / 2);
}

/* Of what its level plays, `done` lies before it and `left` is to come: shares of the video. */
typedef struct {
    double level, done, left;
} vod_session;

/* A new session, or with `running` the rest of one that is met at a random moment. */
vod_session vod_session_draw(const vod_habits *habits, bool running, vod_random *random);

/* The viewings of the sessions so far that have not been taken yet. Start with {0}. */
typedef struct {
    vod_queue starts; /* the item is a slot */
    vod_play *slots;  /* the `video` of a free one is the next free one, plus 1 */
    size_t slot_count, slot_room;
    uint32_t first_free; /* plus 1 */
} vod_viewings_due;

/* Cuts a session into viewings. `whole` says who plays what, from when and for how long in all. */
bool vod_session_cut(const vod_habits *habits, vod_session session, vod_play whole, vod_time length,
                     vod_random *random, vod_viewings_due *due, vod_error *error);
/* Takes the earliest viewing, if one starts no later than `until`. */
bool vod_viewings_due_take(vod_viewings_due *due, vod_time until, vod_play *viewing);
void vod_viewings_due_free(vod_viewings_due *due);

#endif
