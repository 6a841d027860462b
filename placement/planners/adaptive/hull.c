#include "placement/planners/adaptive/hull.h"

#include <math.h>

/* Differences this small, relative to the values, are rounding. */
#define ROUNDING 1e-12

double vod_polyline_at(vod_polyline line, double copies) {
    size_t low = 0, high = line.count - 1;
    if (copies >= line.corners[high].copies)
        return line.corners[high].served;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        *(line.corners[middle].copies <= copies ? &low : &high) = middle;
    }
    const vod_corner a = line.corners[low], b = line.corners[high];
    return a.served + (b.served - a.served) * (copies - a.copies) / (b.copies - a.copies);
}

static bool below_chord(vod_corner left, vod_corner middle, vod_corner right) {
    const double width = right.copies - left.copies;
    return (middle.served - left.served + ROUNDING * right.served) * width <
           (right.served - left.served) * (middle.copies - left.copies);
}

/* Andrew's monotone chain, over the corners of both in rising order of copies. */
vod_polyline vod_hull(vod_polyline first, vod_polyline second, vod_corner *corners) {
    size_t count = 1;
    corners[0] = first.corners[0];
    for (size_t i = 1, j = 1; i < first.count || j < second.count;) {
        const bool from_first =
            j >= second.count ||
            (i < first.count && first.corners[i].copies <= second.corners[j].copies);
        const vod_corner next = from_first ? first.corners[i++] : second.corners[j++];
        if (next.served <= corners[count - 1].served * (1 + ROUNDING))
            continue;
        while (count > 1 && (corners[count - 1].copies == next.copies ||
                             below_chord(corners[count - 2], corners[count - 1], next)))
            count--;
        corners[count++] = next;
    }
    return (vod_polyline){corners, count};
}

/* The gap is linear except at the corners and where the curves cross, so it peaks at one of those.
 */
double vod_hull_gap(vod_polyline hull, vod_polyline first, vod_polyline second, double *copies) {
    double gap = 0, widest_at = 0, left = 0, left_lead = 0;
    for (size_t i = 1, j = 1; i < first.count || j < second.count;) {
        const double a = i < first.count ? first.corners[i].copies : INFINITY;
        const double b = j < second.count ? second.corners[j].copies : INFINITY;
        const double right = fmin(a, b);
        i += a <= b;
        j += b <= a;
        const double lead = vod_polyline_at(first, right) - vod_polyline_at(second, right);
        const double crossing =
            left_lead * lead < 0 ? left + (right - left) * left_lead / (left_lead - lead) : right;
        for (int k = 0; k < 2; k++) {
            const double at = k == 0 ? crossing : right;
            const double better = fmax(vod_polyline_at(first, at), vod_polyline_at(second, at));
            const double excess = vod_polyline_at(hull, at) - better;
            if (excess > gap + 4 * ROUNDING * better) {
                gap = excess;
                widest_at = at;
            }
        }
        left = right;
        left_lead = lead;
    }
    if (copies)
        *copies = widest_at;
    return gap;
}
