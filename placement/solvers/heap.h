/* Candidates in falling order of gain. Among equal gains, what is stored comes first. */
#ifndef VODEMU_PLACEMENT_SOLVERS_HEAP_H
#define VODEMU_PLACEMENT_SOLVERS_HEAP_H

#include "placement/solvers/candidates.h"

#include <stdbool.h>
#include <string.h>

enum { VOD_RANK_STORED = 1 << 24, VOD_RANK_TIES = 2 * VOD_RANK_STORED - 1 };

/* `gain` is not negative. It is rounded to about eight digits, so that sums which differ only by
 * rounding are equal. The last word goes to the higher low 24 bits of `tie`. */
static inline uint64_t vod_rank(double gain, bool stored, uint32_t tie) {
    uint64_t bits = 0;
    memcpy(&bits, &gain, sizeof bits);
    return (((bits << 1) + VOD_RANK_STORED) & ~(uint64_t)VOD_RANK_TIES) |
           (stored ? VOD_RANK_STORED : 0) | (tie & (VOD_RANK_STORED - 1));
}

/* Restores the order after the rank at `index` has fallen. */
static inline void vod_heap_sink(vod_candidate *heap, size_t count, size_t index) {
    const vod_candidate moved = heap[index];
    for (size_t child = 0; (child = 2 * index + 1) < count; index = child) {
        child += child + 1 < count && heap[child + 1].rank > heap[child].rank;
        if (heap[child].rank <= moved.rank)
            break;
        heap[index] = heap[child];
    }
    heap[index] = moved;
}

static inline void vod_heap_order(vod_candidate *heap, size_t count) {
    for (size_t index = count / 2; index-- > 0;)
        vod_heap_sink(heap, count, index);
}

/* The top goes to heap[count - 1], just past what is left. */
static inline void vod_heap_pop(vod_candidate *heap, size_t count) {
    const vod_candidate top = heap[0];
    heap[0] = heap[count - 1];
    heap[count - 1] = top;
    if (count > 2)
        vod_heap_sink(heap, count - 1, 0);
}

/* Takes heap[count] in. */
static inline void vod_heap_push(vod_candidate *heap, size_t count) {
    const vod_candidate moved = heap[count];
    for (; count > 0 && heap[(count - 1) / 2].rank < moved.rank; count = (count - 1) / 2)
        heap[count] = heap[(count - 1) / 2];
    heap[count] = moved;
}

#endif
