/* What only access logs hold: byte ranges, and whether the real cache had the object. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_LOG_VALUES_H
#define VODEMU_WORKLOADS_READERS_CELLS_LOG_VALUES_H

#include "workloads/readers/cells/cell.h"

typedef enum { VOD_OUTCOME_UNKNOWN, VOD_OUTCOME_HIT, VOD_OUTCOME_MISS } vod_outcome;

/* A hit is a reply whose bytes the cache had, even if it asked whether they were still good. Of a
 * list such as `MISS, HIT`, the last is the cache nearest to the viewer. */
vod_outcome vod_read_outcome(vod_cell cell);

/* Each is -1 when it is not told. */
typedef struct {
    int64_t first, last, total;
} vod_byte_range;

/* `5`, `5-9`, `bytes=5-` or `bytes 5-9/100`. Returns NULL, or what is wrong with the cell. */
const char *vod_read_range(vod_cell cell, vod_byte_range *range);

#endif
