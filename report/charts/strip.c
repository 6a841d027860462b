#include "report/charts/strip.h"

#include <math.h>

/* Whatever is above zero gets the least height, so that a brief event still shows. */
enum { HEIGHT = 100, LEAST_HEIGHT = 8 };

void vod_strip_add(vod_strip *strip, double from, double to, double value) {
    const double left = fmax(0, from / strip->length * VOD_STRIP_COLUMNS);
    const double right = fmin(to / strip->length * VOD_STRIP_COLUMNS, VOD_STRIP_COLUMNS);
    if (!(left < right))
        return;
    for (size_t i = (size_t)left; (double)i < right; i++) {
        const double overlap = fmin(right, (double)i + 1) - fmax(left, (double)i);
        if (overlap > 1e-9) /* more than rounding */
            strip->means[i] += value * overlap;
    }
}

void vod_strip_cell(const vod_strip *strip, double top, const char *text, vod_buffer *html) {
    vod_buffer_printf(html,
                      "<td class=\"strip\"><svg viewBox=\"0 0 %d %d\" preserveAspectRatio=\"none\" "
                      "aria-hidden=\"true\"><path d=\"M0 %d",
                      VOD_STRIP_COLUMNS, HEIGHT, HEIGHT);
    for (int i = 0, before = 0; i < VOD_STRIP_COLUMNS; i++) {
        const double share = fmin(strip->means[i] / top, 1);
        const int height = strip->means[i] > 0 ? (int)fmax(round(share * HEIGHT), LEAST_HEIGHT) : 0;
        if (height != before)
            vod_buffer_printf(html, "H%dV%d", i, HEIGHT - height);
        before = height;
    }
    vod_buffer_printf(html, "H%dV%dz\"/></svg><small>", VOD_STRIP_COLUMNS, HEIGHT);
    vod_buffer_xml(html, text);
    vod_buffer_add(html, "</small></td>");
}
