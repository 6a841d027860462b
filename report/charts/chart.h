/* A chart, and its numbers as CSV and JSON. svg.h draws it.
 *
 *     vod_chart chart = {.title = "Served", .x = {.label = "Copies"}, .y = {.label = "Peers"}};
 *     vod_chart_series(&chart, "greedy", VOD_MARK_LINE, 0);
 *     vod_chart_point(&chart, 1, 3.5);
 *     vod_chart_svg(&chart, &buffer);
 *     vod_chart_free(&chart);
 *
 * A failed allocation sticks and passes to the buffer, so one vod_buffer_check is enough. */
#ifndef VODEMU_REPORT_CHARTS_CHART_H
#define VODEMU_REPORT_CHARTS_CHART_H

#include "model/support/buffer.h"
#include "report/charts/style.h"

typedef struct {
    const char *label; /* with the unit: "Total load (streams)" */
    bool log;          /* leaves out values that are not positive */
    bool whole;        /* ticks at whole numbers only */
    bool tight;        /* a linear y axis reaches zero unless this is set */
    double min, max;   /* when min < max, the range; otherwise it fits the data */
    /* For an axis of time, so that a page can spell out the moment under the pointer. */
    double unit_seconds, origin_unix_seconds; /* 0 when there is none */
} vod_axis;

typedef struct {
    double x, y;      /* a y of NaN breaks a line */
    double low, high; /* NaN without an interval */
    char *label;      /* may be NULL */
} vod_point;

typedef struct {
    char *name;
    vod_mark mark;
    int style;
    vod_point *points; /* of a line, by rising x */
    size_t point_count, point_room;
} vod_series;

/* Set the first group of fields, whose texts are borrowed, and leave the rest zero. */
typedef struct {
    const char *title;
    vod_axis x, y; /* of bars, x names the categories and y the values */
    bool stacked;  /* bars lie end to end, and the last one's interval is that of their sum */
    /* Shades x below this. A spike there runs off the top instead of flattening the rest. */
    double shade_until;
    const char *shade_label;

    vod_series *series;
    size_t series_count, series_room;
    char **categories;
    size_t category_count, category_room;
    bool failed;
} vod_chart;

void vod_chart_free(vod_chart *chart);

/* Each of these copies its text. Points go to the latest series, a label to the latest point. */
void vod_chart_category(vod_chart *chart, const char *name);
void vod_chart_series(vod_chart *chart, const char *name, vod_mark mark, int style);
void vod_chart_point(vod_chart *chart, double x, double y);
void vod_chart_interval(vod_chart *chart, double x, double y, double low, double high);
void vod_chart_label(vod_chart *chart, const char *format, ...) VOD_PRINTF(2, 3);

/* These append. */
/* A row a point: series, x, y, low, high, label. The axes' labels head x and y. */
void vod_chart_csv(const vod_chart *chart, vod_buffer *csv);
/* What a page's script draws from. */
void vod_chart_json(const vod_chart *chart, vod_buffer *json);

#endif
