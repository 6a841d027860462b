#include "workloads/readers/trace/sort.h"

#include "model/support/memory.h"

#include <string.h>

enum { SHORT_RUN = 16 };

/* qsort need not keep the order of equal starts. `spare` has room for half. */
static void merge_sort(vod_play *requests, size_t count, vod_play *spare) {
    if (count <= SHORT_RUN) {
        for (size_t i = 1; i < count; i++) {
            const vod_play moved = requests[i];
            size_t to = i;
            for (; to > 0 && requests[to - 1].start > moved.start; to--)
                requests[to] = requests[to - 1];
            requests[to] = moved;
        }
        return;
    }
    const size_t half = count / 2;
    merge_sort(requests, half, spare);
    merge_sort(requests + half, count - half, spare);
    if (requests[half - 1].start <= requests[half].start)
        return;
    memcpy(spare, requests, half * sizeof *spare);
    for (size_t left = 0, right = half, to = 0; left < half; to++)
        requests[to] = right < count && requests[right].start < spare[left].start
                           ? requests[right++]
                           : spare[left++];
}

/* Every run but the last has `run_blocks` full blocks. */
static bool sort_runs(const vod_spool *spool, size_t run_blocks, vod_spool *runs,
                      vod_error *error) {
    const size_t room = (size_t)VOD_MIN(run_blocks * VOD_BLOCK_ROWS, spool->count);
    vod_play *requests = vod_alloc(room + room / 2, sizeof *requests, error);
    vod_spool_cursor cursor;
    vod_spool_from(&cursor, spool, 0);
    bool ok = requests != NULL;
    while (ok && runs->count < spool->count) {
        const size_t wanted = (size_t)VOD_MIN(room, spool->count - runs->count);
        for (size_t filled = 0, count = 0; ok && filled < wanted; filled += count)
            ok = vod_spool_read(&cursor, requests + filled, wanted - filled, &count, error);
        merge_sort(requests, wanted, requests + room);
        ok = ok && vod_spool_add(runs, requests, wanted, error);
    }
    free(requests);
    return ok;
}

typedef struct {
    vod_play next;
    size_t end_block; /* which also tells the order of the runs */
    vod_spool_cursor *cursor;
} run;

static bool comes_first(const run *a, const run *b) {
    return a->next.start != b->next.start ? a->next.start < b->next.start
                                          : a->end_block < b->end_block;
}

static void sift_down(run *heap, size_t count, size_t at) {
    const run moved = heap[at];
    for (size_t child = 0; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && comes_first(&heap[child + 1], &heap[child]);
        if (!comes_first(&heap[child], &moved))
            break;
        heap[at] = heap[child];
    }
    heap[at] = moved;
}

static bool merge_runs(const vod_spool *runs, size_t run_blocks, vod_spool *merged,
                       vod_error *error) {
    size_t live = (runs->block_count + run_blocks - 1) / run_blocks, count = 0, filled = 0;
    run *heap = vod_alloc(live, sizeof *heap, error);
    vod_spool_cursor *cursors = vod_alloc(live, sizeof *cursors, error);
    vod_play requests[VOD_BLOCK_ROWS];
    bool ok = heap && cursors;
    for (size_t i = live; ok && i-- > 0;) {
        heap[i] = (run){{0}, VOD_MIN((i + 1) * run_blocks, runs->block_count), &cursors[i]};
        vod_spool_from(&cursors[i], runs, i * run_blocks);
        ok = vod_spool_read(&cursors[i], &heap[i].next, 1, &count, error);
        sift_down(heap, live, i);
    }
    while (ok && live > 0) {
        requests[filled++] = heap->next;
        if (heap->cursor->block == heap->end_block)
            *heap = heap[--live];
        else
            ok = vod_spool_read(heap->cursor, &heap->next, 1, &count, error);
        sift_down(heap, live, 0);
        if (filled == VOD_BLOCK_ROWS || live == 0) {
            ok = ok && vod_spool_add(merged, requests, filled, error);
            filled = 0;
        }
    }
    free(heap);
    free(cursors);
    return ok;
}

bool vod_spool_sort(vod_spool *spool, vod_error *error) {
    if (spool->steps_back == 0)
        return true;
    const size_t run_blocks = 1 + spool->memory_limit / (4 * VOD_BLOCK_ROWS * sizeof(vod_play));
    vod_spool runs = {.memory_limit = spool->memory_limit};
    bool ok = sort_runs(spool, run_blocks, &runs, error);
    vod_spool_free(spool);
    if (ok && runs.steps_back == 0) {
        *spool = runs;
        return true;
    }
    ok = ok && merge_runs(&runs, run_blocks, spool, error);
    vod_spool_free(&runs);
    return ok;
}
