#include "drive/replay.h"

#include "drive/origin.h"
#include "emulator/scheduling/loop_base.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"

#include <math.h>

/* The origin takes two connections for each of the client's, as some close while others open, and
 * some more for the pools of a cache's several workers. It closes them when long silent. */
enum { SPARE_ORIGIN_CONNECTIONS = 64, ORIGIN_IDLE_SECONDS = 120 };
/* Lateness below this, by the wall clock, is what any busy machine has. */
static const double LATE_SECONDS = 0.1;
/* One stop often arrives twice, for the process and for its group. The loop takes the second too.
 */
static const struct timeval SIGNAL_ECHO = {0, 250000};

typedef struct {
    vod_replay_settings settings;
    vod_replay_outcome *outcome;
    vod_loop_base loop;
    struct event *next_due;
    vod_content content;
    vod_origin *origin;
    vod_client *client;
    vod_fetches fetches;
    size_t taken; /* of their items */
    size_t under_way;
    double started_at;
    bool warned, stopped;
    vod_error *error;
} replay;

/* For the reason in `error`. */
static void stop(replay *self) {
    self->stopped = true;
    event_base_loopbreak(self->loop.base);
}

/* By how much the wall clock is past a time of the workload. */
static double lag_behind(const replay *self, vod_time time) {
    return vod_wall_seconds() - self->started_at - vod_seconds(time) / self->settings.pace;
}

/* If it is not, a timer is set for when it is. */
static bool is_due(replay *self, const vod_play *fetch) {
    const double early = self->settings.pace > 0 ? -lag_behind(self, fetch->start) : 0;
    if (early <= 0)
        return true;
    const struct timeval wait = {(time_t)early, (suseconds_t)(fmod(early, 1) * 1e6)};
    if (event_add(self->next_due, &wait) != 0) {
        vod_no_memory(self->error);
        stop(self);
    }
    return false;
}

static void begin(replay *self, const vod_play *fetch) {
    vod_measurement *measurement = self->settings.measurement;
    const vod_get get = vod_measurement_begin(measurement, &self->fetches, fetch);
    if (get.bytes > 0) {
        self->under_way++;
        vod_client_get(self->client, get);
    } else if (!vod_measurement_end(measurement, get.number, self->error)) {
        stop(self);
    }
}

static void send_due(replay *self) {
    vod_fetches *fetches = &self->fetches;
    while (!self->stopped && fetches->count > 0) {
        const vod_play *fetch = &fetches->items[self->taken];
        self->outcome->reached = fetch->start;
        if (!vod_client_has_room(self->client) ||
            !vod_measurement_has_room(self->settings.measurement) || !is_due(self, fetch))
            return;
        begin(self, fetch);
        self->taken = (self->taken + 1) % fetches->count;
        if (self->taken == 0 && !self->stopped && !vod_fetches_read(fetches, self->error))
            stop(self);
    }
    if (!self->stopped && self->under_way == 0) {
        self->outcome->reached = self->settings.scenario->settings.end;
        event_base_loopbreak(self->loop.base);
    }
}

static void on_done(void *context, const vod_get_outcome *reply) {
    replay *self = context;
    const vod_replay_settings *settings = &self->settings;
    if (self->stopped)
        return;
    if (reply->fault) {
        *self->error = *reply->fault;
        stop(self);
        return;
    }
    if (settings->pace > 0) {
        const vod_play *fetch = vod_measurement_fetch(settings->measurement, reply->number);
        const double lag = fmax(lag_behind(self, fetch->start) - reply->seconds,
                                lag_behind(self, fetch->start + fetch->watch));
        self->outcome->late += lag > LATE_SECONDS;
        self->outcome->worst_lag_seconds = fmax(self->outcome->worst_lag_seconds, lag);
    }
    self->outcome->dropped += reply->dropped;
    self->under_way--;
    if (!vod_measurement_end(settings->measurement, reply->number, self->error))
        stop(self);
    if (!self->warned && vod_measurement_counts(settings->measurement)->unexplained > 0) {
        self->warned = true;
        settings->not_empty(settings->context);
    }
    send_due(self);
}

static void on_due(evutil_socket_t descriptor, short what, void *argument) {
    (void)descriptor, (void)what;
    send_due(argument);
}

static void on_tick(evutil_socket_t descriptor, short what, void *argument) {
    (void)descriptor, (void)what;
    replay *self = argument;
    const vod_hooks *hooks = self->settings.hooks;
    const vod_traffic_counts *counts = vod_measurement_counts(self->settings.measurement);
    if (!self->stopped && !vod_origin_tend(self->origin, self->error))
        stop(self);
    vod_client_tend(self->client);
    if (hooks->progress)
        hooks->progress(hooks->context,
                        self->settings.pace > 0
                            ? (double)self->outcome->reached /
                                  (double)self->settings.scenario->settings.end
                            : (double)counts->requests / (double)counts->planned_requests,
                        counts->requests);
}

static void on_signal(evutil_socket_t number, short what, void *argument) {
    (void)number, (void)what;
    replay *self = argument;
    if (self->stopped)
        return;
    self->stopped = !vod_interrupted(self->error);
    if (event_base_loopexit(self->loop.base, &SIGNAL_ECHO) != 0)
        stop(self);
}

static bool has(void *context, vod_resource resource) {
    return vod_measurement_has(context, resource);
}

static void sending(void *context, vod_resource resource, int64_t bytes) {
    vod_measurement_charge(context, resource, bytes);
}

static bool open_replay(replay *self, vod_error *error) {
    const vod_replay_settings *settings = &self->settings;
    const vod_scenario *scenario = settings->scenario;
    if (!vod_fetches_open(&self->fetches, scenario,
                          (uint64_t)vod_params_integer(scenario->options, "seed"), error) ||
        !vod_fetches_read(&self->fetches, error) ||
        !vod_loop_base_open(&self->loop, on_tick,
                            settings->hooks->handle_signals ? on_signal : NULL, self, error))
        return false;
    vod_content_fill(&self->content);
    const vod_origin_settings origin = {&self->content,
                                        2 * settings->connections + SPARE_ORIGIN_CONNECTIONS,
                                        ORIGIN_IDLE_SECONDS + (int)(settings->timeout / VOD_SECOND),
                                        settings->measurement,
                                        has,
                                        sending};
    const vod_client_settings client = {
        settings->target,  &self->content, settings->pace > 0 ? settings->connections : 1,
        settings->timeout, self,           on_done};
    self->origin = vod_origin_open(self->loop.base, settings->origin->socket, origin, error);
    self->client = vod_client_open(self->loop.base, client, error);
    self->next_due = evtimer_new(self->loop.base, on_due, self);
    return (self->origin && self->client && self->next_due) || vod_no_memory(error);
}

bool vod_replay(vod_replay_settings settings, vod_replay_outcome *outcome, vod_error *error) {
    *outcome = (vod_replay_outcome){0};
    replay *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return false;
    self->settings = settings;
    self->outcome = outcome;
    self->error = error;
    bool ok = open_replay(self, error);
    if (ok) {
        self->started_at = vod_wall_seconds();
        event_active(self->next_due, EV_TIMEOUT, 0);
        ok = (event_base_dispatch(self->loop.base) == 0 || vod_no_memory(error)) && !self->stopped;
        outcome->seconds = vod_wall_seconds() - self->started_at;
    }
    vod_client_close(self->client);
    vod_origin_close(self->origin);
    if (self->next_due)
        event_free(self->next_due);
    vod_loop_base_close(&self->loop);
    vod_fetches_close(&self->fetches);
    free(self);
    return ok;
}
