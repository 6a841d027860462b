#include "cli/output/curve_chart.h"

#include "model/support/memory.h"

#include <math.h>

static const struct {
    const char *name;
    vod_mark mark;
    int style;
} kinds[] = {{"fixed-whole", VOD_MARK_LINE, CLI_STYLE_FIXED_WHOLE},
             {"fixed-fractional", VOD_MARK_LINE, CLI_STYLE_FIXED_FRACTIONAL},
             {"adaptive-whole", VOD_MARK_LINE, CLI_STYLE_ADAPTIVE_WHOLE},
             {"adaptive-fractional", VOD_MARK_LINE, CLI_STYLE_ADAPTIVE_FRACTIONAL},
             {"lower bound (Proposition IV.1)", VOD_MARK_DASHED, VOD_STYLE_NEUTRAL},
             {"upper bound (Proposition IV.3)", VOD_MARK_DASHED, VOD_STYLE_NEUTRAL},
             {"concave hull", VOD_MARK_DASHED, VOD_STYLE_NEUTRAL}};

static vod_estimate value_of(const vod_curve_point *point, size_t kind) {
    const vod_estimate values[VOD_COUNT(kinds)] = {{point->fixed_whole, NAN},
                                                   {point->fixed_fractional, NAN},
                                                   point->adaptive_whole,
                                                   point->adaptive_fractional,
                                                   {point->fixed_whole_bound, NAN},
                                                   {point->adaptive_whole_bound, NAN},
                                                   {point->hull, NAN}};
    return values[kind];
}

vod_chart cli_curve_chart(const vod_curves *curves, const char *title, unsigned chosen,
                          double most_copies) {
    const bool share = chosen & CLI_CURVE_AS_SHARE;
    const double unit = share ? curves->settings.peers / 100.0 : 1;
    vod_chart chart = {.title = title,
                       .x = {.label = "Storage (copies of the video)"},
                       .y = {.label = share ? "Served by the caches (% of peers)"
                                            : "Served by the caches (peers)"}};
    for (size_t kind = 0; kind < VOD_COUNT(kinds); kind++) {
        if (!(chosen & 1U << kind))
            continue;
        vod_chart_series(&chart, kinds[kind].name, kinds[kind].mark, kinds[kind].style);
        for (size_t i = 0; i < curves->count && curves->points[i].copies <= most_copies; i++) {
            const vod_estimate value = value_of(&curves->points[i], kind);
            /* An interval can reach past what is possible, which would stretch the axis. */
            const double high = value.mean + value.margin;
            vod_chart_interval(&chart, curves->points[i].copies, value.mean / unit,
                               (value.mean - value.margin) / unit,
                               (high > curves->settings.peers ? curves->settings.peers : high) /
                                   unit);
        }
    }
    return chart;
}
