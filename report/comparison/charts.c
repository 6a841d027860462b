#include "report/comparison/charts.h"

#include "model/support/memory.h"
#include "report/run/section.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { MOST_CHARTS = 24, MOST_BAR_GROUPS = 60, LOG_RATIO = 30 };

typedef enum { PLAIN, SHARE, BYTES, SECONDS, BITRATE, NO_NUMBER } quantity;

typedef struct {
    const vod_case *one;
    double x;
} place;

typedef struct {
    const char *name; /* NULL: the cases stand side by side */
    quantity kind;
    double unit;
    const char *unit_name;
} sweep_axis;

static bool read_as(const char *text, quantity kind, double *value) {
    vod_amount amount = {0};
    vod_time duration = 0;
    if (kind == PLAIN)
        return vod_parse_number(text, value);
    if (kind == BITRATE)
        return vod_parse_bitrate(text, value);
    const bool ok =
        kind == SECONDS
            ? vod_parse_duration(text, &duration)
            : vod_parse_amount(text, &amount) &&
                  (amount.value == 0 ||
                   amount.unit == (kind == SHARE ? VOD_AMOUNT_SHARE : VOD_AMOUNT_BYTES));
    *value = kind == SECONDS ? vod_seconds(duration) : amount.value;
    return ok;
}

static const char *value_of(const vod_case *one, const char *name) {
    return vod_settings_find(&one->run.varied, name);
}

/* A point may leave an option to its default, which the parameters spell out. */
static bool read_value(const vod_case *one, const char *name, quantity kind, double *value) {
    const char *resolved = vod_settings_find(&one->run.parameters, name);
    return read_as(value_of(one, name), kind, value) ||
           (resolved && read_as(resolved, kind, value));
}

/* The first reading that fits every value, in the largest unit that the greatest one fills. */
static sweep_axis read_axis(const vod_comparison *comparison, const char *name) {
    static const sweep_axis units[] = {{NULL, PLAIN, 1, ""},
                                       {NULL, SHARE, 0.01, " (%)"},
                                       {NULL, BYTES, 1e6, " (MB)"},
                                       {NULL, BYTES, 1e9, " (GB)"},
                                       {NULL, BYTES, 1e12, " (TB)"},
                                       {NULL, SECONDS, 1, " (seconds)"},
                                       {NULL, SECONDS, 60, " (minutes)"},
                                       {NULL, SECONDS, 3600, " (hours)"},
                                       {NULL, SECONDS, 86400, " (days)"},
                                       {NULL, BITRATE, 1e6, " (Mbit/s)"}};
    sweep_axis axis = {name, NO_NUMBER, 1, ""};
    for (size_t u = 0; u < VOD_COUNT(units); u++) {
        bool fits = axis.kind == NO_NUMBER || axis.kind == units[u].kind;
        double value = 0, greatest = 0;
        for (size_t i = 0; fits && i < comparison->count; i++) {
            fits = read_value(&comparison->cases[i], name, units[u].kind, &value);
            greatest = fmax(greatest, value);
        }
        if (fits && (axis.kind == NO_NUMBER || greatest >= 2 * units[u].unit))
            axis = (sweep_axis){name, units[u].kind, units[u].unit, units[u].unit_name};
    }
    return axis;
}

static int by_key(const void *a, const void *b) {
    const vod_case *left = a, *right = b;
    if (left->key != right->key)
        return left->key < right->key ? -1 : 1;
    return (left->position > right->position) - (left->position < right->position);
}

/* Words rank by their first appearance. */
static double key_of(const vod_comparison *comparison, const vod_case *one, sweep_axis axis) {
    double key = 0;
    if (axis.kind != NO_NUMBER && read_value(one, axis.name, axis.kind, &key))
        return key;
    const vod_case *first = comparison->cases;
    while (strcmp(value_of(first, axis.name), value_of(one, axis.name)) != 0)
        first++;
    return (double)(first - comparison->cases);
}

/* A stable sort by each option in turn, from the last. */
void vod_comparison_sort(vod_comparison *comparison) {
    const vod_settings axes = comparison->cases[0].run.varied;
    for (size_t a = comparison->sweep ? axes.count : 0; a-- > 0;) {
        const sweep_axis axis = read_axis(comparison, axes.items[a].name);
        for (size_t i = 0; i < comparison->count; i++) {
            comparison->cases[i].key = key_of(comparison, &comparison->cases[i], axis);
            comparison->cases[i].position = i;
        }
        qsort(comparison->cases, comparison->count, sizeof *comparison->cases, by_key);
    }
}

/* The numeric option with the most values along the line through the first case. */
static sweep_axis choose_axis(const vod_comparison *comparison) {
    const vod_settings *first = &comparison->cases[0].run.varied;
    sweep_axis best = {NULL, NO_NUMBER, 1, ""};
    size_t most = 0;
    for (size_t a = 0; comparison->sweep && a < first->count; a++) {
        const sweep_axis axis = read_axis(comparison, first->items[a].name);
        size_t others = 0;
        for (size_t i = 0; i < comparison->count; i++)
            others +=
                strcmp(value_of(&comparison->cases[i], axis.name), first->items[a].value) != 0;
        if (axis.kind != NO_NUMBER && others > most) {
            best = axis;
            most = others;
        }
    }
    return best;
}

/* Whether a line along `axis` holds this option still. */
static bool is_held(const vod_setting *setting, const char *axis) {
    return strcmp(setting->name, axis) != 0 && strcmp(setting->name, "policy") != 0;
}

static bool on_one_line(const vod_case *a, const vod_case *b, const char *axis) {
    for (size_t i = 0; i < a->run.varied.count; i++) {
        const vod_setting *setting = &a->run.varied.items[i];
        if (is_held(setting, axis) && strcmp(setting->value, value_of(b, setting->name)) != 0)
            return false;
    }
    return true;
}

static int leftmost_first(const void *a, const void *b) {
    const double left = ((const place *)a)->x, right = ((const place *)b)->x;
    return (left > right) - (left < right);
}

static const char *load_label(const vod_comparison *comparison) {
    return comparison->measure == &vod_in_gbps ? "Mean streaming plus fill (Gbit/s)"
                                               : "Mean streaming plus fill (streams)";
}

static void add_all_series(vod_chart *chart, const vod_comparison *comparison, const place *places,
                           size_t count) {
    const bool bars = chart->category_count > 0;
    vod_chart_series(chart, "no caches (demand)", bars ? VOD_MARK_BARS : VOD_MARK_DASHED,
                     VOD_STYLE_NEUTRAL);
    for (size_t i = 0; i < count; i++) {
        vod_chart_point(chart, places[i].x,
                        vod_run_estimate(&places[i].one->run, 0, comparison->measure->demand).mean);
        vod_chart_label(chart, "%s", vod_buffer_text(&places[i].one->name));
    }
    for (size_t p = 0; p < comparison->policy_count; p++) {
        vod_chart_policy(chart, &comparison->policies[p], bars ? VOD_MARK_BARS : VOD_MARK_JOINED,
                         p);
        for (size_t i = 0; i < count; i++) {
            const vod_run *run = &places[i].one->run;
            const size_t policy = vod_case_policy(places[i].one, comparison->policies[p].policy);
            if (policy == run->policy_count)
                continue;
            vod_chart_estimate(chart, places[i].x,
                               vod_run_estimate(run, policy, comparison->measure->total));
            vod_chart_label(chart, "%s", vod_buffer_text(&places[i].one->name));
        }
    }
}

static void add_figure(vod_buffer *html, size_t number, vod_chart *chart, const vod_run *run) {
    char id[32];
    snprintf(id, sizeof id, "comparison-%zu", number);
    vod_page_figure(html, id, chart,
                    run->replication_count > 1 ? "Whiskers are 95% intervals over the replications."
                                               : NULL);
}

static void add_line(const vod_comparison *comparison, sweep_axis axis, size_t first, size_t number,
                     place *places, vod_buffer *html) {
    const vod_case *start = &comparison->cases[first];
    size_t count = 0;
    bool whole = true;
    for (size_t i = first; i < comparison->count; i++) {
        const vod_case *one = &comparison->cases[i];
        double value = 0;
        if (!on_one_line(start, one, axis.name) || !read_value(one, axis.name, axis.kind, &value))
            continue;
        places[count++] = (place){one, value / axis.unit};
        whole = whole && value / axis.unit == floor(value / axis.unit);
    }
    qsort(places, count, sizeof *places, leftmost_first);
    vod_buffer title = {0}, label = {0};
    vod_buffer_printf(&title, "Total load against %s", axis.name);
    for (size_t i = 0; i < start->run.varied.count; i++) {
        const vod_setting *setting = &start->run.varied.items[i];
        if (is_held(setting, axis.name))
            vod_buffer_printf(&title, ", %s=%s", setting->name, setting->value);
    }
    vod_buffer_printf(&label, "%s%s", axis.name, axis.unit_name);
    const bool log = count > 2 && places[0].x > 0 && places[count - 1].x >= LOG_RATIO * places[0].x;
    vod_chart chart = {.title = vod_buffer_text(&title),
                       .x = {.label = vod_buffer_text(&label), .log = log, .whole = whole},
                       .y = {.label = load_label(comparison)},
                       .failed = title.failed || label.failed};
    add_all_series(&chart, comparison, places, count);
    add_figure(html, number, &chart, &start->run);
    vod_buffer_free(&title);
    vod_buffer_free(&label);
}

/* These return whether there was room for every case. */
static bool add_lines(const vod_comparison *comparison, sweep_axis axis, place *places,
                      vod_buffer *html) {
    const vod_case *drawn[MOST_CHARTS];
    size_t count = 0;
    for (size_t i = 0; i < comparison->count; i++) {
        size_t line = 0;
        while (line < count && !on_one_line(drawn[line], &comparison->cases[i], axis.name))
            line++;
        if (line < count)
            continue;
        if (count == MOST_CHARTS)
            return false;
        drawn[count++] = &comparison->cases[i];
        add_line(comparison, axis, i, count, places, html);
    }
    return true;
}

static bool add_bars(const vod_comparison *comparison, place *places, vod_buffer *html) {
    vod_chart chart = {
        .title = "Total load", .x = {.label = "Run"}, .y = {.label = load_label(comparison)}};
    const size_t count = VOD_MIN(comparison->count, MOST_BAR_GROUPS);
    for (size_t i = 0; i < count; i++) {
        places[i] = (place){&comparison->cases[i], (double)i};
        vod_chart_category(&chart, vod_buffer_text(&comparison->cases[i].name));
    }
    add_all_series(&chart, comparison, places, count);
    add_figure(html, 1, &chart, &comparison->cases[0].run);
    return count == comparison->count;
}

void vod_comparison_charts(const vod_comparison *comparison, vod_buffer *html) {
    vod_error ignored;
    const sweep_axis axis = choose_axis(comparison);
    place *places = vod_alloc(comparison->count, sizeof *places, &ignored);
    html->failed |= !places;
    if (places && !(axis.name ? add_lines(comparison, axis, places, html)
                              : add_bars(comparison, places, html)))
        vod_page_element(html, "p", "aside",
                         "There are too many runs to draw them all; the table has every one.");
    free(places);
}
