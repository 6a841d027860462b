/* Tells an access log from a list of viewings, and finds the roles that only logs have. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_LOG_ROLES_H
#define VODEMU_WORKLOADS_READERS_ROWS_LOG_ROLES_H

#include "workloads/readers/rows/layout.h"

/* Whether its format, its roles so far or its rows show it to be an access log. */
bool vod_log_is_shown(const vod_layout *layout, vod_cursor rows);
void vod_log_roles_by_name(vod_layout *layout, vod_cursor rows);
/* A log's only column of bytes is what was sent, unless its name says that it is a whole file's. */
bool vod_log_size_is_sent(const vod_layout *layout);
/* Whether the name of its time says so. */
bool vod_log_time_is_start(const vod_layout *layout);
/* For the columns that have no name, or none that is known. */
void vod_log_roles_by_value(vod_layout *layout, vod_cursor rows);

#endif
