#include "placement/reactive/queues.h"

bool vod_ghosts_open(vod_ghosts *ghosts, const vod_view *view, vod_error *error) {
    return vod_copies_open(&ghosts->index, vod_topology_caches(view->topology), view->catalog,
                           sizeof(vod_queued), error);
}

void vod_ghosts_add(vod_ghosts *ghosts, vod_byte_queue *queue, const vod_queued *evicted) {
    const vod_copy *copy = &evicted->node.copy;
    vod_error error;
    vod_copy *ghost =
        vod_copies_add(&ghosts->index, copy->cache, copy->video, vod_copy_bytes(copy), &error);
    if (ghost)
        vod_enqueue(queue, (vod_queued *)ghost);
    else
        ghosts->out_of_memory = true;
}

void vod_ghosts_remove(vod_ghosts *ghosts, vod_queued *ghost) {
    vod_dequeue(ghost);
    vod_copies_remove(&ghosts->index, &ghost->node.copy);
}

void vod_ghosts_trim(vod_ghosts *ghosts, const vod_byte_queue *queue, double limit_bytes) {
    while (vod_oldest(queue) && queue->bytes > limit_bytes)
        vod_ghosts_remove(ghosts, vod_oldest(queue));
}
