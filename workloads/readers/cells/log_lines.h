/* Splitters for the lines of logs that need no format string. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_LOG_LINES_H
#define VODEMU_WORKLOADS_READERS_CELLS_LOG_LINES_H

#include "workloads/readers/cells/split.h"

/* Fields between spaces, where "a b" and [a b] are one each. */
vod_splitter vod_split_log_fields;

/* `[host] client ident user [time] "method url protocol" status bytes ...` becomes the cells time,
 * client, method, url, status, bytes and host, and one for each further field. So from the referer
 * on, a cell's number is its place in a combined log's line. */
vod_splitter vod_split_common_log;

/* The UMass trace, whose fifth field may have `&...` after the video. */
vod_splitter vod_split_umass;

/* The first quote that no backslash escapes, or `end`. */
const char *vod_closing_quote(const char *at, const char *end);
/* Whether it reads `METHOD URL HTTP/...`. */
bool vod_is_request_line(vod_cell cell);
/* Whether it starts like an IPv4 or IPv6 address. */
bool vod_is_address(vod_cell cell);
/* `cdn.example.com`, perhaps with a port. */
bool vod_is_host_name(vod_cell cell);
/* Adds the values in braces, `{a|b} {c}`, to the row's cells. */
void vod_split_captures(vod_cursor *cursor, vod_cell text);

#endif
