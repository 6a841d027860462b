/* Gives columns their roles by a mapping, in the form of --columns. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_COLUMNS_H
#define VODEMU_WORKLOADS_READERS_ROWS_COLUMNS_H

#include "workloads/readers/rows/layout.h"

typedef enum {
    VOD_MAPPING_ADDS, /* it is NULL or names neither time nor video, so other roles are found */
    VOD_MAPPING_NAMED,
    VOD_MAPPING_NUMBERED /* throughout */
} vod_mapping_kind;

vod_mapping_kind vod_columns_kind(const vod_layout *layout, const char *mapping);
/* How many of the mapping's names the latest record has. */
unsigned vod_columns_count_named(const vod_layout *layout, const char *mapping,
                                 const vod_cursor *record);
/* Adds to the roles that the layout has. */
bool vod_columns_parse(vod_layout *layout, const char *mapping, vod_error *error);

/* Whether the format is known by names, and all of them are here. */
bool vod_columns_marked(const vod_format *format, const vod_label *names, uint32_t count);
/* Takes those of its format's columns that the file has. False if a required role is left out. */
bool vod_columns_take_known(vod_layout *layout, vod_cursor rows);

/* Whether at least half of the first rows have a value in the column. */
bool vod_column_is_filled(vod_cursor rows, uint32_t index);
/* Whether over half of its first cells pass. */
bool vod_column_mostly(vod_cursor rows, uint32_t index, bool (*test)(vod_cell cell));
/* Appends the file's columns to the message, and is false. */
bool vod_columns_list(const vod_layout *layout, vod_error *error);

#endif
