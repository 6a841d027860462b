/* From values to pixels along one axis, with round ticks. */
#ifndef VODEMU_REPORT_CHARTS_SCALE_H
#define VODEMU_REPORT_CHARTS_SCALE_H

#include "model/support/units.h"
#include "report/charts/chart.h"

#include <math.h>

typedef struct {
    double min, max;
} vod_extent;

#define VOD_EXTENT_EMPTY ((vod_extent){INFINITY, -INFINITY})

typedef struct {
    bool log;
    double min, max;
    double from_pixel, to_pixel;
    double ticks[24];
    size_t tick_count;
} vod_scale;

/* Whether the axis has a place for the value. */
bool vod_axis_shows(const vod_axis *axis, double value);
void vod_extent_add(vod_extent *extent, const vod_axis *axis, double value);

/* With `values`, as for y, the range also takes in zero and ends on ticks. */
vod_scale vod_scale_fit(const vod_axis *axis, vod_extent data, bool values, double from_pixel,
                        double to_pixel);
double vod_scale_pixel(const vod_scale *scale, double value);

vod_word vod_format_tick(double value);
/* For people: at least three significant digits, and every whole one. */
vod_word vod_format_value(double value);
int vod_value_decimals(double value);
/* In percent, without the sign. A small share keeps two digits, so that it never reads as 0.0. */
vod_word vod_format_share(double share);
/* vod_format_span, of any number that a database may hold. */
vod_word vod_format_seconds(double seconds);

#endif
