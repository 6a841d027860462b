#include "placement/fill_aware/headroom.h"

/* Fill makes the load up to this quantile. It is well below 0.95, since fill lowers the peaks that
 * are to come, and an interval's load is known only as it goes. */
#define CEILING_QUANTILE 0.75

static int by_load(const void *left, const void *right) {
    const float *a = left, *b = right;
    return (*a > *b) - (*a < *b);
}

static void close_interval(vod_headroom *headroom) {
    float sorted[VOD_REMEMBERED_INTERVALS];
    headroom->loads[headroom->count++ % VOD_REMEMBERED_INTERVALS] =
        (float)(headroom->load_sum / headroom->samples);
    const size_t count = VOD_MIN(headroom->count, VOD_REMEMBERED_INTERVALS);
    memcpy(sorted, headroom->loads, count * sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, by_load);
    headroom->ceiling = sorted[(size_t)(CEILING_QUANTILE * (double)count)];
    headroom->load_sum = headroom->samples = 0;
}

double vod_headroom_fetch(vod_headroom *headroom, const vod_fetch *fetch, vod_time now,
                          double filled) {
    if (now / headroom->interval != headroom->current && headroom->samples > 0) {
        close_interval(headroom);
        headroom->filled_before = filled;
    }
    headroom->current = now / headroom->interval;
    headroom->load_sum += fetch->server_load;
    headroom->samples++;
    headroom->bytes += fetch->piece.bytes;
    headroom->seconds += vod_seconds(fetch->piece.length);
    const double streams = headroom->ceiling - headroom->load_sum / headroom->samples;
    return streams * vod_seconds(now % headroom->interval) * headroom->bytes / headroom->seconds -
           (filled - headroom->filled_before);
}
