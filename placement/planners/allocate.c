#include "placement/planners/allocate.h"

#include "model/support/memory.h"
#include "placement/planners/heap.h"

static bool take_steps(const vod_view *view, vod_candidate *heap, size_t count,
                       const vod_allocation *allocation, void *self, vod_error *error) {
    for (size_t turn = 0; count > 0; turn++) {
        if (turn % 256 == 0 && vod_view_cancelled(view))
            return vod_interrupted(error);
        const vod_video video = heap[0].item;
        vod_step step = {0};
        if (!allocation->offer(self, video, &step, error))
            return false;
        if (step.full)
            break;
        if (!(step.gain > 0)) {
            vod_heap_pop(heap, count--);
            continue;
        }
        /* The other ranks are upper bounds, so a step that stays on top is the best of all. */
        heap[0].rank = vod_rank(step.gain, step.stored, ~video);
        vod_heap_sink(heap, count, 0);
        if (heap[0].item == video && !allocation->take(self, video, error))
            return false;
    }
    return true;
}

bool vod_allocate(const vod_view *view, const double *bounds, const vod_allocation *allocation,
                  void *self, vod_error *error) {
    vod_candidate *heap = NULL;
    size_t count = 0, room = 0;
    if (!VOD_RESERVE(heap, room, (size_t)view->catalog->count + 1, error))
        return false;
    for (vod_video video = 0; video < view->catalog->count; video++) {
        heap[count] = (vod_candidate){vod_rank(bounds[video], true, ~video), video};
        count += bounds[video] > 0;
    }
    vod_heap_order(heap, count);
    const bool ok = take_steps(view, heap, count, allocation, self, error);
    free(heap);
    return ok;
}
