#include "tests/emulator/naive.h"

#include "tests/support/check.h"

#include <math.h>

/* A reactive policy is watched by standing between it and its host. */
static struct {
    const world *in;
    const vod_reactive_calls *rule;
    holdings held;
    vod_cache admitted[MOST_CACHES];
    uint32_t admitted_count;
} spy;

static void check_capacity(const world *in, const holdings *held, vod_time time) {
    double total = 0, total_limit = 0;
    for (vod_cache cache = 0; cache < in->caches; cache++) {
        bool up = true;
        for (size_t i = 0; i < in->settings.outages.count; i++)
            if (in->outages[i].cache == cache && in->outages[i].time <= time)
                up = in->outages[i].up;
        double bytes = 0;
        for (vod_video video = 0; video < in->videos; video++)
            bytes += held->fraction[cache][video] * in->catalog->size_bytes[video];
        require(up || bytes == 0);
        require(in->system.pooled || bytes <= in->system.capacity_bytes * (1 + 1e-9));
        total += bytes;
        total_limit += up * in->system.capacity_bytes;
    }
    require(total <= total_limit * (1 + 1e-9));
}

static bool spy_insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                       vod_error *error) {
    spy.held.fraction[copy->cache][copy->video] = 1;
    spy.admitted[spy.admitted_count++] = copy->cache;
    check_capacity(spy.in, &spy.held, access->now);
    return spy.rule->insert(self, view, access, copy, error);
}

static void spy_remove(void *self, const vod_view *view, vod_copy *copy) {
    spy.held.fraction[copy->cache][copy->video] = 0;
    spy.rule->remove(self, view, copy);
}

typedef struct {
    const world *in;
    vod_engine *engine;
    bool reactive;
    holdings held;
    bool cached[MOST_REQUESTS]; /* a hit that the server has not taken over */
    size_t started;
    naive_run *run;
    int second;
} walk;

static bool measuring(const walk *self) {
    return self->second * VOD_SECOND >= self->in->settings.warmup;
}

static double linked_sum(const walk *self, const vod_play *request) {
    vod_cache links[MOST_CACHES];
    double sum = 0;
    for (uint32_t i = vod_topology_links(self->in->topology, request->peer, links); i-- > 0;)
        sum += self->held.fraction[links[i]][request->video];
    return sum;
}

static void charge(walk *self, vod_cache cache, vod_video video, double seconds) {
    self->run->fill[self->second] += seconds;
    if (!measuring(self))
        return;
    self->run->summary.fill_seconds += seconds;
    self->run->summary.fill_bytes +=
        seconds * vod_catalog_bytes_per_second(self->in->catalog, video);
    self->run->fill_seconds[cache] += seconds;
}

/* Takes in what the caches hold now. */
static void look(walk *self) {
    const world *in = self->in;
    if (self->reactive)
        self->held = spy.held;
    for (vod_cache cache = 0; !self->reactive && cache < in->caches; cache++)
        for (vod_video video = 0; video < in->videos; video++) {
            const double now =
                vod_placement_get(vod_engine_instance(self->engine)->view.stored, cache, video);
            const double raised = fmax(0, now - self->held.fraction[cache][video]);
            charge(self, cache, video, raised * vod_seconds(in->catalog->length[video]));
            self->held.fraction[cache][video] = now;
        }
    check_capacity(in, &self->held, self->second * VOD_SECOND);
    for (size_t i = 0; i < self->started; i++)
        self->cached[i] = self->cached[i] && linked_sum(self, &in->requests[i]) > 0;
}

static void start_next(walk *self) {
    vod_error error;
    const vod_play *request = &self->in->requests[self->started];
    const bool hit = linked_sum(self, request) >= 1 - 1e-9;
    self->cached[self->started++] = hit;
    self->run->summary.requests += measuring(self);
    self->run->summary.hits += measuring(self) && hit;
    spy.admitted_count = 0;
    require_ok(vod_engine_feed(self->engine, request, 1, &error));
    for (uint32_t i = 0; i < spy.admitted_count; i++) {
        const vod_time streamed = i == 0 && !hit ? request->watch : 0;
        charge(self, spy.admitted[i], request->video,
               vod_seconds(self->in->catalog->length[request->video] - streamed));
    }
    look(self);
}

static void play_one_second(walk *self) {
    naive_run *run = self->run;
    for (size_t i = 0; i < self->started; i++) {
        const vod_play *request = &self->in->requests[i];
        if (request->start + request->watch <= self->second * VOD_SECOND)
            continue;
        const double sum = linked_sum(self, request);
        const double server = self->reactive ? !self->cached[i] : 1 - fmin(1, sum);
        run->demand[self->second]++;
        run->server[self->second] += server;
        if (!measuring(self))
            continue;
        const double rate = vod_catalog_bytes_per_second(self->in->catalog, request->video);
        run->summary.demand_seconds++;
        run->summary.server_seconds += server;
        run->summary.cache_seconds += 1 - server;
        run->summary.demand_bytes += rate;
        run->summary.server_bytes += rate * server;
        run->summary.peak_server_load =
            fmax(run->summary.peak_server_load, run->server[self->second]);
        vod_cache links[MOST_CACHES];
        for (uint32_t j = vod_topology_links(self->in->topology, request->peer, links); j-- > 0;)
            run->served_seconds[links[j]] +=
                self->held.fraction[links[j]][request->video] / fmax(1, sum);
    }
    run->held[self->second] = self->held;
}

void naive_follow(const world *in, const vod_policy_spec *spec, naive_run *run,
                  vod_result *result) {
    vod_error error;
    vod_policy_type type = *spec->type;
    vod_reactive_calls calls;
    spy.in = in;
    spy.rule = type.reactive;
    spy.held = (holdings){0};
    if (type.reactive) {
        calls = *type.reactive;
        calls.insert = spy_insert;
        calls.remove = spy_remove;
        type.reactive = &calls;
    }
    const vod_policy_spec watched = {.text = spec->text, .type = &type, .params = spec->params};
    *run = (naive_run){0};
    walk self = {.in = in,
                 .reactive = type.reactive != NULL,
                 .run = run,
                 .engine = vod_engine_create(&watched, &in->system, &in->settings, &error)};
    require_ok(self.engine);
    for (; self.second < SECONDS; self.second++) {
        const vod_time now = self.second * VOD_SECOND;
        require_ok(vod_engine_advance(self.engine, now, &error));
        look(&self);
        while (self.started < in->request_count && in->requests[self.started].start == now)
            start_next(&self);
        require_ok(vod_engine_advance(self.engine, now + VOD_SECOND / 2, &error));
        look(&self);
        play_one_second(&self);
    }
    require_ok(vod_engine_advance(self.engine, in->settings.end, &error));
    require_ok(vod_engine_result(self.engine, true, result, &error));
    vod_engine_free(self.engine);
}
