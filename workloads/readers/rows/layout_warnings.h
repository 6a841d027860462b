/* Warnings about a file that can be read, but perhaps not as its owner means it. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_LAYOUT_WARNINGS_H
#define VODEMU_WORKLOADS_READERS_ROWS_LAYOUT_WARNINGS_H

#include "model/notes.h"
#include "workloads/readers/rows/layout.h"

/* Records in the layout the odd ids among the first rows. */
void vod_odd_ids_find(vod_layout *layout, vod_cursor rows);
/* Needs the notation. */
void vod_sent_bitrate_find(vod_layout *layout, vod_cursor rows);
/* Warns of those, of odd times, and of unread columns that seem to matter. */
bool vod_layout_warn(const vod_layout *layout, const char *file, vod_notes *notes,
                     vod_error *error);

#endif
