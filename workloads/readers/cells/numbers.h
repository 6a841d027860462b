/* Numbers and durations as files spell them, read exactly into whole nanoseconds or bytes.
 * A parser returns NULL, or what is wrong with the cell. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_NUMBERS_H
#define VODEMU_WORKLOADS_READERS_CELLS_NUMBERS_H

#include "model/request.h"
#include "workloads/readers/cells/cell.h"

/* Until a file shows its decimal mark, a point is one, and so is a comma that cannot group. Where
 * it shows both, each cell must show its own. */
typedef enum { VOD_MARK_UNSEEN, VOD_MARK_POINT, VOD_MARK_COMMA, VOD_MARK_MIXED } vod_mark;

/* The mark that this cell proves: 12,5 does, and 1,234 does not. */
vod_mark vod_mark_shown(vod_cell cell);

/* The number times `unit`, rounded. */
const char *vod_read_scaled(vod_cell cell, vod_mark mark, int64_t unit, int64_t *value);
/* Whether it is a number with a decimal point, if any, that rounds to one of these. */
bool vod_is_number(vod_cell cell, int64_t least, int64_t most);
/* In seconds, from 1985 to 2096. */
bool vod_is_unix_time(vod_cell cell);
/* The nearest double. */
const char *vod_read_real(vod_cell cell, vod_mark mark, double *value);
/* 0.25 or 25%. With `percent`, so is 25. */
const char *vod_read_share(vod_cell cell, bool percent, double *share);
/* A number of `unit`s, H:MM:SS, M:SS (H:MM if the unit is hours), 1h30m or PT1H30M. */
const char *vod_read_duration(vod_cell cell, vod_mark mark, vod_time unit, vod_time *duration);
/* A number of `unit`s, or one with its own, such as 1.5 GB. */
const char *vod_read_size(vod_cell cell, vod_mark mark, int64_t unit, int64_t *bytes);
/* The same for 3 Mbit/s. */
const char *vod_read_bitrate(vod_cell cell, vod_mark mark, int64_t unit, int64_t *bits_per_second);

#endif
