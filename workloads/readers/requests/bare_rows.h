/* The fast way through delimited text. It takes only rows that leave nothing to decide: bare
 * numbers, ASCII ids, no quotes, and the full width. The row parser gets every other row, and
 * gives the same result for these. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_BARE_ROWS_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_BARE_ROWS_H

#include "workloads/readers/requests/batch.h"

typedef struct {
    enum { VOD_BARE_SKIP, VOD_BARE_NUMBER, VOD_BARE_DATE, VOD_BARE_PEER, VOD_BARE_VIDEO } kind;
    size_t field;          /* in a vod_row */
    uint64_t factor, most; /* of a number: its unit, and the largest whole part to take */
    unsigned places;       /* decimals that the unit holds exactly */
    uint64_t last_place;   /* the factor of the last of them */
} vod_bare_step;

typedef struct {
    uint32_t width; /* 0 when the layout has no such rows */
    vod_bare_step steps[64];
} vod_bare_plan;

vod_bare_plan vod_bare_rows_plan(const vod_row_parser *parser, const vod_layout *layout);
/* Takes rows until one needs the row parser, the batch is full or the text runs out. */
bool vod_bare_rows_read(const vod_bare_plan *plan, vod_row_parser *parser, vod_table *table,
                        vod_batch *batch, vod_error *error);

#endif
