#include "report/charts/svg_bars.h"

#include "report/charts/svg_parts.h"

enum { LEFT = 20, RIGHT = VOD_SVG_WIDTH - 76, NAME_HEIGHT = 24, BAR_HEIGHT = 14, BAR_GAP = 2 };

/* Where a bar lies along the axis of values. */
typedef struct {
    double start, end, low, high;
} bar;

static const vod_point *point_in(const vod_series *series, size_t category) {
    for (size_t i = 0; i < series->point_count; i++)
        if (series->points[i].x == (double)category && isfinite(series->points[i].y))
            return &series->points[i];
    return NULL;
}

static bool ends_row(const vod_chart *chart, size_t series) {
    return !chart->stacked || series + 1 == chart->series_count;
}

/* A missing value has no length; a row of those alone ends at NaN. */
static bar bar_after(const vod_chart *chart, size_t series, size_t category, bar before) {
    const vod_point *point = point_in(&chart->series[series], category);
    const double reached = chart->stacked && series > 0 ? before.end : NAN;
    const double start = isnan(reached) ? 0 : reached;
    if (!point)
        return (bar){start, reached, NAN, NAN};
    return (bar){start, start + point->y, start + point->low, start + point->high};
}

static vod_scale fit(const vod_chart *chart) {
    vod_extent extent = VOD_EXTENT_EMPTY;
    for (size_t c = 0; c < chart->category_count; c++) {
        bar span = {0};
        for (size_t s = 0; s < chart->series_count; s++) {
            span = bar_after(chart, s, c, span);
            vod_extent_add(&extent, &chart->y, span.end);
            vod_extent_add(&extent, &chart->y, span.high);
        }
    }
    return vod_scale_fit(&chart->y, extent, true, LEFT, RIGHT);
}

static double pixel(const vod_scale *scale, double value) {
    return fmax(LEFT, fmin(vod_scale_pixel(scale, value), RIGHT));
}

static void draw_row_end(vod_buffer *svg, const vod_scale *scale, bar span, double y) {
    double x = pixel(scale, fmax(span.start, span.end));
    if (isfinite(span.low) && isfinite(span.high)) {
        vod_buffer_printf(
            svg, "<path d=\"M%.1f %.1fv8m0-4H%.1fm0-4v8\" fill=\"none\" stroke=\"#1b2430\"/>\n",
            pixel(scale, span.low), y + 3, pixel(scale, span.high));
        x = fmax(x, pixel(scale, span.high));
    }
    vod_svg_text(svg, x + 6, y + 11.5, "start", vod_format_value(span.end).text, VOD_SVG_WIDTH);
}

double vod_svg_bars(const vod_chart *chart, vod_buffer *svg, double top) {
    const vod_scale scale = fit(chart);
    const size_t rows = chart->stacked ? 1 : chart->series_count;
    const size_t group_height = NAME_HEIGHT + rows * (BAR_HEIGHT + BAR_GAP);
    const double bottom = top + (double)(chart->category_count * group_height) + 6;
    for (size_t i = 0; i < scale.tick_count; i++)
        vod_svg_grid_line(svg, pixel(&scale, scale.ticks[i]), top + 4,
                          pixel(&scale, scale.ticks[i]), bottom + 4);
    for (size_t c = 0; c < chart->category_count; c++) {
        double y = top + (double)(c * group_height) + NAME_HEIGHT;
        vod_svg_text(svg, LEFT + 3, y - 5, "start", chart->categories[c], VOD_SVG_WIDTH - 2 * LEFT);
        bar span = {0};
        for (size_t s = 0; s < chart->series_count; s++) {
            span = bar_after(chart, s, c, span);
            const double x = pixel(&scale, span.start);
            if (isfinite(span.end))
                vod_svg_bar(svg, chart, s, x, y, pixel(&scale, span.end) - x, BAR_HEIGHT);
            if (ends_row(chart, s)) {
                draw_row_end(svg, &scale, span, y);
                y += BAR_HEIGHT + BAR_GAP;
            }
        }
    }
    return vod_svg_bottom_axis(svg, &scale, chart->y.label, bottom);
}
