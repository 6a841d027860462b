/* What share of a video's viewings fetch one of its segments, from the segment's own count and the
 * retention curve. Only segments that were fetched lately are remembered, a few for each that is
 * stored. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_SEGMENT_COUNTS_H
#define VODEMU_PLACEMENT_FILL_AWARE_SEGMENT_COUNTS_H

#include "model/plays/pieces.h"
#include "model/support/arena.h"

typedef struct vod_segment_counts vod_segment_counts;

vod_segment_counts *vod_segment_counts_create(vod_arena *arena, uint32_t videos, vod_error *error);

/* Warms the processor's cache for a segment. */
void vod_segment_counts_expect(const vod_segment_counts *counts, uint32_t number);
/* One fetch, which may be the `first` of a viewing, while the caches hold so many `stored`. */
bool vod_segment_counts_add(vod_segment_counts *counts, const vod_piece *piece, bool first,
                            size_t stored, vod_error *error);
/* `usual` is the share that the retention curve gives. */
double vod_segment_counts_share(const vod_segment_counts *counts, const vod_piece *piece,
                                double usual);

#endif
