#include "report/charts/scale.h"

#include "model/support/memory.h"

#include <stdio.h>

/* The most steps between ticks, and the slack that keeps rounding from adding or losing one. */
static const double most_steps = 7, slack = 1e-9;

bool vod_axis_shows(const vod_axis *axis, double value) {
    return fabs(value) < 1e300 && (!axis->log || value > 1e-300);
}

void vod_extent_add(vod_extent *extent, const vod_axis *axis, double value) {
    if (vod_axis_shows(axis, value))
        *extent = (vod_extent){fmin(extent->min, value), fmax(extent->max, value)};
}

/* The least of 1, 2 and 5 times a power of ten that is not below `least`. */
static double round_up(double least) {
    const double power = pow(10, floor(log10(least))), lead = least / power - slack;
    return power * (lead <= 1 ? 1 : lead <= 2 ? 2 : lead <= 5 ? 5 : 10);
}

static void add_tick(vod_scale *scale, double value) {
    if (scale->tick_count < VOD_COUNT(scale->ticks))
        scale->ticks[scale->tick_count++] = value + 0.0; /* never -0 */
}

static void tick_linear(vod_scale *scale, bool whole, bool widen) {
    const double step = fmax(round_up((scale->max - scale->min) / most_steps), whole ? 1 : 0);
    if (widen) {
        scale->min = floor(scale->min / step + slack) * step;
        scale->max = ceil(scale->max / step - slack) * step;
    }
    const double first = ceil(scale->min / step - slack);
    for (int i = 0; first + i <= scale->max / step + slack; i++)
        add_tick(scale, (first + i) * step);
}

static void tick_log(vod_scale *scale) {
    const double decades = log10(scale->max) - log10(scale->min);
    const int stride = (int)ceil(decades / most_steps);
    static const double leads[] = {1, 2, 5};
    for (int power = (int)floor(log10(scale->min)); power <= log10(scale->max) + slack; power++) {
        for (size_t i = 0; power % stride == 0 && i < (decades <= 2.5 ? 3U : 1U); i++) {
            const double tick = leads[i] * pow(10, power);
            if (tick >= scale->min * (1 - slack) && tick <= scale->max * (1 + slack))
                add_tick(scale, tick);
        }
    }
}

/* A range with some width, even for one value or none. */
static vod_extent open_up(vod_extent data, bool log) {
    if (data.min > data.max)
        return (vod_extent){log, log ? 10 : 1};
    if (data.max - data.min > fmax(fabs(data.max) * slack, 1e-300))
        return data;
    if (data.max == 0)
        return (vod_extent){0, 1};
    return (vod_extent){data.min - fabs(data.min) / 2, data.max + fabs(data.max) / 2};
}

vod_scale vod_scale_fit(const vod_axis *axis, vod_extent data, bool values, double from_pixel,
                        double to_pixel) {
    const bool fixed =
        axis->min < axis->max && vod_axis_shows(axis, axis->min) && vod_axis_shows(axis, axis->max);
    if (fixed)
        data = (vod_extent){axis->min, axis->max};
    else if (values && !axis->tight)
        vod_extent_add(&data, axis, 0);
    data = open_up(data, axis->log);
    if (values && !fixed && axis->log)
        data = (vod_extent){1 / round_up(1 / data.min), round_up(data.max)};
    vod_scale scale = {axis->log, data.min, data.max, from_pixel, to_pixel};
    if (axis->log && scale.max > 5 * scale.min)
        tick_log(&scale);
    else
        tick_linear(&scale, axis->whole, values && !fixed && !axis->log);
    return scale;
}

double vod_scale_pixel(const vod_scale *scale, double value) {
    const double share = scale->log ? (log(fmax(value, 1e-300)) - log(scale->min)) /
                                          (log(scale->max) - log(scale->min))
                                    : (value - scale->min) / (scale->max - scale->min);
    /* Renderers misdraw coordinates that are far off the page. */
    return scale->from_pixel + fmax(-100, fmin(share, 100)) * (scale->to_pixel - scale->from_pixel);
}

vod_word vod_format_tick(double value) {
    vod_word word;
    const double size = fabs(value);
    if (size >= 1e6 && size < 1e15) {
        const int thousands = (int)(log10(size) / 3 + slack);
        snprintf(word.text, sizeof word.text, "%.9g%c", value / pow(1000, thousands),
                 "  MGTP"[thousands]);
    } else if (size >= 1000 && size < 1e6 && fabs(value - round(value)) < 1e-6) {
        return vod_format_grouped(value, 0);
    } else {
        snprintf(word.text, sizeof word.text, "%.10g", value);
    }
    return word;
}

int vod_value_decimals(double value) {
    const double size = fabs(value);
    return size >= 1000 || !(size > 1e-9) ? 0 : size >= 10 ? 1 : 2 - (int)floor(log10(size));
}

vod_word vod_format_value(double value) {
    return isfinite(value) ? vod_format_grouped(value, vod_value_decimals(value)) : (vod_word){"–"};
}

vod_word vod_format_share(double share) {
    const double percent = 100 * share;
    return vod_format_grouped(percent, fabs(percent) < 1 ? vod_value_decimals(10 * percent) : 1);
}

vod_word vod_format_seconds(double seconds) {
    return seconds >= 0 && seconds <= vod_seconds(VOD_TIME_MAX)
               ? vod_format_span(vod_time_from_seconds(seconds))
               : (vod_word){"–"};
}
