/* The charts of load: over time, streaming against fill, and mean against peak. */
#ifndef VODEMU_REPORT_RUN_LOADS_H
#define VODEMU_REPORT_RUN_LOADS_H

#include "report/run/section.h"

typedef enum { VOD_LOAD_TOTAL, VOD_LOAD_STREAMING, VOD_LOAD_FILL } vod_load_part;

/* One load over time. The chart borrows `x_label`. */
void vod_load_chart(const vod_run *run, vod_load_part part, vod_chart *chart, vod_word *x_label);

void vod_section_loads(const vod_section *section);

#endif
