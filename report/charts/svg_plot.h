/* Lines, points and intervals between two axes. */
#ifndef VODEMU_REPORT_CHARTS_SVG_PLOT_H
#define VODEMU_REPORT_CHARTS_SVG_PLOT_H

#include "report/charts/chart.h"

/* Draws from `top` down and returns where it ends. */
double vod_svg_plot(const vod_chart *chart, vod_buffer *svg, double top);

#endif
