/* How the first rows write their values: units, the decimal mark and the order of dates. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_NOTATION_H
#define VODEMU_WORKLOADS_READERS_ROWS_NOTATION_H

#include "workloads/readers/rows/layout.h"

/* Smaller numbers count from the start of the trace; this is March 1973. */
#define VOD_EARLIEST_UNIX_TIME (100000000 * VOD_SECOND)

bool vod_notation_find(vod_layout *layout, vod_cursor rows, vod_error *error);
/* The same for one column of times. */
void vod_notation_of_times(vod_layout *layout, vod_role role, vod_column *column, vod_cursor rows);
/* Reads a cell of a time, date or end column. Returns NULL, or what is wrong with it. */
const char *vod_notation_moment(const vod_layout *layout, const vod_column *column, vod_cell cell,
                                vod_moment *moment);

static inline const char *vod_row_moment(const vod_layout *layout, const vod_column *column,
                                         const vod_cursor *row, vod_moment *moment) {
    const char *fault =
        vod_notation_moment(layout, column, vod_cursor_cell(row, column->index), moment);
    if (fault || !vod_layout_has(layout, VOD_ROLE_ZONE) || moment->has_zone || !moment->has_clock)
        return fault;
    vod_time offset = 0;
    fault = vod_read_zone(vod_cursor_cell(row, layout->columns[VOD_ROLE_ZONE].index), &offset);
    moment->unix_ns -= offset;
    moment->has_zone = true;
    return fault;
}

#endif
