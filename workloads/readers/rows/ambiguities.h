/* Checks columns that were chosen by their names against what the first rows hold. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_AMBIGUITIES_H
#define VODEMU_WORKLOADS_READERS_ROWS_AMBIGUITIES_H

#include "workloads/readers/rows/layout.h"

/* Fails, with the options to choose from, if the rows make another mapping as plausible. */
bool vod_ambiguities_refuse(const vod_layout *layout, vod_cursor rows, vod_error *error);

#endif
