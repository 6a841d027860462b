/* The parts of a chart's SVG. On a page, web/plot.js and web/bars.js draw the same shapes at the
 * reader's width. */
#ifndef VODEMU_REPORT_CHARTS_SVG_PARTS_H
#define VODEMU_REPORT_CHARTS_SVG_PARTS_H

#include "report/charts/scale.h"

enum { VOD_SVG_WIDTH = 760, VOD_SVG_MARGIN = 16 };

/* Cuts the middle out of text that is wider than `room` pixels. */
void vod_svg_text(vod_buffer *svg, double x, double y, const char *anchor, const char *text,
                  double room);
void vod_svg_grid_line(vod_buffer *svg, double x1, double y1, double x2, double y2);
/* Ticks and label under `y`. Returns where they end. */
double vod_svg_bottom_axis(vod_buffer *svg, const vod_scale *scale, const char *label, double y);
/* Every second series is striped. */
void vod_svg_bar(vod_buffer *svg, const vod_chart *chart, size_t series, double x, double y,
                 double width, double height);

/* Draws from `top` down and returns where it ends. */
double vod_svg_legend(const vod_chart *chart, vod_buffer *svg, double top);

#endif
