/* Warnings about a file that can be read, but perhaps not as its owner means it. */
#ifndef VODEMU_WORKLOADS_READERS_HINTS_H
#define VODEMU_WORKLOADS_READERS_HINTS_H

#include "model/notes.h"
#include "workloads/readers/layout.h"

/* Records in the layout the odd ids among the first rows. */
void vod_hints_gather(vod_layout *layout, vod_cursor rows);
/* Warns of those, and of unread columns that seem to matter. */
bool vod_hints_describe(const vod_layout *layout, const char *file, vod_notes *notes,
                        vod_error *error);

#endif
