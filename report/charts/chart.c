#include "report/charts/chart.h"

#include "model/support/memory.h"

#include <math.h>

void vod_chart_free(vod_chart *chart) {
    for (size_t s = 0; s < chart->series_count; s++) {
        for (size_t i = 0; i < chart->series[s].point_count; i++)
            free(chart->series[s].points[i].label);
        free(chart->series[s].points);
        free(chart->series[s].name);
    }
    for (size_t i = 0; i < chart->category_count; i++)
        free(chart->categories[i]);
    free(chart->series);
    free(chart->categories);
    *chart = (vod_chart){0};
}

static char *copy_text(vod_chart *chart, const char *text) {
    vod_error ignored;
    char *copy = vod_strdup(text, &ignored);
    chart->failed |= !copy;
    return copy;
}

void vod_chart_category(vod_chart *chart, const char *name) {
    vod_error ignored;
    chart->failed |=
        !VOD_RESERVE(chart->categories, chart->category_room, chart->category_count + 1, &ignored);
    if (!chart->failed)
        chart->categories[chart->category_count++] = copy_text(chart, name);
}

void vod_chart_series(vod_chart *chart, const char *name, vod_mark mark, int style) {
    vod_error ignored;
    chart->failed |=
        !VOD_RESERVE(chart->series, chart->series_room, chart->series_count + 1, &ignored);
    if (!chart->failed)
        chart->series[chart->series_count++] =
            (vod_series){.name = copy_text(chart, name), .mark = mark, .style = style};
}

static vod_series *latest_series(vod_chart *chart) {
    return chart->failed || chart->series_count == 0 ? NULL
                                                     : &chart->series[chart->series_count - 1];
}

void vod_chart_interval(vod_chart *chart, double x, double y, double low, double high) {
    vod_error ignored;
    vod_series *series = latest_series(chart);
    if (series &&
        VOD_RESERVE(series->points, series->point_room, series->point_count + 1, &ignored))
        series->points[series->point_count++] = (vod_point){x, y, low, high, NULL};
    else
        chart->failed = true;
}

void vod_chart_point(vod_chart *chart, double x, double y) {
    vod_chart_interval(chart, x, y, NAN, NAN);
}

void vod_chart_label(vod_chart *chart, const char *text) {
    vod_series *series = latest_series(chart);
    if (!series || series->point_count == 0)
        return;
    vod_point *point = &series->points[series->point_count - 1];
    free(point->label);
    point->label = copy_text(chart, text);
}
