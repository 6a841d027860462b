/* A run's load over time, as a chart. */
#ifndef VODEMU_REPORT_RUN_LOADS_H
#define VODEMU_REPORT_RUN_LOADS_H

#include "model/results.h"
#include "model/support/units.h"
#include "report/charts/chart.h"

typedef enum { VOD_LOAD_TOTAL, VOD_LOAD_STREAMING, VOD_LOAD_FILL } vod_load_part;

/* The chart borrows `x_label`. */
void vod_load_chart(const vod_run *run, vod_load_part part, vod_chart *chart, vod_word *x_label);

#endif
