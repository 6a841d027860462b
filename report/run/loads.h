/* The charts of load: over time, streaming against fill, and mean against peak. */
#ifndef VODEMU_REPORT_RUN_LOADS_H
#define VODEMU_REPORT_RUN_LOADS_H

#include "report/run/means.h"
#include "report/run/section.h"

typedef enum { VOD_LOAD_TOTAL, VOD_LOAD_STREAMING, VOD_LOAD_FILL, VOD_LOAD_OVERFLOW } vod_load_part;

/* An empty chart over the run's time, with the warm-up shaded. It borrows the texts. */
vod_chart vod_time_chart(const vod_timeline *timeline, const char *title, const char *y_label,
                         vod_word *x_label);
/* One load over time. The chart borrows `x_label`. */
void vod_load_chart(const vod_run *run, vod_load_part part, vod_chart *chart, vod_word *x_label);

/* That chart as a figure, with `meaning` in its caption. */
void vod_section_load(const vod_section *section, vod_load_part part, const char *id,
                      const char *meaning);
void vod_section_loads(const vod_section *section);

#endif
