/* Gives columns their roles, by an option or by their names. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_COLUMNS_H
#define VODEMU_WORKLOADS_READERS_ROWS_COLUMNS_H

#include "workloads/readers/rows/layout.h"

/* How many roles the latest record names if it is a header; 0 if it lacks a required one. */
unsigned vod_columns_named(const vod_layout *layout, const vod_cursor *record);
/* Maps columns as `mapping` says, in the form of --columns. */
bool vod_columns_parse(vod_layout *layout, const char *mapping, vod_error *error);
bool vod_columns_match(vod_layout *layout, vod_cursor rows, vod_error *error);

#endif
