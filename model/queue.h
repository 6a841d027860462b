/* Events in time order; equal times come out in an order fixed by the pushes and pops so far.
 *
 * Viewings of equal length end in the order they began, so an event that is not earlier than the
 * last one waiting goes on a ring, at constant cost. The others go in a four-way heap. */
#ifndef VODEMU_MODEL_QUEUE_H
#define VODEMU_MODEL_QUEUE_H

#include "model/request.h"

typedef struct {
    vod_time time;
    uint32_t item, tag; /* the caller's */
} vod_event;

/* Start with {0}. */
typedef struct {
    vod_event *ring;
    size_t ring_room;  /* 0 or a power of two */
    size_t head, tail; /* count up without wrapping */
    vod_time ring_last;
    vod_event *heap;
    size_t heap_count, heap_room;
} vod_queue;

void vod_queue_free(vod_queue *queue);

/* The slow paths of the functions below. */
bool vod_queue_insert(vod_queue *queue, vod_event event, vod_error *error);
vod_event vod_queue_pop_heap(vod_queue *queue);

static inline size_t vod_queue_count(const vod_queue *queue) {
    return queue->tail - queue->head + queue->heap_count;
}

/* For visiting all, in no useful order. */
static inline vod_event vod_queue_at(const vod_queue *queue, size_t index) {
    return index < queue->heap_count
               ? queue->heap[index]
               : queue->ring[(queue->head + index - queue->heap_count) & (queue->ring_room - 1)];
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
