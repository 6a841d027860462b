/* Recognises the formats whose lines have no header, and names their fields. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_LINE_FORMATS_H
#define VODEMU_WORKLOADS_READERS_ROWS_LINE_FORMATS_H

#include "workloads/readers/rows/layout.h"

/* Sets the layout's dialect and names for its format, and moves past any title. */
bool vod_lines_open(vod_layout *layout, vod_cursor *rows, vod_error *error);
/* Sets the layout's format to the first that one of the first lines fits, if any does. `mapping`
 * gives all the roles, or is NULL. */
bool vod_lines_recognise(vod_layout *layout, const char *mapping, vod_cursor rows,
                         vod_error *error);

#endif
