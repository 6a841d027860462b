#include "emulator/scheduling/workers.h"

#include "emulator/bound/bound.h"
#include "model/figures.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"
#include "model/system/topology_build.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <string.h>
#include <unistd.h>

enum { BATCH = 1024 };
static const double PUBLISH_SECONDS = 0.2;

typedef struct {
    vod_engine *engine;
    vod_topology *topology;
    vod_play_source *source;
    vod_play *batch;
    size_t fed, read; /* of the batch */
    double published_at;
    double bound_bytes; /* found by the first policy of each replication */
    _Atomic(vod_time) now;
    _Atomic(uint64_t) requests;
} job;

struct vod_workers {
    vod_scenario *scenario;
    bool watched;
    job *jobs;
    size_t job_count;
    vod_threads *threads, *own_threads;
    vod_tasks tasks; /* a job each */
    vod_round round;
    bool busy;   /* with that round */
    int over[2]; /* a pipe */

    pthread_mutex_t lock; /* guards the rest */
    vod_result *results;
    size_t unfinished;
    bool failed;
    vod_error failure;
};

static uint64_t seed_of(const vod_workers *workers, size_t index) {
    return (uint64_t)vod_params_integer(workers->scenario->options, "seed") +
           index / workers->scenario->policies.count;
}

static bool open_job(vod_workers *workers, size_t index, vod_error *error) {
    job *self = &workers->jobs[index];
    const vod_workload *workload = workers->scenario->workload;
    const uint64_t seed = seed_of(workers, index);
    const vod_policy_list *policies = &workers->scenario->policies;
    if (index % policies->count == 0 &&
        !vod_bound_compute(workers->scenario, seed, &self->bound_bytes, error))
        return false;
    self->engine = vod_scenario_engine(workers->scenario, &policies->items[index % policies->count],
                                       seed, &self->topology, error);
    if (!self->engine || !workload)
        return self->engine != NULL;
    self->batch = vod_alloc(BATCH, sizeof *self->batch, error);
    return self->batch && workload->open(workload, seed, &self->source, error);
}

static void close_job(job *self) {
    if (self->source)
        self->source->close(self->source);
    vod_engine_free(self->engine);
    vod_topology_free(self->topology);
    free(self->batch);
    self->source = NULL;
    self->engine = NULL;
    self->topology = NULL;
    self->batch = NULL;
}

static bool publish(vod_workers *workers, size_t index, bool final, vod_error *error) {
    job *self = &workers->jobs[index];
    atomic_store_explicit(&self->now, vod_engine_now(self->engine), memory_order_relaxed);
    if (!final && (!workers->watched || vod_wall_seconds() - self->published_at < PUBLISH_SECONDS))
        return true;
    vod_result result;
    const bool ok = vod_engine_result(self->engine, final, &result, error);
    if (ok) {
        vod_reading_scale(workers->scenario->reading, &result);
        pthread_mutex_lock(&workers->lock);
        const vod_result earlier = workers->results[index];
        workers->results[index] = result;
        pthread_mutex_unlock(&workers->lock);
        result = earlier;
    }
    vod_result_free(&result);
    self->published_at = vod_wall_seconds();
    return ok;
}

static bool feed(vod_workers *workers, job *self, const vod_play *requests, size_t count,
                 vod_error *error) {
    if (atomic_load_explicit(&workers->scenario->cancel, memory_order_relaxed))
        return vod_interrupted(error);
    atomic_fetch_add_explicit(&self->requests, count, memory_order_relaxed);
    return vod_engine_feed(self->engine, requests, count, error);
}

static bool feed_workload(vod_workers *workers, size_t index, vod_time until, vod_error *error) {
    job *self = &workers->jobs[index];
    for (;;) {
        if (self->fed == self->read) {
            self->fed = 0;
            if (!self->source->read(self->source, self->batch, BATCH, &self->read, error))
                return false;
        }
        const size_t first = self->fed;
        self->fed = self->read;
        while (self->fed > first && self->batch[self->fed - 1].start > until)
            self->fed--;
        if (self->fed == first)
            return true;
        if (!feed(workers, self, self->batch + first, self->fed - first, error) ||
            !publish(workers, index, false, error))
            return false;
    }
}

static bool run_job(vod_workers *workers, size_t index, vod_round round, vod_error *error) {
    job *self = &workers->jobs[index];
    if (!self->engine && !open_job(workers, index, error))
        return false;
    const bool ok =
        (self->source ? feed_workload(workers, index, round.until, error)
                      : feed(workers, self, round.requests, round.request_count, error)) &&
        vod_engine_advance(self->engine, round.until, error) &&
        publish(workers, index, round.last, error);
    if (round.last)
        close_job(self);
    return ok;
}

static void work(void *context, size_t index) {
    vod_workers *workers = context;
    vod_error error;
    const bool ok = atomic_load(&workers->scenario->cancel)
                        ? vod_interrupted(&error)
                        : run_job(workers, index, workers->round, &error);
    pthread_mutex_lock(&workers->lock);
    if (!ok && !workers->failed) {
        workers->failed = true;
        workers->failure = error;
        atomic_store(&workers->scenario->cancel, true);
    }
    if (--workers->unfinished == 0)
        while (write(workers->over[1], "", 1) < 0 && errno == EINTR)
            continue;
    pthread_mutex_unlock(&workers->lock);
}

static bool find_threads(vod_workers *workers, vod_error *error) {
    if (!workers->threads)
        workers->threads = workers->own_threads = vod_threads_create(
            (size_t)vod_params_integer(workers->scenario->options, "threads"), error);
    return workers->threads && vod_threads_expect(workers->threads, workers->job_count, error);
}

vod_workers *vod_workers_create(vod_scenario *scenario, vod_threads *shared, bool watched,
                                vod_error *error) {
    vod_workers *workers = vod_alloc(1, sizeof *workers, error);
    if (!workers)
        return NULL;
    const size_t count =
        scenario->policies.count * (size_t)vod_params_integer(scenario->options, "replications");
    *workers = (vod_workers){.scenario = scenario,
                             .watched = watched,
                             .jobs = vod_alloc(count, sizeof *workers->jobs, error),
                             .results = vod_alloc(count, sizeof *workers->results, error),
                             .threads = shared,
                             .tasks = {work, workers, count},
                             .over = {-1, -1},
                             .lock = PTHREAD_MUTEX_INITIALIZER};
    if (workers->jobs && workers->results) {
        workers->job_count = count;
        if ((pipe2(workers->over, O_CLOEXEC) == 0 ||
             vod_fail(error, "cannot make a pipe: %s; raise the limit (ulimit -n)",
                      strerror(errno))) &&
            find_threads(workers, error))
            return workers;
    }
    vod_workers_free(workers);
    return NULL;
}

void vod_workers_free(vod_workers *workers) {
    if (!workers)
        return;
    atomic_store(&workers->scenario->cancel, true);
    if (workers->threads)
        vod_threads_withdraw(workers->threads, &workers->tasks);
    vod_threads_free(workers->own_threads);
    for (size_t i = 0; i < workers->job_count; i++) {
        close_job(&workers->jobs[i]);
        if (workers->results)
            vod_result_free(&workers->results[i]);
    }
    for (size_t i = 0; i < VOD_COUNT(workers->over); i++)
        if (workers->over[i] >= 0)
            close(workers->over[i]);
    pthread_mutex_destroy(&workers->lock);
    free(workers->jobs);
    free(workers->results);
    free(workers);
}

void vod_workers_start_round(vod_workers *workers, vod_round round) {
    if (workers->busy)
        return;
    workers->busy = true;
    workers->round = round;
    workers->unfinished = workers->job_count;
    vod_threads_add(workers->threads, &workers->tasks);
}

int vod_workers_descriptor(const vod_workers *workers) {
    return workers->over[0];
}

bool vod_workers_end_round(vod_workers *workers, vod_error *error) {
    char byte = 0;
    while (read(workers->over[0], &byte, 1) < 0 && errno == EINTR)
        continue;
    workers->busy = false;
    pthread_mutex_lock(&workers->lock);
    const bool ok = !workers->failed;
    if (!ok)
        *error = workers->failure;
    pthread_mutex_unlock(&workers->lock);
    return ok;
}

void vod_workers_progress(vod_workers *workers, double *seconds, uint64_t *requests) {
    *seconds = 0;
    *requests = 0;
    for (size_t i = 0; i < workers->job_count; i++) {
        job *self = &workers->jobs[i];
        *seconds += vod_seconds(atomic_load_explicit(&self->now, memory_order_relaxed)) /
                    (double)workers->job_count;
        *requests += atomic_load_explicit(&self->requests, memory_order_relaxed);
    }
}

static bool copy_series(const vod_workers *workers, size_t index, vod_result *copy,
                        vod_error *error) {
    const vod_result *result = &workers->results[index];
    const size_t policy = index % workers->scenario->policies.count;
    *copy =
        (vod_result){.policy = vod_strdup(workers->scenario->policies.items[policy].text, error),
                     .seed = seed_of(workers, index),
                     .sees_future = workers->scenario->sees_future[policy],
                     .summary = result->summary,
                     .buckets = vod_alloc(result->bucket_count, sizeof *copy->buckets, error)};
    if (!copy->policy || !copy->buckets)
        return false;
    const vod_figures *figures = vod_figures_of(result);
    vod_figures *more = figures ? vod_figures_attach(copy, error) : NULL;
    if (more) {
        more->totals = figures->totals;
        more->buckets = vod_alloc(result->bucket_count, sizeof *more->buckets, error);
    }
    if (!more || !more->buckets)
        return !figures;
    for (; copy->bucket_count < result->bucket_count; copy->bucket_count++) {
        copy->buckets[copy->bucket_count] = result->buckets[copy->bucket_count];
        more->buckets[copy->bucket_count] = figures->buckets[copy->bucket_count];
    }
    return true;
}

bool vod_workers_snapshot(vod_workers *workers, vod_run *run, vod_error *error) {
    run->results = vod_alloc(workers->job_count, sizeof *run->results, error);
    bool ok = run->results != NULL;
    pthread_mutex_lock(&workers->lock);
    for (size_t i = 0; ok && i < workers->job_count; i++)
        ok = copy_series(workers, i, &run->results[i], error);
    pthread_mutex_unlock(&workers->lock);
    return ok;
}

void vod_workers_take_results(vod_workers *workers, vod_run *run) {
    /* A bound is of the whole run, so it says nothing of one that was cut short. */
    for (size_t i = 0; run->status != VOD_RUN_INTERRUPTED && i < workers->job_count; i++)
        vod_figures_attach(&workers->results[i], &(vod_error){0})->totals.bound_bytes =
            workers->jobs[i - i % workers->scenario->policies.count].bound_bytes;
    run->results = workers->results;
    workers->results = NULL;
}
