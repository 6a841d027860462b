/* The requests of a generated workload under one seed: its regular audience, merged in time order
 * with its flash crowds. The two draw from separate streams, so a crowd changes no other request.
 */
#include "workloads/generators/requests.h"

#include "model/support/memory.h"
#include "model/support/queue.h"

#include <math.h>

/* Crowds take peers from here up, above any that the regular audience can reach. */
#define FIRST_CROWD_PEER UINT64_C(10000000000000)

typedef struct {
    vod_play_source source;
    const vod_generator *generator;
    vod_random random, crowd_random;
    uint32_t released;

    uint64_t started; /* peers that have made their first request */
    vod_queue ends;   /* closed: when each peer's viewing ends; the item is the peer's index */
    vod_time arrival; /* open: the next one, */
    double arrival_rest_ns; /* and what rounding it down left over */

    vod_queue crowds; /* the next arrival of each crowd (item), and how many are to come (tag) */
    vod_event next_crowd; /* the earliest of those, taken off the queue */
    uint64_t crowd_arrivals;

    /* Where sessions are cut into viewings. */
    vod_session session;        /* the one drawn last, */
    vod_random *session_random; /* and the stream that it came from */
    vod_time drawn_until;       /* no session that is still to be drawn starts earlier */
    vod_viewings_due due;
} cursor;

/* With mean 1. Written out because the call through GSL costs as much as the logarithm. */
static inline double exponential(vod_random *random) {
    return -log(1 - vod_random_uniform(random));
}

static inline vod_time part_of(vod_time length, double share) {
    const vod_time part = (vod_time)((double)length * share) + 1;
    return VOD_MIN(part, length);
}

static double draw_beta(double shape, vod_random *random) {
    return -expm1(-exponential(random) / shape);
}

static vod_time draw_session(cursor *self, vod_time length, bool running, vod_random *random) {
    self->session = vod_session_draw(&self->generator->habits, running, random);
    self->session_random = random;
    return part_of(length, self->session.left);
}

static inline vod_time draw_watch(cursor *self, vod_video video, vod_random *random) {
    const vod_generator *generator = self->generator;
    const vod_retention *curve = &generator->habits.retention;
    const vod_time length = generator->catalog->length[generator->catalog->alike ? 0 : video];
    if (generator->cuts_sessions)
        return draw_session(self, length, false, random);
    if (curve->abandon_chance == 0 || vod_random_uniform(random) >= curve->abandon_chance)
        return length;
    return part_of(length, draw_beta(curve->abandon_shape, random));
}

/* What remains of a viewing met at a random moment has the density P(watch > x) / E[watch]:
 * uniform for one that plays to the end, and Beta(1, shape + 1) for one that is abandoned. */
static vod_time draw_remainder(cursor *self, vod_video video, vod_random *random) {
    const vod_retention *curve = &self->generator->habits.retention;
    const vod_time length = self->generator->catalog->length[video];
    if (self->generator->cuts_sessions)
        return draw_session(self, length, true, random);
    const bool abandoned =
        vod_random_uniform(random) * curve->mean < curve->abandon_chance * curve->abandon_point;
    return part_of(length, abandoned ? draw_beta(curve->abandon_shape + 1, random)
                                     : vod_random_uniform(random));
}

static inline vod_play draw_request(cursor *self, vod_peer peer, vod_time now) {
    const vod_video video =
        vod_taste_draw(&self->generator->taste, peer, now, &self->released, &self->random);
    return (vod_play){now, draw_watch(self, video, &self->random), peer, video};
}

static inline vod_peer member(const vod_generator *generator, uint32_t index) {
    return generator->listed ? generator->listed[index] : index;
}

static inline vod_peer visitor(const vod_generator *generator, vod_peer fresh, vod_random *random) {
    return generator->listed ? generator->listed[vod_random_below(random, generator->listed_count)]
                             : fresh;
}

/* This and read_open add the audience's requests up to `until`, inclusive. */
static bool read_closed(cursor *self, vod_time until, vod_play *requests, size_t room,
                        size_t *count, vod_error *error) {
    const vod_generator *generator = self->generator;
    while (*count < room) {
        vod_play *request = &requests[*count];
        vod_event event = {0};
        if (self->started < generator->peers) {
            event.item = (uint32_t)self->started++;
            const vod_peer peer = member(generator, event.item);
            const vod_video video = vod_taste_draw_running(&generator->taste, peer, &self->random);
            *request = (vod_play){0, draw_remainder(self, video, &self->random), peer, video};
        } else if (vod_queue_pop(&self->ends, until, &event)) {
            *request = draw_request(self, member(generator, event.item), event.time);
        } else {
            break;
        }
        ++*count;
        event.time += request->watch;
        if (!vod_queue_push(&self->ends, event, error))
            return false;
    }
    return true;
}

/* Thinning (Lewis and Shedler): candidates come at the peak rate, and each is kept with the chance
 * rate(t) / peak rate. */
static inline bool keep_arrival(cursor *self) {
    const double depth = self->generator->cycle_depth;
    if (depth == 0)
        return true;
    const double level = vod_random_uniform(&self->random) * (1 + depth) - 1;
    const vod_time phase = (self->arrival - self->generator->cycle_peak) % VOD_DAY;
    return level < -depth || level < depth * cos((double)phase * (2 * M_PI / (double)VOD_DAY));
}

static inline void advance_arrival(cursor *self, double mean_gap_ns) {
    const vod_time end = self->generator->workload.end;
    do {
        const double gap_ns = self->arrival_rest_ns + exponential(&self->random) * mean_gap_ns;
        const vod_time whole = gap_ns < (double)end ? (vod_time)gap_ns : end;
        self->arrival_rest_ns = gap_ns - (double)whole;
        self->arrival += whole;
    } while (self->arrival < end && !keep_arrival(self));
}

static void read_open(cursor *self, vod_time until, vod_play *requests, size_t room,
                      size_t *count) {
    const vod_generator *generator = self->generator;
    const double mean_gap_ns =
        1e9 / (generator->arrivals_per_second * (1 + generator->cycle_depth));
    while (*count < room && self->arrival <= until) {
        const vod_peer peer = visitor(generator, self->started++, &self->random);
        requests[(*count)++] = draw_request(self, peer, self->arrival);
        advance_arrival(self, mean_gap_ns);
    }
}

/* The first of n exponential delays is exponential with 1/n of their mean. */
static bool schedule_crowd(cursor *self, vod_event event, vod_error *error) {
    if (event.tag == 0)
        return true;
    const double mean_ns = (double)self->generator->crowds[event.item].half_life / M_LN2;
    const double gap_ns = exponential(&self->crowd_random) * mean_ns / event.tag;
    if (gap_ns >= (double)(self->generator->workload.end - event.time))
        return true;
    event.time += llround(gap_ns);
    return vod_queue_push(&self->crowds, event, error);
}

static void find_next_crowd(cursor *self) {
    if (!vod_queue_pop(&self->crowds, VOD_NEVER, &self->next_crowd))
        self->next_crowd.time = VOD_NEVER;
}

static bool read_crowd(cursor *self, vod_play *request, vod_error *error) {
    const vod_generator *generator = self->generator;
    vod_event event = self->next_crowd;
    *request = (vod_play){event.time, .video = generator->crowds[event.item].video};
    request->watch = draw_watch(self, request->video, &self->crowd_random);
    request->peer =
        visitor(generator, FIRST_CROWD_PEER + self->crowd_arrivals++, &self->crowd_random);
    event.tag--;
    if (!schedule_crowd(self, event, error))
        return false;
    find_next_crowd(self);
    return true;
}

/* Each session as one play of all its time. */
static bool read_sessions(vod_play_source *source, vod_play *requests, size_t room, size_t *count,
                          vod_error *error) {
    cursor *self = (cursor *)source;
    const vod_workload *workload = &self->generator->workload;
    size_t filled = 0;
    for (;;) {
        const vod_time until = VOD_MIN(self->next_crowd.time, workload->end - 1);
        if (!workload->closed_population)
            read_open(self, until, requests, room, &filled);
        else if (!read_closed(self, until, requests, room, &filled, error))
            return false;
        if (filled == room || self->next_crowd.time >= workload->end)
            break;
        if (!read_crowd(self, &requests[filled++], error))
            return false;
    }
    *count = filled;
    return true;
}

static bool read_viewings(vod_play_source *source, vod_play *viewings, size_t room, size_t *count,
                          vod_error *error) {
    cursor *self = (cursor *)source;
    const vod_generator *generator = self->generator;
    for (*count = 0; *count < room;) {
        if (vod_viewings_due_take(&self->due, self->drawn_until, &viewings[*count])) {
            ++*count;
            continue;
        }
        vod_play whole;
        size_t drawn = 0;
        if (!read_sessions(source, &whole, 1, &drawn, error) ||
            (drawn && !vod_session_cut(&generator->habits, self->session, whole,
                                       generator->catalog->length[whole.video],
                                       self->session_random, &self->due, error)))
            return false;
        if (!drawn && self->drawn_until == generator->workload.end - 1)
            break;
        self->drawn_until = drawn ? whole.start : generator->workload.end - 1;
    }
    return true;
}

static void close_requests(vod_play_source *source) {
    cursor *self = (cursor *)source;
    vod_queue_free(&self->ends);
    vod_queue_free(&self->crowds);
    vod_viewings_due_free(&self->due);
    free(self);
}

bool vod_generator_open(const vod_workload *workload, uint64_t seed, vod_play_source **source,
                        vod_error *error) {
    const vod_generator *generator = (const vod_generator *)workload;
    cursor *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    *self = (cursor){
        .source = {generator->cuts_sessions ? read_viewings : read_sessions, close_requests},
        .generator = generator,
        .random = vod_random_stream(seed, "requests"),
        .crowd_random = vod_random_stream(seed, "flash crowds")};
    for (uint32_t i = 0; i < generator->crowd_count; i++) {
        const vod_crowd *crowd = &generator->crowds[i];
        if (!schedule_crowd(self, (vod_event){crowd->at, i, crowd->peers}, error)) {
            close_requests(&self->source);
            return false;
        }
    }
    find_next_crowd(self);
    *source = &self->source;
    return true;
}
