/* How a series looks. No two differ by colour alone, and all show on white and on black. */
#ifndef VODEMU_REPORT_CHARTS_STYLE_H
#define VODEMU_REPORT_CHARTS_STYLE_H

/* Intervals are bands around LINE and DASHED, and error bars on the others. */
typedef enum {
    VOD_MARK_LINE,   /* with a few markers along it, to tell it apart without colour */
    VOD_MARK_DASHED, /* a bound or a reference */
    VOD_MARK_JOINED, /* a marker at each point, joined by a line */
    VOD_MARK_POINTS,
    VOD_MARK_BARS /* horizontal, in a chart with categories; x is the category's index */
} vod_mark;

/* A style is a colour with its own dash and marker: 0, 1, 2 and so on, or this grey. */
enum { VOD_STYLE_NEUTRAL = -1 };

typedef struct {
    const char *colour;
    const char *dash;   /* for stroke-dasharray */
    const char *marker; /* path data, relative to the point */
} vod_style;

vod_style vod_style_of(int style, vod_mark mark);

#endif
