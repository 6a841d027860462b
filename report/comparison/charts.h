/* Load against a varied option; where that is no number, or the runs are no sweep, as bars. */
#ifndef VODEMU_REPORT_COMPARISON_CHARTS_H
#define VODEMU_REPORT_COMPARISON_CHARTS_H

#include "report/comparison/cases.h"

/* Orders a sweep by its values, since shards are merged in any order. */
void vod_comparison_sort(vod_comparison *comparison);

void vod_comparison_charts(const vod_comparison *comparison, vod_buffer *html);

#endif
