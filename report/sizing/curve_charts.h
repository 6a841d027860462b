/* Offload, the 95th percentile and cost, each against capacity. */
#ifndef VODEMU_REPORT_SIZING_CURVE_CHARTS_H
#define VODEMU_REPORT_SIZING_CURVE_CHARTS_H

#include "model/derived/sizing.h"
#include "model/support/buffer.h"

void vod_sizing_charts(const vod_sizing *sizing, vod_buffer *html);

#endif
