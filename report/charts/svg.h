/* A chart as SVG, which stands alone as a file and also inside HTML. */
#ifndef VODEMU_REPORT_CHARTS_SVG_H
#define VODEMU_REPORT_CHARTS_SVG_H

#include "report/charts/chart.h"

void vod_chart_svg(const vod_chart *chart, vod_buffer *svg);

#endif
