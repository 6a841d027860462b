#include "report/charts/style.h"

#include "model/support/memory.h"

/* The first six follow Okabe and Ito's palette for colour-blind readers. */
static const char *const colours[] = {"#1f77c9", "#e09400", "#009e73", "#d55e00",
                                      "#cc79a7", "#45b0e6", "#8460d6", "#8c9620"};
static const char *const dashes[] = {"none", "9 3 2 3", "2 3"};
/* Seven against eight colours, so that a pair repeats only after 56 series. */
static const char *const markers[] = {
    "m-3.6 0a3.6 3.6 0 1 0 7.2 0a3.6 3.6 0 1 0-7.2 0z",
    "m-3.3-3.3h6.6v6.6h-6.6z",
    "m0-4.8l4.5 8h-9z",
    "m0-4.8l4.8 4.8-4.8 4.8-4.8-4.8z",
    "m0 4.8l4.5-8h-9z",
    "m-1.4-4.6h2.8v3.2h3.2v2.8h-3.2v3.2h-2.8v-3.2h-3.2v-2.8h3.2z",
    "m0-2l2.4-2.4 2 2-2.4 2.4 2.4 2.4-2 2-2.4-2.4-2.4 2.4-2-2 2.4-2.4-2.4-2.4 2-2z"};

vod_style vod_style_of(int style, vod_mark mark) {
    const size_t index = (size_t)VOD_MAX(style, 0);
    return (vod_style){.colour = style < 0 ? "#7d8590" : colours[index % VOD_COUNT(colours)],
                       .dash = mark == VOD_MARK_DASHED
                                   ? "6 4"
                                   : dashes[index / VOD_COUNT(colours) % VOD_COUNT(dashes)],
                       .marker = markers[index % VOD_COUNT(markers)]};
}
