#include "placement/planners/allocate.h"

#include "model/support/memory.h"
#include "placement/solvers/heap.h"

#include <float.h>
#include <math.h>

/* Over the gain at which room first ran short, which moves a little from plan to plan. */
#define SURE_MARGIN 1.1
enum { TURNS_UNWATCHED = 256 }; /* between looks at whether the run is cancelled */

static bool take_steps(const vod_view *view, vod_candidate *heap, size_t count,
                       const vod_allocation *allocation, void *self, vod_error *error) {
    double crowded_gain = 0;
    for (size_t turn = 0; count > 0; turn++) {
        if (turn % TURNS_UNWATCHED == 0 && vod_view_cancelled(view))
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
        if (heap[0].item != video)
            continue;
        crowded_gain = crowded_gain == 0 && step.crowds ? step.gain : crowded_gain;
        if (!allocation->take(self, video, error))
            return false;
    }
    if (allocation->sure_gain)
        *allocation->sure_gain = fmax(SURE_MARGIN * crowded_gain, DBL_MIN);
    return true;
}

/* Takes the steps that gain more than `sure`, and lists the videos that have others. It stops with
 * a `count` of SIZE_MAX at a step that crowds. */
static bool take_sure_steps(const vod_view *view, const double *bounds, double sure,
                            vod_candidate *heap, size_t *count, const vod_allocation *allocation,
                            void *self, vod_error *error) {
    size_t listed = 0, turn = 0;
    *count = SIZE_MAX;
    for (vod_video video = 0, videos = view->catalog->count; video < videos; video++) {
        double gain = bounds[video];
        while (gain > sure) {
            vod_step step = {0};
            if (turn++ % TURNS_UNWATCHED == 0 && vod_view_cancelled(view))
                return vod_interrupted(error);
            if (!allocation->offer(self, video, &step, error))
                return false;
            gain = step.gain;
            if (step.full || (gain > sure && step.crowds))
                return true;
            if (gain > sure && !allocation->take(self, video, error))
                return false;
        }
        heap[listed] = (vod_candidate){vod_rank(gain, true, ~video), video};
        listed += gain > 0;
    }
    *count = listed;
    return true;
}

bool vod_allocate(const vod_view *view, const double *bounds, const vod_allocation *allocation,
                  void *self, vod_error *error) {
    vod_candidate *heap = NULL;
    size_t count = 0, room = 0;
    const double sure =
        allocation->sure_gain && *allocation->sure_gain > 0 ? *allocation->sure_gain : INFINITY;
    bool ok = VOD_RESERVE(heap, room, (size_t)view->catalog->count + 1, error) &&
              take_sure_steps(view, bounds, sure, heap, &count, allocation, self, error);
    if (ok && count == SIZE_MAX)
        ok = allocation->undo(self, error) &&
             take_sure_steps(view, bounds, INFINITY, heap, &count, allocation, self, error);
    if (ok)
        vod_heap_order(heap, count);
    ok = ok && take_steps(view, heap, count, allocation, self, error);
    free(heap);
    return ok;
}
