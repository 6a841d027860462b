/* A profile small enough for a table's cell: how much there is at each place along a line. */
#ifndef VODEMU_REPORT_CHARTS_STRIP_H
#define VODEMU_REPORT_CHARTS_STRIP_H

#include "model/support/buffer.h"

enum { VOD_STRIP_COLUMNS = 200 }; /* about the pixels of a cell */

/* Start with {.length = ...}. */
typedef struct {
    double length;
    double means[VOD_STRIP_COLUMNS];
} vod_strip;

/* Adds `value` everywhere between two places. */
void vod_strip_add(vod_strip *strip, double from, double to, double value);
/* Appends a cell in which `top` is the full height, with `text` under the profile. */
void vod_strip_cell(const vod_strip *strip, double top, const char *text, vod_buffer *html);

#endif
