/* The report of a sizing: the answer, the curves, and the numbers behind them. */
#ifndef VODEMU_REPORT_SIZING_SIZING_PAGE_H
#define VODEMU_REPORT_SIZING_SIZING_PAGE_H

#include "model/derived/sizing.h"
#include "model/support/buffer.h"

void vod_sizing_page(const vod_sizing *sizing, vod_buffer *html);

#endif
