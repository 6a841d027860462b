/* How stored runs are related. The database records each run's point, not the sweep it came from,
 * so that shards and resumed sweeps need no shared name. */
#ifndef VODEMU_REPORT_COMPARISON_RELATED_RUNS_H
#define VODEMU_REPORT_COMPARISON_RELATED_RUNS_H

#include "db/database.h"

/* Whether both vary the same options, in any order. */
bool vod_same_axes(const vod_settings *a, const vod_settings *b);
/* The same, at the same values but perhaps for the axis `except`, which may be NULL. */
bool vod_same_point(const vod_settings *a, const vod_settings *b, const char *except);
/* Whether the two runs give a parameter the same values, or both leave it out. */
bool vod_same_parameter(const vod_run *a, const vod_run *b, const char *name);

/* Narrows the list of all runs down to the sweep of `anchor`. */
bool vod_keep_sweep(vod_db *db, const vod_run *anchor, int64_t *ids, size_t *count,
                    vod_error *error);

#endif
