/* Splits lines by a pattern of $names and the text between them, as in nginx's log_format. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_LINE_PATTERN_H
#define VODEMU_WORKLOADS_READERS_CELLS_LINE_PATTERN_H

#include "workloads/readers/cells/split.h"

/* In `text`, ${name} may be followed by letters, and ${name:2} holds two spaces of its own. A
 * pattern that starts with "... " may follow other words, such as syslog's. `tail` continues the
 * pattern with fields that a line may lack. Release the result with free(). */
vod_line_pattern *vod_line_pattern_compile(const char *text, const char *tail, vod_error *error);

/* Writes the names of its fields, which last as long as it does, and returns their number. */
uint32_t vod_line_pattern_names(const vod_line_pattern *pattern, vod_cell *names);

/* By the dialect's pattern. Text after the last field is passed over. */
vod_splitter vod_split_by_pattern;

#endif
