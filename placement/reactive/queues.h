/* Lists that count their bytes, of copies or of the ghosts that evicted copies leave. */
#ifndef VODEMU_PLACEMENT_REACTIVE_QUEUES_H
#define VODEMU_PLACEMENT_REACTIVE_QUEUES_H

#include "placement/hosts/copies.h"
#include "placement/reactive/list.h"

/* Keeps rounding from deciding when a queue holds exactly its share of the capacity. */
#define VOD_QUEUE_SLACK 1e-9

typedef struct {
    vod_node list;
    double bytes;
} vod_byte_queue;

typedef struct {
    vod_node node;
    vod_byte_queue *queue;
} vod_queued;

static inline double vod_queued_bytes(const vod_queued *item) {
    return vod_copy_bytes(&item->node.copy);
}

static inline vod_queued *vod_oldest(const vod_byte_queue *queue) {
    return (vod_queued *)vod_list_oldest(&queue->list);
}

static inline void vod_enqueue(vod_byte_queue *queue, vod_queued *item) {
    vod_list_append(&queue->list, &item->node);
    queue->bytes += vod_queued_bytes(item);
    item->queue = queue;
}

static inline void vod_dequeue(const vod_queued *item) {
    vod_list_unlink(&item->node);
    item->queue->bytes = vod_oldest(item->queue) ? item->queue->bytes - vod_queued_bytes(item) : 0;
}

/* To the new end of `queue`, which may be its own. */
static inline void vod_requeue(vod_byte_queue *queue, vod_queued *item) {
    if (item->queue != queue) {
        vod_dequeue(item);
        vod_enqueue(queue, item);
        return;
    }
    vod_list_unlink(&item->node);
    vod_list_append(&queue->list, &item->node);
}

/* Start with {0}. */
typedef struct {
    vod_copies index;
    bool out_of_memory; /* a rule's victim cannot say so; its next insert does */
} vod_ghosts;

/* Close `index` even when this fails. */
bool vod_ghosts_open(vod_ghosts *ghosts, const vod_view *view, vod_error *error);
void vod_ghosts_add(vod_ghosts *ghosts, vod_byte_queue *queue, const vod_queued *evicted);
void vod_ghosts_remove(vod_ghosts *ghosts, vod_queued *ghost);
/* Removes the oldest until the rest fit. */
void vod_ghosts_trim(vod_ghosts *ghosts, const vod_byte_queue *queue, double limit_bytes);

static inline vod_queued *vod_ghosts_find(const vod_ghosts *ghosts, const vod_access *access) {
    return (vod_queued *)vod_copies_find(&ghosts->index, access->cache, access->video);
}

/* Whether a copy is being removed because its pool went down, which then forgets all it knew. */
static inline bool vod_pool_is_lost(const vod_view *view, const vod_copy *copy) {
    return !view->pooled && !view->cache_up[copy->cache];
}

#endif
