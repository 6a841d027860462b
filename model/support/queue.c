#include "model/support/queue.h"

#include "model/support/memory.h"

enum { WAYS = 4 };

void vod_queue_free(vod_queue *queue) {
    free(queue->ring);
    free(queue->heap);
    vod_wheel_free(&queue->wheel);
    *queue = (vod_queue){0};
}

static bool double_ring(vod_queue *queue, vod_error *error) {
    const size_t room = VOD_MAX(2 * queue->ring_room, 64);
    vod_event *ring = vod_alloc(room, sizeof *ring, error);
    if (!ring)
        return false;
    for (size_t i = queue->head; i != queue->tail; i++)
        ring[i & (room - 1)] = queue->ring[i & (queue->ring_room - 1)];
    free(queue->ring);
    queue->ring = ring;
    queue->ring_room = room;
    return true;
}

static void sift_up(vod_event *heap, size_t hole, vod_event event) {
    while (hole > 0 && heap[(hole - 1) / WAYS].time > event.time) {
        heap[hole] = heap[(hole - 1) / WAYS];
        hole = (hole - 1) / WAYS;
    }
    heap[hole] = event;
}

bool vod_queue_insert(vod_queue *queue, vod_event event, vod_error *error) {
    if (event.time >= queue->ring_last) {
        if (queue->tail - queue->head == queue->ring_room && !double_ring(queue, error))
            return false;
        queue->ring[queue->tail++ & (queue->ring_room - 1)] = event;
        queue->ring_last = event.time;
        return true;
    }
    return vod_queue_push_aside(queue, event, error);
}

bool vod_queue_push_aside(vod_queue *queue, vod_event event, vod_error *error) {
    if (!VOD_RESERVE(queue->heap, queue->heap_room, queue->heap_count + queue->wheel.count + 1,
                     error))
        return false;
    if (event.time > queue->wheel.base)
        return vod_wheel_add(&queue->wheel, event, error);
    sift_up(queue->heap, queue->heap_count++, event);
    return true;
}

void vod_queue_refill(vod_queue *queue, vod_time until) {
    while (queue->heap_count == 0 && queue->wheel.count > 0 && queue->wheel.start <= until)
        queue->heap_count = vod_wheel_turn(&queue->wheel, queue->heap);
    for (size_t i = 1; i < queue->heap_count; i++)
        sift_up(queue->heap, i, queue->heap[i]);
}

/* Walks the hole down to a leaf without branching on the comparisons, then puts the last event
 * back from there: it nearly always belongs near the bottom. */
vod_event vod_queue_pop_heap(vod_queue *queue) {
    vod_event *heap = queue->heap;
    const vod_event first = heap[0];
    const size_t count = --queue->heap_count;
    size_t hole = 0;
    for (size_t child = 1; child < count; child = WAYS * hole + 1) {
        size_t least = child;
        if (child + WAYS <= count) {
            const size_t left = child + (heap[child + 1].time < heap[child].time);
            const size_t right = child + 2 + (heap[child + 3].time < heap[child + 2].time);
            least = heap[right].time < heap[left].time ? right : left;
        } else {
            for (size_t i = child + 1; i < count; i++)
                least = heap[i].time < heap[least].time ? i : least;
        }
        heap[hole] = heap[least];
        hole = least;
    }
    sift_up(heap, hole, heap[count]);
    return first;
}
