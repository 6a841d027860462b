/* Service curves as series of a chart. */
#ifndef VODEMU_CLI_OUTPUT_CURVE_CHART_H
#define VODEMU_CLI_OUTPUT_CURVE_CHART_H

#include "analysis/curves.h"
#include "report/charts/chart.h"

/* A policy has the same style in every chart. */
enum {
    CLI_STYLE_FIXED_WHOLE,
    CLI_STYLE_FIXED_FRACTIONAL,
    CLI_STYLE_ADAPTIVE_WHOLE,
    CLI_STYLE_ADAPTIVE_FRACTIONAL,
    CLI_STYLE_HYBRID
};

/* To be combined with |. */
enum {
    CLI_CURVE_FIXED_WHOLE = 1 << 0,
    CLI_CURVE_FIXED_FRACTIONAL = 1 << 1,
    CLI_CURVE_ADAPTIVE_WHOLE = 1 << 2,
    CLI_CURVE_ADAPTIVE_FRACTIONAL = 1 << 3,
    CLI_CURVE_POLICIES = (1 << 4) - 1,
    CLI_CURVE_LOWER_BOUND = 1 << 4,
    CLI_CURVE_UPPER_BOUND = 1 << 5,
    CLI_CURVE_HULL = 1 << 6,
    CLI_CURVE_AS_SHARE = 1 << 7 /* of the peers, in place of their number */
};

/* Draws the chosen curves as far as `most_copies`. Borrows `title`. */
vod_chart cli_curve_chart(const vod_curves *curves, const char *title, unsigned chosen,
                          double most_copies);

#endif
