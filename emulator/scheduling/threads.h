/* Threads that any number of runs may share. They take tasks in the order in which those came. */
#ifndef VODEMU_EMULATOR_SCHEDULING_THREADS_H
#define VODEMU_EMULATOR_SCHEDULING_THREADS_H

#include "model/error.h"

#include <stddef.h>

typedef struct vod_threads vod_threads;

/* `count` calls of `run`, which may be made at once. Leave the other fields zero. */
typedef struct vod_tasks {
    void (*run)(void *context, size_t index);
    void *context;
    size_t count;

    size_t next, running;
    struct vod_tasks *later;
} vod_tasks;

/* `most` of 0 stands for the cores that the process may use. No thread is started yet. */
vod_threads *vod_threads_create(size_t most, vod_error *error);
/* Only once all tasks are done or withdrawn. NULL is allowed. */
void vod_threads_free(vod_threads *threads);
size_t vod_threads_most(const vod_threads *threads);

/* Starts a thread for each of so many more tasks, up to the most. Fails if there is then none. */
bool vod_threads_expect(vod_threads *threads, size_t tasks, vod_error *error);
/* Tasks may be added again once the last of them has begun. */
void vod_threads_add(vod_threads *threads, vod_tasks *tasks);

/* Both return when none of the tasks runs any more. The second drops those not yet begun. */
void vod_threads_wait(vod_threads *threads, const vod_tasks *tasks);
void vod_threads_withdraw(vod_threads *threads, vod_tasks *tasks);

#endif
