/* A run's figures and series as JSON, for programs that watch it. */
#ifndef VODEMU_REPORT_LIVE_DATA_JSON_H
#define VODEMU_REPORT_LIVE_DATA_JSON_H

#include "model/results.h"
#include "model/support/buffer.h"

void vod_data_json(const vod_run *run, vod_buffer *json);

#endif
