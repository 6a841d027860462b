/* Finds the roles of columns from their names and their first values. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_ROLE_GUESS_H
#define VODEMU_WORKLOADS_READERS_ROWS_ROLE_GUESS_H

#include "workloads/readers/rows/layout.h"

/* How many roles the latest record names if it is a header; 0 if it lacks a required one. */
unsigned vod_roles_named(const vod_layout *layout, const vod_cursor *record);
bool vod_roles_guess(vod_layout *layout, vod_cursor rows, vod_error *error);

#endif
