/* How a series looks. No two differ by colour alone, and all show on white and on black. */
#ifndef VODEMU_REPORT_CHARTS_STYLE_H
#define VODEMU_REPORT_CHARTS_STYLE_H

#include "report/charts/chart.h"

typedef struct {
    const char *colour;
    const char *dash;   /* for stroke-dasharray */
    const char *marker; /* path data, relative to the point */
} vod_style;

vod_style vod_style_of(int style, vod_mark mark);

#endif
