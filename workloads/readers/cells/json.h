/* JSON objects as records, one a line or in an array, which an object may wrap. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_JSON_H
#define VODEMU_WORKLOADS_READERS_CELLS_JSON_H

#include "workloads/readers/cells/split.h"

vod_splitter vod_split_json;

/* The object in a line such as `<134>DATE host tag: {"a": 1}`, or in one of a container's log, or
 * else the line itself. */
const char *vod_json_after_syslog(const char *line);

/* Finds the next `"key": [{` from `at`, and returns what follows its bracket, or NULL. */
const char *vod_json_next_rows(vod_cursor *cursor, const char *at, vod_label *key);

#endif
