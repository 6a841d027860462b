/* Horizontal bars. A category's name is above its bars, so it may be long. */
#ifndef VODEMU_REPORT_CHARTS_SVG_BARS_H
#define VODEMU_REPORT_CHARTS_SVG_BARS_H

#include "report/charts/chart.h"

/* Draws from `top` down and returns where it ends. */
double vod_svg_bars(const vod_chart *chart, vod_buffer *svg, double top);

#endif
