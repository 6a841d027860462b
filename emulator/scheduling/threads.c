#include "emulator/scheduling/threads.h"

#include "model/support/memory.h"

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

struct vod_threads {
    size_t started, most;
    pthread_mutex_t lock; /* guards the next two, and the tasks' own fields */
    vod_tasks *waiting;   /* a list of those that have some left to begin */
    bool closing;
    pthread_cond_t added, done;
    pthread_t ids[];
};

/* Under a batch system, that is fewer than there are. */
static size_t usable_cores(void) {
#ifdef CPU_COUNT
    cpu_set_t cores;
    if (sched_getaffinity(0, sizeof cores, &cores) == 0)
        return (size_t)CPU_COUNT(&cores);
#endif
    return (size_t)VOD_MAX(1, sysconf(_SC_NPROCESSORS_ONLN));
}

vod_threads *vod_threads_create(size_t most, vod_error *error) {
    most = most ? most : usable_cores();
    vod_threads *threads = vod_alloc(1, sizeof *threads + most * sizeof *threads->ids, error);
    if (threads)
        *threads = (vod_threads){.most = most,
                                 .lock = PTHREAD_MUTEX_INITIALIZER,
                                 .added = PTHREAD_COND_INITIALIZER,
                                 .done = PTHREAD_COND_INITIALIZER};
    return threads;
}

void vod_threads_free(vod_threads *threads) {
    if (!threads)
        return;
    pthread_mutex_lock(&threads->lock);
    threads->closing = true;
    pthread_cond_broadcast(&threads->added);
    pthread_mutex_unlock(&threads->lock);
    for (size_t i = 0; i < threads->started; i++)
        pthread_join(threads->ids[i], NULL);
    pthread_mutex_destroy(&threads->lock);
    pthread_cond_destroy(&threads->added);
    pthread_cond_destroy(&threads->done);
    free(threads);
}

size_t vod_threads_most(const vod_threads *threads) {
    return threads->most;
}

static void *work(void *argument) {
    vod_threads *threads = argument;
    pthread_mutex_lock(&threads->lock);
    while (!threads->closing) {
        vod_tasks *tasks = threads->waiting;
        if (!tasks) {
            pthread_cond_wait(&threads->added, &threads->lock);
            continue;
        }
        const size_t index = tasks->next++;
        tasks->running++;
        if (tasks->next == tasks->count)
            threads->waiting = tasks->later;
        pthread_mutex_unlock(&threads->lock);
        tasks->run(tasks->context, index);
        pthread_mutex_lock(&threads->lock);
        tasks->running--;
        pthread_cond_broadcast(&threads->done);
    }
    pthread_mutex_unlock(&threads->lock);
    return NULL;
}

bool vod_threads_expect(vod_threads *threads, size_t tasks, vod_error *error) {
    const size_t count = VOD_MIN(threads->most, threads->started + tasks);
    /* Signals are the business of the thread that called. */
    sigset_t stops, before;
    sigemptyset(&stops);
    sigaddset(&stops, SIGINT);
    sigaddset(&stops, SIGTERM);
    sigaddset(&stops, SIGHUP);
    pthread_sigmask(SIG_BLOCK, &stops, &before);
    int status = 0;
    while (threads->started < count && status == 0) {
        status = pthread_create(&threads->ids[threads->started], NULL, work, threads);
        threads->started += status == 0;
    }
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return threads->started > 0 ||
           vod_fail(error, "cannot start a thread: %s; check the limits on memory and processes",
                    strerror(status));
}

/* The link that leads to the tasks, or the list's end. */
static vod_tasks **link_to(vod_threads *threads, const vod_tasks *tasks) {
    vod_tasks **link = &threads->waiting;
    while (*link && *link != tasks)
        link = &(*link)->later;
    return link;
}

void vod_threads_add(vod_threads *threads, vod_tasks *tasks) {
    pthread_mutex_lock(&threads->lock);
    tasks->next = 0;
    tasks->later = NULL;
    if (tasks->count > 0)
        *link_to(threads, NULL) = tasks;
    pthread_cond_broadcast(&threads->added);
    pthread_mutex_unlock(&threads->lock);
}

void vod_threads_wait(vod_threads *threads, const vod_tasks *tasks) {
    pthread_mutex_lock(&threads->lock);
    while (tasks->running > 0 || *link_to(threads, tasks))
        pthread_cond_wait(&threads->done, &threads->lock);
    pthread_mutex_unlock(&threads->lock);
}

void vod_threads_withdraw(vod_threads *threads, vod_tasks *tasks) {
    pthread_mutex_lock(&threads->lock);
    vod_tasks **link = link_to(threads, tasks);
    if (*link)
        *link = tasks->later;
    pthread_mutex_unlock(&threads->lock);
    vod_threads_wait(threads, tasks);
}
