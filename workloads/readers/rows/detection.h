/* Finds the format, the separator and the header from the first rows, unless options say. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_DETECTION_H
#define VODEMU_WORKLOADS_READERS_ROWS_DETECTION_H

#include "workloads/readers/rows/layout.h"

/* Fills in the layout from the text under `rows`, and moves that to the first row. */
bool vod_layout_detect(vod_layout *layout, vod_cursor *rows, vod_error *error);

#endif
