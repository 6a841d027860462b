/* JSON objects as records, whether one a line or in one array. */
#ifndef VODEMU_WORKLOADS_READERS_CELLS_JSON_H
#define VODEMU_WORKLOADS_READERS_CELLS_JSON_H

#include "workloads/readers/cells/split.h"

vod_splitter vod_split_json;

#endif
