/* A merge sort that does not branch on its comparisons. With qsort, sorting was an eighth of the
 * time of adaptive-fractional on a sparse trace. */
#include "placement/solvers/candidates.h"

#include <string.h>

void vod_candidates_sort(vod_candidate *items, vod_candidate *spare, size_t count) {
    if (count < 2)
        return;
    const size_t half = count / 2;
    vod_candidates_sort(items, spare, half);
    vod_candidates_sort(items + half, spare, count - half);
    /* The least go to the front and the greatest to the back, so neither half runs out first. */
    size_t low = 0, high = half, low_end = half, high_end = count;
    for (size_t i = 0; i < half; i++) {
        const size_t front = items[high].rank < items[low].rank;
        const size_t back = items[high_end - 1].rank < items[low_end - 1].rank;
        spare[i] = items[low + front * (high - low)];
        spare[count - 1 - i] = items[high_end - 1 - back * (high_end - low_end)];
        high += front;
        low += 1 - front;
        low_end -= back;
        high_end -= 1 - back;
    }
    if (count % 2)
        spare[half] = items[low < low_end ? low : high];
    memcpy(items, spare, count * sizeof *items);
}
