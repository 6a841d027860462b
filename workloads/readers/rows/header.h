/* Finds the separator, the title lines and the header of delimited text. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_HEADER_H
#define VODEMU_WORKLOADS_READERS_ROWS_HEADER_H

#include "workloads/readers/rows/layout.h"

/* A table starts within this many records. */
enum { VOD_TITLE_RECORDS = 40 };

/* Whether one of the first records names the columns. */
bool vod_header_is_found(const vod_layout *layout, vod_cursor rows);
/* Moves `rows` to the first row. Where the columns have only numbers, it also gives them their
 * roles, by `mapping` unless that is NULL. The layout's format is the one chosen, or NULL. */
bool vod_header_read(vod_layout *layout, const char *mapping, vod_cursor *rows, vod_error *error);
/* Moves past a row such as `s,,,ms,[ms]` below the header, and takes its units. */
void vod_header_take_units(vod_layout *layout, vod_cursor *rows);

#endif
