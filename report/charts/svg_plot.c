#include "report/charts/svg_plot.h"

#include "model/support/memory.h"
#include "report/charts/svg_parts.h"

enum { PLOT_HEIGHT = 290, PLOT_LEFT = 72, PLOT_RIGHT = VOD_SVG_WIDTH - 28, LINE_MARKERS = 6 };

typedef struct {
    const vod_chart *chart;
    vod_buffer *svg;
    vod_scale x, y;
    double cut_peak; /* the top of a shaded spike that runs off the plot, or NaN */
} plot;

static bool is_shown(const plot *area, const vod_point *point) {
    return vod_axis_shows(&area->chart->x, point->x) && vod_axis_shows(&area->chart->y, point->y);
}

static bool has_interval(const plot *area, const vod_point *point) {
    return is_shown(area, point) && isfinite(point->low) && isfinite(point->high);
}

static void fit(plot *area, double top) {
    const vod_chart *chart = area->chart;
    vod_extent x = VOD_EXTENT_EMPTY, y = x, unshaded = x;
    for (size_t s = 0; s < chart->series_count; s++) {
        for (size_t i = 0; i < chart->series[s].point_count; i++) {
            const vod_point *point = &chart->series[s].points[i];
            const double values[] = {point->y, point->low, point->high};
            if (!is_shown(area, point))
                continue;
            vod_extent_add(&x, &chart->x, point->x);
            for (size_t v = 0; v < VOD_COUNT(values); v++) {
                vod_extent_add(&y, &chart->y, values[v]);
                if (!chart->shade_label || point->x >= chart->shade_until)
                    vod_extent_add(&unshaded, &chart->y, values[v]);
            }
        }
    }
    area->cut_peak = unshaded.max > 0 && y.max > 2 * unshaded.max ? y.max : NAN;
    if (!isnan(area->cut_peak))
        y.max = unshaded.max * 1.1;
    area->x = vod_scale_fit(&chart->x, x, false, PLOT_LEFT, PLOT_RIGHT);
    area->y = vod_scale_fit(&chart->y, y, true, top + PLOT_HEIGHT, top);
}

static void add_step(const plot *area, const char *command, double x, double y) {
    vod_buffer_printf(area->svg, "%s%.1f %.1f", command, vod_scale_pixel(&area->x, x),
                      vod_scale_pixel(&area->y, y));
}

/* Of the points in one column of pixels only the lowest and the highest are drawn, so a long
 * series stays small and keeps its peaks. */
static void draw_line(const plot *area, const vod_series *series, vod_style style) {
    const vod_point *point = series->points;
    bool joined = false;
    vod_buffer_add(area->svg, "<path d=\"");
    for (size_t i = 0; i < series->point_count;) {
        if (!is_shown(area, &point[i])) {
            joined = false;
            i++;
            continue;
        }
        const double column = floor(vod_scale_pixel(&area->x, point[i].x));
        size_t lowest = i, highest = i;
        while (++i < series->point_count && is_shown(area, &point[i]) &&
               floor(vod_scale_pixel(&area->x, point[i].x)) == column) {
            lowest = point[i].y < point[lowest].y ? i : lowest;
            highest = point[i].y > point[highest].y ? i : highest;
        }
        const size_t first = VOD_MIN(lowest, highest), last = VOD_MAX(lowest, highest);
        add_step(area, joined ? " " : "M", point[first].x, point[first].y);
        if (last != first)
            add_step(area, " ", point[last].x, point[last].y);
        joined = true;
    }
    vod_buffer_printf(area->svg,
                      "\" fill=\"none\" stroke=\"%s\" stroke-width=\"1.7\" "
                      "stroke-linejoin=\"round\" stroke-dasharray=\"%s\"/>\n",
                      style.colour, style.dash);
}

static void draw_band(const plot *area, const vod_series *series, vod_style style) {
    const vod_point *point = series->points;
    for (size_t start = 0, end = 0; start < series->point_count; start = ++end) {
        while (end < series->point_count && has_interval(area, &point[end]))
            end++;
        if (end == start)
            continue;
        vod_buffer_add(area->svg, "<path d=\"");
        for (size_t i = start; i < end; i++)
            add_step(area, i == start ? "M" : " ", point[i].x, point[i].high);
        for (size_t i = end; i-- > start;)
            add_step(area, " ", point[i].x, point[i].low);
        vod_buffer_printf(area->svg, "z\" fill=\"%s\" opacity=\".18\"/>\n", style.colour);
    }
}

static void draw_error_bars(const plot *area, const vod_series *series, vod_style style) {
    for (size_t i = 0; i < series->point_count; i++) {
        const vod_point *point = &series->points[i];
        if (!has_interval(area, point))
            continue;
        add_step(area, "<path d=\"M", point->x, point->low);
        vod_buffer_printf(area->svg, "m-4 0h8m-4 0V%.1fm-4 0h8\" fill=\"none\" stroke=\"%s\"/>\n",
                          vod_scale_pixel(&area->y, point->high), style.colour);
    }
}

/* A line's few markers are staggered by series, so that lines which coincide still show. */
static void draw_markers(const plot *area, size_t index, vod_style style) {
    const vod_series *series = &area->chart->series[index];
    const double gap = series->mark == VOD_MARK_LINE ? (double)VOD_SVG_WIDTH / LINE_MARKERS : 0;
    const double offset = gap * ((double)index + 0.5) / (double)area->chart->series_count;
    double next = PLOT_LEFT + offset;
    vod_buffer_add(area->svg, "<path d=\"");
    for (size_t i = 0; i < series->point_count; i++) {
        const vod_point *point = &series->points[i];
        const double x = vod_scale_pixel(&area->x, point->x);
        if (!is_shown(area, point) || (gap > 0 && x < next && series->point_count > 1))
            continue;
        add_step(area, "M", point->x, point->y);
        vod_buffer_add(area->svg, style.marker);
        next = fmax(next + gap, x + gap / 2);
    }
    vod_buffer_printf(area->svg, "\" fill=\"%s\"/>\n", style.colour);
}

static void draw_series(const plot *area, size_t index) {
    const vod_series *series = &area->chart->series[index];
    const vod_style style = vod_style_of(series->style, series->mark);
    if (series->mark == VOD_MARK_LINE || series->mark == VOD_MARK_DASHED)
        draw_band(area, series, style);
    else
        draw_error_bars(area, series, style);
    if (series->mark != VOD_MARK_POINTS)
        draw_line(area, series, style);
    if (series->mark != VOD_MARK_DASHED)
        draw_markers(area, index, style);
}

static void draw_shade(const plot *area, double top) {
    const double right = fmin(vod_scale_pixel(&area->x, area->chart->shade_until), PLOT_RIGHT);
    if (!area->chart->shade_label || right <= PLOT_LEFT)
        return;
    vod_buffer_printf(area->svg,
                      "<path d=\"M%d %.1fH%.1fv%dH%dz\" fill=\"#7d8590\" opacity=\".14\"/>\n"
                      "<text x=\"%d\" y=\"%.1f\" font-size=\"12\">",
                      PLOT_LEFT, top, right, PLOT_HEIGHT, PLOT_LEFT, PLOT_LEFT, top - 9);
    vod_buffer_xml(area->svg, area->chart->shade_label);
    if (!isnan(area->cut_peak))
        vod_buffer_printf(area->svg, " (off the scale: up to %s)",
                          vod_format_value(area->cut_peak).text);
    vod_buffer_add(area->svg, "</text>\n");
}

static void draw_left_axis(const plot *area, double top) {
    for (size_t i = 0; i < area->y.tick_count; i++) {
        const double y = vod_scale_pixel(&area->y, area->y.ticks[i]);
        vod_svg_grid_line(area->svg, PLOT_LEFT, y, PLOT_RIGHT, y);
        vod_svg_text(area->svg, PLOT_LEFT - 8, y + 4.5, "end",
                     vod_format_tick(area->y.ticks[i]).text, VOD_SVG_WIDTH);
    }
    vod_svg_text(area->svg, VOD_SVG_MARGIN, top, "start", area->chart->y.label, PLOT_RIGHT);
}

double vod_svg_plot(const vod_chart *chart, vod_buffer *svg, double top) {
    plot area = {chart, svg};
    const double label_y = top + 14;
    top += chart->shade_label ? 42 : 32;
    fit(&area, top);
    draw_shade(&area, top);
    draw_left_axis(&area, label_y);
    for (size_t i = 0; i < area.x.tick_count; i++) {
        const double x = vod_scale_pixel(&area.x, area.x.ticks[i]);
        vod_svg_grid_line(svg, x, top, x, top + PLOT_HEIGHT + 4);
    }
    /* An inner svg clips without an id, which could clash with another chart's on a page. */
    const int rim = 6, width = PLOT_RIGHT - PLOT_LEFT + 2 * rim, height = PLOT_HEIGHT + 2 * rim;
    vod_buffer_printf(
        svg, "<svg x=\"%d\" y=\"%.0f\" width=\"%d\" height=\"%d\" viewBox=\"%d %.0f %d %d\">\n",
        PLOT_LEFT - rim, top - rim, width, height, PLOT_LEFT - rim, top - rim, width, height);
    for (size_t s = 0; s < chart->series_count; s++)
        draw_series(&area, s);
    vod_buffer_add(svg, "</svg>\n");
    return vod_svg_bottom_axis(svg, &area.x, chart->x.label, top + PLOT_HEIGHT);
}
