/* Events in time order; equal times come out in an order fixed by the pushes and pops so far.
 *
 * Viewings of equal length end in the order they began, so an event that is not earlier than the
 * last one waiting goes on a ring, at constant cost. The others wait on a wheel, and the few that
 * are next are sorted in a four-way heap. */
#ifndef VODEMU_MODEL_SUPPORT_QUEUE_H
#define VODEMU_MODEL_SUPPORT_QUEUE_H

#include "model/support/wheel.h"

/* Start with {0}. */
typedef struct {
    vod_event *ring;
    size_t ring_room;  /* 0 or a power of two */
    size_t head, tail; /* count up without wrapping */
    vod_time ring_last;
    vod_event *heap; /* events no later than the wheel's base; it has room for the wheel's too */
    size_t heap_count, heap_room;
    vod_wheel wheel;
} vod_queue;

void vod_queue_free(vod_queue *queue);
/* For an event so far ahead that it would keep the usual ones off the ring. */
bool vod_queue_push_aside(vod_queue *queue, vod_event event, vod_error *error);

/* The slow paths of the functions below. */
bool vod_queue_insert(vod_queue *queue, vod_event event, vod_error *error);
void vod_queue_refill(vod_queue *queue, vod_time until);
vod_event vod_queue_pop_heap(vod_queue *queue);

static inline size_t vod_queue_count(const vod_queue *queue) {
    return queue->tail - queue->head + queue->heap_count + queue->wheel.count;
}

/* The item of an event that will be taken soon, else 0: a hint for fetching memory ahead. */
static inline uint32_t vod_queue_soon(const vod_queue *queue) {
    enum { AHEAD = 12 };
    if (queue->heap_count > 0)
        return queue->heap[0].item;
    return queue->tail - queue->head > AHEAD
               ? queue->ring[(queue->head + AHEAD) & (queue->ring_room - 1)].item
               : 0;
}

static inline bool vod_queue_push(vod_queue *queue, vod_event event, vod_error *error) {
    if (event.time < queue->ring_last || queue->tail - queue->head == queue->ring_room)
        return vod_queue_insert(queue, event, error);
    queue->ring[queue->tail++ & (queue->ring_room - 1)] = event;
    queue->ring_last = event.time;
    return true;
}

/* Takes the earliest event, if there is one no later than `until`. */
static inline bool vod_queue_pop(vod_queue *queue, vod_time until, vod_event *event) {
    if (queue->wheel.count > 0 && queue->heap_count == 0 && queue->wheel.start <= until)
        vod_queue_refill(queue, until);
    if (queue->head != queue->tail) {
        const vod_event *first = &queue->ring[queue->head & (queue->ring_room - 1)];
        if (first->time <= until &&
            (queue->heap_count == 0 || first->time <= queue->heap[0].time)) {
            *event = *first;
            queue->head++;
            return true;
        }
    }
    if (queue->heap_count == 0 || queue->heap[0].time > until)
        return false;
    *event = vod_queue_pop_heap(queue);
    return true;
}

#endif
