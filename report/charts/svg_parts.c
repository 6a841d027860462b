#include "report/charts/svg_parts.h"

#include <stdio.h>

/* A generous mean over sans-serif fonts at 13 pixels, since the viewer's font is unknown. */
static const double character_pixels = 7;

static bool continues_character(char byte) {
    return (byte & 0xC0) == 0x80;
}

static const char *skip_characters(const char *text, size_t count) {
    for (; *text && (count > 0 || continues_character(*text)); text++)
        count -= !continues_character(*text);
    return text;
}

static void add_shortened(vod_buffer *svg, const char *text, size_t most) {
    const size_t count = vod_count_characters(text);
    if (count > most) {
        char head[4 * VOD_SVG_WIDTH]; /* no character is narrower than a pixel */
        snprintf(head, sizeof head, "%.*s…", (int)(skip_characters(text, most / 2) - text), text);
        vod_buffer_xml(svg, head);
        text = skip_characters(text, count - most / 2 + 1);
    }
    vod_buffer_xml(svg, text);
}

void vod_svg_text(vod_buffer *svg, double x, double y, const char *anchor, const char *text,
                  double room) {
    vod_buffer_printf(svg, "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\">", x, y, anchor);
    add_shortened(svg, text ? text : "", (size_t)(room / character_pixels));
    vod_buffer_add(svg, "</text>\n");
}

void vod_svg_grid_line(vod_buffer *svg, double x1, double y1, double x2, double y2) {
    vod_buffer_printf(svg, "<path d=\"M%.1f %.1fL%.1f %.1f\" stroke=\"#dfe3e8\"/>\n", x1, y1, x2,
                      y2);
}

double vod_svg_bottom_axis(vod_buffer *svg, const vod_scale *scale, const char *label, double y) {
    for (size_t i = 0; i < scale->tick_count; i++)
        vod_svg_text(svg, vod_scale_pixel(scale, scale->ticks[i]), y + 19, "middle",
                     vod_format_tick(scale->ticks[i]).text, VOD_SVG_WIDTH);
    vod_svg_text(svg, (scale->from_pixel + scale->to_pixel) / 2, y + 40, "middle", label,
                 scale->to_pixel - scale->from_pixel);
    return y + 44;
}

void vod_svg_bar(vod_buffer *svg, const vod_chart *chart, size_t series, double x, double y,
                 double width, double height) {
    vod_buffer_printf(svg, "<path d=\"M%.1f %.1fh%.1fv%.1fh%.1fz\" fill=\"%s\"/>\n", x, y, width,
                      height, -width,
                      vod_style_of(chart->series[series].style, VOD_MARK_BARS).colour);
    if (series % 2)
        vod_buffer_printf(svg,
                          "<path d=\"M%.1f %.1fh%.1f\" stroke=\"#fff\" stroke-opacity=\".45\" "
                          "stroke-width=\"%.1f\" stroke-dasharray=\"1.5 3\"/>\n",
                          x, y + height / 2, width, height);
}

static void draw_key(const vod_chart *chart, size_t index, vod_buffer *svg, double x, double y) {
    const vod_mark mark = chart->series[index].mark;
    const vod_style style = vod_style_of(chart->series[index].style, mark);
    if (mark == VOD_MARK_BARS) {
        vod_svg_bar(svg, chart, index, x + 4, y - 6, 22, 12);
        return;
    }
    if (mark != VOD_MARK_POINTS)
        vod_buffer_printf(svg,
                          "<path d=\"M%.1f %.1fh28\" stroke=\"%s\" stroke-width=\"2\" "
                          "stroke-dasharray=\"%s\"/>\n",
                          x, y, style.colour, style.dash);
    if (mark != VOD_MARK_DASHED)
        vod_buffer_printf(svg, "<path d=\"M%.1f %.1f%s\" fill=\"%s\"/>\n", x + 14, y, style.marker,
                          style.colour);
}

double vod_svg_legend(const vod_chart *chart, vod_buffer *svg, double top) {
    const double key_width = 34, gap = 14, right = VOD_SVG_WIDTH - VOD_SVG_MARGIN;
    double x = VOD_SVG_MARGIN, y = top + 12;
    for (size_t s = 0; s < chart->series_count; s++) {
        const char *name = chart->series[s].name;
        const double width = key_width + character_pixels * (double)vod_count_characters(name);
        if (s > 0 && x + width > right) {
            x = VOD_SVG_MARGIN;
            y += 20;
        }
        draw_key(chart, s, svg, x, y);
        vod_svg_text(svg, x + key_width, y + 4.5, "start", name, right - x - key_width);
        x += width + gap;
    }
    return y + 16;
}
