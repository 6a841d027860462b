#include "emulator/crew.h"

#include "model/support/memory.h"
#include "model/support/wall_clock.h"
#include "model/topology_build.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

enum { BATCH = 1024 };
static const double PUBLISH_SECONDS = 0.2;

typedef struct {
    vod_engine *engine;
    vod_topology *topology;
    vod_source *source;
    vod_request *batch;
    size_t fed, read; /* of the batch */
    double published_at;
    _Atomic(vod_time) now;
    _Atomic(uint64_t) requests;
} job;

struct vod_crew {
    vod_scenario *scenario;
    bool watched;
    job *jobs;
    size_t job_count;
    pthread_t *threads;
    size_t thread_count;
    int over[2]; /* a pipe */

    pthread_mutex_t lock; /* guards the rest */
    pthread_cond_t wake;
    vod_result *results;
    vod_round round;
    size_t next_job, unfinished;
    bool closing, failed;
    vod_error failure;
};

static uint64_t seed_of(const vod_crew *crew, size_t index) {
    return (uint64_t)vod_params_integer(crew->scenario->options, "seed") +
           index / crew->scenario->policies.count;
}

static bool open_job(vod_crew *crew, size_t index, vod_error *error) {
    job *self = &crew->jobs[index];
    const vod_workload *workload = crew->scenario->workload;
    const uint64_t seed = seed_of(crew, index);
    self->engine = vod_scenario_engine(crew->scenario, index % crew->scenario->policies.count, seed,
                                       &self->topology, error);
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

static bool publish(vod_crew *crew, size_t index, bool final, vod_error *error) {
    job *self = &crew->jobs[index];
    atomic_store_explicit(&self->now, vod_engine_now(self->engine), memory_order_relaxed);
    if (!final && (!crew->watched || vod_wall_seconds() - self->published_at < PUBLISH_SECONDS))
        return true;
    vod_result result;
    const bool ok = vod_engine_result(self->engine, final, &result, error);
    if (ok) {
        pthread_mutex_lock(&crew->lock);
        const vod_result earlier = crew->results[index];
        crew->results[index] = result;
        pthread_mutex_unlock(&crew->lock);
        result = earlier;
    }
    vod_result_free(&result);
    self->published_at = vod_wall_seconds();
    return ok;
}

static bool feed(vod_crew *crew, job *self, const vod_request *requests, size_t count,
                 vod_error *error) {
    if (atomic_load_explicit(&crew->scenario->cancel, memory_order_relaxed))
        return vod_interrupted(error);
    atomic_fetch_add_explicit(&self->requests, count, memory_order_relaxed);
    return vod_engine_feed(self->engine, requests, count, error);
}

static bool feed_workload(vod_crew *crew, size_t index, vod_time until, vod_error *error) {
    job *self = &crew->jobs[index];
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
        if (!feed(crew, self, self->batch + first, self->fed - first, error) ||
            !publish(crew, index, false, error))
            return false;
    }
}

static bool run_job(vod_crew *crew, size_t index, vod_round round, vod_error *error) {
    job *self = &crew->jobs[index];
    if (!self->engine && !open_job(crew, index, error))
        return false;
    const bool ok = (self->source ? feed_workload(crew, index, round.until, error)
                                  : feed(crew, self, round.requests, round.request_count, error)) &&
                    vod_engine_advance(self->engine, round.until, error) &&
                    publish(crew, index, round.last, error);
    if (round.last)
        close_job(self);
    return ok;
}

static void *work(void *argument) {
    vod_crew *crew = argument;
    pthread_mutex_lock(&crew->lock);
    while (!crew->closing) {
        if (crew->next_job == crew->job_count) {
            pthread_cond_wait(&crew->wake, &crew->lock);
            continue;
        }
        const size_t index = crew->next_job++;
        const vod_round round = crew->round;
        const bool skip = crew->failed;
        pthread_mutex_unlock(&crew->lock);
        vod_error error;
        const bool ok = skip || run_job(crew, index, round, &error);
        pthread_mutex_lock(&crew->lock);
        if (!ok && !crew->failed) {
            crew->failed = true;
            crew->failure = error;
            atomic_store(&crew->scenario->cancel, true);
        }
        if (--crew->unfinished == 0)
            while (write(crew->over[1], "", 1) < 0 && errno == EINTR)
                continue;
    }
    pthread_mutex_unlock(&crew->lock);
    return NULL;
}

/* The cores that this process may use, which under a batch system is fewer than there are. */
static size_t usable_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return (size_t)CPU_COUNT(&cores);
#endif
    return (size_t)VOD_MAX(1, sysconf(_SC_NPROCESSORS_ONLN));
}

static bool start_threads(vod_crew *crew, vod_error *error) {
    const size_t asked = (size_t)vod_params_integer(crew->scenario->options, "threads");
    const size_t count = VOD_MIN(asked ? asked : usable_cores(), crew->job_count);
    crew->threads = vod_alloc(count, sizeof *crew->threads, error);
    if (!crew->threads)
        return false;
    /* Signals are the loop's business. */
    sigset_t stops, before;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &stops, &before);
    int status = 0;
    while (crew->thread_count < count &&
           (status = pthread_create(&crew->threads[crew->thread_count], NULL, work, crew)) == 0)
        crew->thread_count++;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return crew->thread_count > 0 ||
           vod_fail(error, "cannot start a thread: %s; check the limits on memory and processes",
                    strerror(status));
}

vod_crew *vod_crew_create(vod_scenario *scenario, bool watched, vod_error *error) {
    vod_crew *crew = vod_alloc(1, sizeof *crew, error);
    if (!crew)
        return NULL;
    const size_t count =
        scenario->policies.count * (size_t)vod_params_integer(scenario->options, "replications");
    *crew = (vod_crew){.scenario = scenario,
                       .watched = watched,
                       .jobs = vod_alloc(count, sizeof *crew->jobs, error),
                       .results = vod_alloc(count, sizeof *crew->results, error),
                       .over = {-1, -1},
                       .lock = PTHREAD_MUTEX_INITIALIZER,
                       .wake = PTHREAD_COND_INITIALIZER};
    if (crew->jobs && crew->results) {
        crew->job_count = crew->next_job = count;
        if ((pipe2(crew->over, O_CLOEXEC) == 0 ||
             vod_fail(error, "cannot make a pipe: %s", strerror(errno))) &&
            start_threads(crew, error))
            return crew;
    }
    vod_crew_free(crew);
    return NULL;
}

void vod_crew_free(vod_crew *crew) {
    if (!crew)
        return;
    atomic_store(&crew->scenario->cancel, true);
    pthread_mutex_lock(&crew->lock);
    crew->closing = true;
    pthread_cond_broadcast(&crew->wake);
    pthread_mutex_unlock(&crew->lock);
    for (size_t i = 0; i < crew->thread_count; i++)
        pthread_join(crew->threads[i], NULL);
    for (size_t i = 0; i < crew->job_count; i++) {
        close_job(&crew->jobs[i]);
        if (crew->results)
            vod_result_free(&crew->results[i]);
    }
    for (size_t i = 0; i < VOD_COUNT(crew->over); i++)
        if (crew->over[i] >= 0)
            close(crew->over[i]);
    pthread_mutex_destroy(&crew->lock);
    pthread_cond_destroy(&crew->wake);
    free(crew->jobs);
    free(crew->results);
    free(crew->threads);
    free(crew);
}

void vod_crew_start_round(vod_crew *crew, vod_round round) {
    pthread_mutex_lock(&crew->lock);
    crew->round = round;
    crew->next_job = 0;
    crew->unfinished = crew->job_count;
    pthread_cond_broadcast(&crew->wake);
    pthread_mutex_unlock(&crew->lock);
}

int vod_crew_descriptor(const vod_crew *crew) {
    return crew->over[0];
}

bool vod_crew_end_round(vod_crew *crew, vod_error *error) {
    char byte = 0;
    while (read(crew->over[0], &byte, 1) < 0 && errno == EINTR)
        continue;
    pthread_mutex_lock(&crew->lock);
    const bool ok = !crew->failed;
    if (!ok)
        *error = crew->failure;
    pthread_mutex_unlock(&crew->lock);
    return ok;
}

void vod_crew_progress(vod_crew *crew, double *seconds, uint64_t *requests) {
    *seconds = 0;
    *requests = 0;
    for (size_t i = 0; i < crew->job_count; i++) {
        job *self = &crew->jobs[i];
        *seconds += vod_seconds(atomic_load_explicit(&self->now, memory_order_relaxed)) /
                    (double)crew->job_count;
        *requests += atomic_load_explicit(&self->requests, memory_order_relaxed);
    }
}

static bool copy_series(const vod_crew *crew, size_t index, vod_result *copy, vod_error *error) {
    const vod_result *result = &crew->results[index];
    const size_t policy = index % crew->scenario->policies.count;
    *copy = (vod_result){.policy = vod_strdup(crew->scenario->policies.items[policy].text, error),
                         .seed = seed_of(crew, index),
                         .sees_future = crew->scenario->sees_future[policy],
                         .summary = result->summary,
                         .buckets = vod_alloc(result->bucket_count, sizeof *copy->buckets, error)};
    if (!copy->policy || !copy->buckets)
        return false;
    for (; copy->bucket_count < result->bucket_count; copy->bucket_count++)
        copy->buckets[copy->bucket_count] = result->buckets[copy->bucket_count];
    return true;
}

bool vod_crew_snapshot(vod_crew *crew, vod_run *run, vod_error *error) {
    run->results = vod_alloc(crew->job_count, sizeof *run->results, error);
    bool ok = run->results != NULL;
    pthread_mutex_lock(&crew->lock);
    for (size_t i = 0; ok && i < crew->job_count; i++)
        ok = copy_series(crew, i, &run->results[i], error);
    pthread_mutex_unlock(&crew->lock);
    return ok;
}

void vod_crew_take_results(vod_crew *crew, vod_run *run) {
    run->results = crew->results;
    crew->results = NULL;
}
