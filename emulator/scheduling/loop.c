#include "emulator/scheduling/loop.h"

#include "emulator/scheduling/loop_base.h"
#include "model/plays/slicer.h"
#include "model/support/memory.h"
#include "model/support/units.h"
#include "model/support/wall_clock.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

enum { READ_BYTES = 1 << 16 };

typedef struct {
    vod_scenario *scenario;
    vod_workers *workers;
    const vod_hooks *hooks;
    vod_loop_base events;
    struct event *round_over, *log_readable;

    double pace, started_at;
    double signalled_at; /* 0 until the first signal */
    vod_round round;     /* under way, or the last one over */
    bool busy;
    bool stopping; /* for the reason in `error`, keeping what was measured */
    bool measured;
    vod_error *error;

    int log;
    char *log_bytes;
    bool log_begun, log_ended;
    vod_time last_end; /* of the viewings in the log */
} loop;

static void start_round(loop *self, vod_round round) {
    self->round = round;
    self->busy = true;
    vod_workers_start_round(self->workers, round);
}

/* At most a bucket at a time, so that a run that lags behind its pace still stops promptly. */
static void keep_pace(loop *self, bool only_if_behind) {
    const vod_engine_settings *settings = &self->scenario->settings;
    const double due_seconds = (vod_wall_seconds() - self->started_at) * self->pace;
    const vod_time due = due_seconds < vod_seconds(settings->end)
                             ? vod_time_from_seconds(due_seconds)
                             : settings->end;
    const vod_time step = self->round.until + settings->interval;
    if (only_if_behind && due < step && due < settings->end)
        return;
    const vod_time until = VOD_MIN(VOD_MIN(due, step), settings->end);
    start_round(self, (vod_round){.until = until, .last = until == settings->end});
}

/* Called whenever the workers are idle. */
static void go_on(loop *self) {
    const vod_time end = self->scenario->settings.end;
    if (self->stopping && self->round.until == 0) {
        event_base_loopbreak(self->events.base);
    } else if (self->stopping) {
        start_round(self, (vod_round){.until = self->round.until, .last = true});
    } else if (self->log_ended) {
        const vod_time until = end == VOD_NEVER ? self->last_end : end;
        self->stopping =
            !((until > 0 ||
               vod_fail(self->error, "the log ended before any time had passed in it")) &&
              vod_scenario_check_steps(self->scenario, until, self->error));
        start_round(self,
                    (vod_round){.until = self->stopping ? self->round.until : until, .last = true});
    } else if (self->scenario->follower) {
        if (event_add(self->log_readable, NULL) != 0) {
            vod_no_memory(self->error);
            event_base_loopbreak(self->events.base);
        }
    } else if (self->pace > 0) {
        keep_pace(self, true);
    } else {
        start_round(self, (vod_round){.until = end, .last = true});
    }
}

static void on_round_over(evutil_socket_t descriptor, short what, void *argument) {
    (void)descriptor, (void)what;
    loop *self = argument;
    self->busy = false;
    const bool ok = vod_workers_end_round(self->workers, self->error);
    self->stopping |= !ok;
    self->measured = ok && self->round.last && self->round.until > 0;
    if (ok && !self->round.last)
        go_on(self);
    else
        event_base_loopbreak(self->events.base);
}

/* Keeps the requests that the run can take, and notes why it cannot take the others. */
static size_t take_requests(loop *self, const vod_play *requests, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (requests[i].start > self->scenario->settings.end) {
            self->log_ended = true;
            return i;
        }
        if (!vod_scenario_check_steps(self->scenario, requests[i].start, self->error)) {
            self->error->status = VOD_FAILED;
            self->stopping = true;
            return i;
        }
        const vod_view *system = &self->scenario->system;
        const vod_play play = system->segment && !vod_scenario_logged_pieces(self->scenario)
                                  ? vod_widen(requests[i], system->catalog, system->segment)
                                  : requests[i];
        self->last_end = VOD_MAX(self->last_end, play.start + play.watch);
    }
    return count;
}

/* A wrong column should show at once, not when the log ends. */
static void announce_log(loop *self) {
    vod_scenario *scenario = self->scenario;
    vod_error ignored; /* the same notes are made again at the end */
    self->log_begun = true;
    if (self->hooks->log_notes &&
        vod_follower_describe(scenario->follower, &scenario->inputs, &ignored))
        self->hooks->log_notes(self->hooks->context, &scenario->inputs.notes);
}

static void on_log_readable(evutil_socket_t descriptor, short what, void *argument) {
    (void)what;
    loop *self = argument;
    const vod_play *requests = NULL;
    size_t count = 0;
    const ssize_t length = read(descriptor, self->log_bytes, READ_BYTES);
    self->log_ended = length == 0;
    if (length >= 0)
        self->stopping = !vod_follower_feed(self->scenario->follower, self->log_bytes,
                                            (size_t)length, &requests, &count, self->error);
    else if (errno != EINTR && errno != EAGAIN)
        self->stopping = !vod_fail(self->error, "cannot read the log: %s", strerror(errno));
    count = take_requests(self, requests, count);
    if (count > 0 && !self->log_begun)
        announce_log(self);
    if (count > 0)
        start_round(self, (vod_round){requests[count - 1].start, false, requests, count});
    else
        go_on(self);
}

static void on_tick(evutil_socket_t descriptor, short what, void *argument) {
    (void)descriptor, (void)what;
    loop *self = argument;
    if (!self->busy && self->pace > 0)
        keep_pace(self, false);
    else if (!self->busy && self->scenario->follower && self->hooks->attach &&
             self->round.until > 0) {
        /* An empty round, so that the rows before a silence reach the live page. */
        event_del(self->log_readable);
        start_round(self, (vod_round){.until = self->round.until});
    }
    if (!self->hooks->progress)
        return;
    double seconds = 0;
    uint64_t requests = 0;
    vod_workers_progress(self->workers, &seconds, &requests);
    const double done =
        self->scenario->follower ? NAN : seconds / vod_seconds(self->scenario->settings.end);
    self->hooks->progress(self->hooks->context, done, requests);
}

/* A live run finishes its round, so that every policy stops at one time; a second signal, like the
 * first in any other run, abandons it. One stop often arrives twice, for the process and for its
 * group, so a quick repeat counts as one. */
static void on_signal(evutil_socket_t number, short what, void *argument) {
    (void)number, (void)what;
    loop *self = argument;
    const bool live = self->pace > 0 || self->scenario->follower;
    const bool again = self->signalled_at > 0;
    if (!live || (again && vod_wall_seconds() - self->signalled_at > 0.25)) {
        self->stopping = !vod_interrupted(self->error);
        event_base_loopbreak(self->events.base);
    }
    if (!live || again)
        return;
    self->signalled_at = vod_wall_seconds();
    self->stopping = self->stopping || !vod_interrupted(self->error);
    if (!self->busy) {
        if (self->log_readable)
            event_del(self->log_readable);
        go_on(self);
    }
}

static bool open_log(loop *self, vod_error *error) {
    const char *path = vod_params_text(self->scenario->options, "trace");
    /* Opening a named pipe would otherwise wait for its writer, with the loop not yet running. */
    self->log = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                       : open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (self->log < 0)
        return vod_fail(error, "cannot read %s: %s", path, strerror(errno));
    self->log_bytes = vod_alloc(READ_BYTES, 1, error);
    self->log_readable = event_new(self->events.base, self->log, EV_READ, on_log_readable, self);
    return (self->log_bytes && self->log_readable) || vod_no_memory(error);
}

static bool open_loop(loop *self, vod_error *error) {
    if (!vod_loop_base_open(&self->events, on_tick, self->hooks->handle_signals ? on_signal : NULL,
                            self, error))
        return false;
    self->round_over = event_new(self->events.base, vod_workers_descriptor(self->workers),
                                 EV_READ | EV_PERSIST, on_round_over, self);
    if (!self->round_over || event_add(self->round_over, NULL) != 0)
        return vod_fail(error, "cannot start the event loop: out of memory");
    return !self->scenario->follower || open_log(self, error);
}

static void close_loop(loop *self) {
    if (self->round_over)
        event_free(self->round_over);
    if (self->log_readable)
        event_free(self->log_readable);
    vod_loop_base_close(&self->events);
    if (self->log >= 0)
        close(self->log);
    free(self->log_bytes);
}

bool vod_loop_run(vod_scenario *scenario, vod_workers *workers, const vod_hooks *hooks,
                  bool *measured, vod_error *error) {
    loop self = {.scenario = scenario,
                 .workers = workers,
                 .hooks = hooks,
                 .error = error,
                 .log = -1,
                 .pace = vod_params_number(scenario->options, "pace"),
                 .started_at = vod_wall_seconds()};
    if (open_loop(&self, error) &&
        (!hooks->attach || hooks->attach(hooks->context, self.events.base, error))) {
        vod_fail(error, "the event loop failed: out of memory");
        go_on(&self);
        if (!event_base_got_break(self.events.base))
            event_base_dispatch(self.events.base);
        if (hooks->detach)
            hooks->detach(hooks->context);
    }
    close_loop(&self);
    *measured = self.measured;
    return self.measured && !self.stopping;
}
