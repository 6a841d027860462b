/* Service curves as broken lines, and the concave hull of the better of two (Algorithm 4). */
#ifndef VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_HULL_H
#define VODEMU_PLACEMENT_PLANNERS_ADAPTIVE_HULL_H

#include <stdbool.h>
#include <stddef.h>

typedef struct {
    double copies, served;
    bool fractional; /* which way of storing reaches this point; the hull passes it on */
} vod_corner;

/* Starts at (0, 0), rises in copies, runs straight between corners and is flat after the last.
 * The fixed fractional curve of n peers is {{0, 0}, {caches / links, n}}. */
typedef struct {
    const vod_corner *corners;
    size_t count;
} vod_polyline;

double vod_polyline_at(vod_polyline line, double copies);

/* The least concave curve that is nowhere below either, up to its highest point. It is written to
 * `corners`, which has room for those of both. Points along its edges stay in as corners, and
 * where the curves share a point it is taken from `first`. */
vod_polyline vod_hull(vod_polyline first, vod_polyline second, vod_corner *corners);

/* The paper's Δ: the most by which `hull` exceeds the better of the two curves. Unless `copies` is
 * NULL, it is set to where that happens. */
double vod_hull_gap(vod_polyline hull, vod_polyline first, vod_polyline second, double *copies);

#endif
