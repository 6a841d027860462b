/* Calendar dates and times of day. A parser returns NULL, or what is wrong with the cell. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_DATES_H
#define VODEMU_WORKLOADS_READERS_CELLS_DATES_H

#include "model/request.h"
#include "workloads/readers/cells/cell.h"

/* Of dates such as 01/02/2024 and 01/02/24. */
typedef enum { VOD_ORDER_UNSEEN, VOD_DAY_FIRST, VOD_MONTH_FIRST, VOD_YEAR_FIRST } vod_date_order;

typedef struct {
    int64_t unix_ns; /* without a date, the time since midnight */
    bool has_date, has_clock, has_zone;
    bool needs_order; /* day and month are both numbers, and the year is last */
} vod_moment;

/* A date, a time of day, or both. Without a zone it is taken as UTC. */
const char *vod_read_moment(vod_cell cell, vod_date_order order, vod_moment *moment);

/* How far a zone is ahead of UTC. */
const char *vod_read_zone(vod_cell cell, vod_time *offset);

/* The order that this cell proves: 31/01/2024 does, and 01/02/2024 does not. */
vod_date_order vod_order_shown(vod_cell cell);

#endif
