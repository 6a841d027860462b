#include "report/charts/chart.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>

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

void vod_chart_label(vod_chart *chart, const char *format, ...) {
    vod_series *series = latest_series(chart);
    if (!series || series->point_count == 0)
        return;
    vod_point *point = &series->points[series->point_count - 1];
    free(point->label);
    va_list arguments;
    va_start(arguments, format);
    if (vasprintf(&point->label, format, arguments) < 0)
        point->label = NULL;
    va_end(arguments);
    chart->failed |= !point->label;
}

static const char *or_empty(const char *text) {
    return text ? text : "";
}

static void add_csv_number(vod_buffer *csv, double value) {
    vod_buffer_printf(csv, "%s,", isfinite(value) ? vod_format_number(value).text : "");
}

static void add_csv_text(vod_buffer *csv, const char *text, const char *end) {
    vod_buffer_csv(csv, or_empty(text));
    vod_buffer_add(csv, end);
}

void vod_chart_csv(const vod_chart *chart, vod_buffer *csv) {
    if ((csv->failed |= chart->failed))
        return;
    vod_buffer_add(csv, "series,");
    add_csv_text(csv, chart->x.label ? chart->x.label : "x", ",");
    add_csv_text(csv, chart->y.label ? chart->y.label : "y", ",low,high,label\n");
    for (size_t s = 0; s < chart->series_count; s++) {
        for (size_t i = 0; i < chart->series[s].point_count; i++) {
            const vod_point *point = &chart->series[s].points[i];
            add_csv_text(csv, chart->series[s].name, ",");
            if (point->x >= 0 && point->x < (double)chart->category_count)
                add_csv_text(csv, chart->categories[(size_t)point->x], ",");
            else
                add_csv_number(csv, point->x);
            add_csv_number(csv, point->y);
            add_csv_number(csv, point->low);
            add_csv_number(csv, point->high);
            add_csv_text(csv, point->label, "\n");
        }
    }
}

static const char *boolean(bool value) {
    return value ? "true" : "false";
}

static void add_axis(vod_buffer *json, const char *name, const vod_axis *axis) {
    vod_buffer_printf(json, "\"%s\":{", name);
    vod_buffer_json_text_field(json, "label", axis->label);
    vod_buffer_json_number_field(json, "min", axis->min);
    vod_buffer_json_number_field(json, "max", axis->max);
    vod_buffer_json_number_field(json, "unitSeconds", axis->unit_seconds);
    vod_buffer_json_number_field(json, "originSeconds", axis->origin_unix_seconds);
    vod_buffer_printf(json, "\"log\":%s,\"whole\":%s,\"tight\":%s},", boolean(axis->log),
                      boolean(axis->whole), boolean(axis->tight));
}

typedef enum { COLUMN_X, COLUMN_Y, COLUMN_LOW, COLUMN_HIGH } column;

/* Rounded to what a reader can use, which halves a page; the CSV is exact. */
static void add_column(vod_buffer *json, const vod_series *series, column which) {
    static const char *const names[] = {"x", "y", "low", "high"};
    vod_buffer_printf(json, "\"%s\":[", names[which]);
    for (size_t i = 0; i < series->point_count; i++) {
        const vod_point *point = &series->points[i];
        const double value = (const double[]){point->x, point->y, point->low, point->high}[which];
        const char *comma = i ? "," : "";
        if (isfinite(value))
            vod_buffer_printf(json, "%s%.*g", comma, which == COLUMN_X ? 10 : 7, value);
        else
            vod_buffer_printf(json, "%snull", comma);
    }
    vod_buffer_add(json, "],");
}

static bool same_x(const vod_series *a, const vod_series *b) {
    bool same = a->point_count == b->point_count;
    for (size_t i = 0; same && i < a->point_count; i++)
        same = a->points[i].x == b->points[i].x;
    return same;
}

/* A series without "x" has that of the one before. */
static void add_series(vod_buffer *json, const vod_series *series, const vod_series *before) {
    static const char *const marks[] = {"line", "dashed", "joined", "points", "bars"};
    const vod_style style = vod_style_of(series->style, series->mark);
    bool intervals = false, labels = false;
    for (size_t i = 0; i < series->point_count; i++) {
        intervals |= isfinite(series->points[i].low);
        labels |= series->points[i].label != NULL;
    }
    vod_buffer_add(json, before ? ",{" : "{");
    vod_buffer_json_text_field(json, "name", series->name);
    vod_buffer_json_text_field(json, "colour", style.colour);
    vod_buffer_json_text_field(json, "dash", style.dash);
    vod_buffer_json_text_field(json, "marker", style.marker);
    if (!before || !same_x(series, before))
        add_column(json, series, COLUMN_X);
    add_column(json, series, COLUMN_Y);
    if (intervals) {
        add_column(json, series, COLUMN_LOW);
        add_column(json, series, COLUMN_HIGH);
    }
    for (size_t i = 0; labels && i < series->point_count; i++) {
        vod_buffer_add(json, i ? "" : "\"labels\":[");
        vod_buffer_json(json, or_empty(series->points[i].label));
        vod_buffer_add(json, i + 1 < series->point_count ? "," : "],");
    }
    vod_buffer_printf(json, "\"mark\":\"%s\"}", marks[series->mark]);
}

void vod_chart_json(const vod_chart *chart, vod_buffer *json) {
    if ((json->failed |= chart->failed))
        return;
    vod_buffer_add(json, "{");
    vod_buffer_json_text_field(json, "title", chart->title);
    add_axis(json, "x", &chart->x);
    add_axis(json, "y", &chart->y);
    vod_buffer_json_number_field(json, "shadeUntil", chart->shade_until);
    vod_buffer_json_text_field(json, "shadeLabel", chart->shade_label);
    vod_buffer_printf(json, "\"stacked\":%s,\"categories\":[", boolean(chart->stacked));
    for (size_t i = 0; i < chart->category_count; i++) {
        vod_buffer_add(json, i ? "," : "");
        vod_buffer_json(json, chart->categories[i]);
    }
    vod_buffer_add(json, "],\"series\":[");
    for (size_t s = 0; s < chart->series_count; s++)
        add_series(json, &chart->series[s], s ? &chart->series[s - 1] : NULL);
    vod_buffer_add(json, "]}");
}
