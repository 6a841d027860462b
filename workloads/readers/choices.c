#include "workloads/readers/choices.h"

#include "model/support/memory.h"

#include <string.h>

enum { COMPARED_ROWS = 500 };

static const char *name_of(const vod_layout *layout, vod_role role) {
    return layout->names[layout->columns[role].index].text;
}

static bool is_called(const vod_layout *layout, uint32_t index, const char *keys) {
    return vod_cell_among(vod_cell_of(vod_name_key(layout->names[index].text).text), keys);
}

/* The first unread column whose name suits a time, date or end, with its notation. */
static vod_column unread_times(vod_layout *probe, vod_role role, vod_cursor rows) {
    vod_column column = {.mark = probe->mark};
    for (; column.index < probe->width; column.index++)
        if (!vod_layout_reads(probe, column.index) &&
            vod_name_rank(probe->names[column.index].text, role, &column.unit)) {
            vod_notation_of_times(probe, role, &column, rows);
            probe->order = probe->order ? probe->order : VOD_DAY_FIRST;
            return column;
        }
    return (vod_column){.index = VOD_NONE};
}

/* Appends both mappings to the error. */
static bool offer(const vod_layout *layout, const vod_layout *other, vod_error *error) {
    vod_buffer options = {0};
    vod_layout_spell(layout, 0, NULL, &options);
    vod_buffer_add(&options, " or ");
    vod_layout_spell(other, 0, NULL, &options);
    vod_fail(error, "%s; choose with %s", error->message, vod_buffer_text(&options));
    vod_buffer_free(&options);
    return false;
}

static bool never_repeats(vod_cursor rows, uint32_t index) {
    vod_cell seen[COMPARED_ROWS];
    size_t count = 0;
    for (; count < COMPARED_ROWS && vod_cursor_next(&rows); count++) {
        const vod_cell cell = seen[count] = vod_cursor_cell(&rows, index);
        for (size_t i = 0; i < count; i++)
            if (seen[i].length == cell.length && memcmp(seen[i].text, cell.text, cell.length) == 0)
                return false;
    }
    return count >= 3;
}

/* In an export from a database, `id` is the row's own. */
static bool check_row_ids(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    const uint32_t video = layout->columns[VOD_ROLE_VIDEO].index;
    if (!is_called(layout, video, "id") || !never_repeats(rows, video))
        return true;
    for (uint32_t i = 0; i < layout->width; i++) {
        if (vod_layout_reads(layout, i) || never_repeats(rows, i) ||
            is_called(layout, i, "next nextaccess nextaccessvtime op"))
            continue;
        vod_layout other = *layout;
        other.columns[VOD_ROLE_VIDEO].index = i;
        vod_fail(error,
                 "'%s' never repeats in the first rows, so it may number the rows, with the video "
                 "in another column such as '%s'",
                 layout->names[video].text, layout->names[i].text);
        return offer(layout, &other, error);
    }
    return true;
}

/* Beside a column of dates, small numbers may be seconds of the day, or no times at all. */
static bool check_dates(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    const vod_column *time = &layout->columns[VOD_ROLE_TIME];
    vod_layout other = *layout;
    const vod_column date = unread_times(&other, VOD_ROLE_DATE, rows);
    vod_moment day, moment;
    if (date.index == VOD_NONE || !vod_cursor_next(&rows) ||
        vod_layout_moment(&other, &date, vod_cursor_cell(&rows, date.index), &day) ||
        !day.has_date ||
        vod_layout_moment(layout, time, vod_cursor_cell(&rows, time->index), &moment) ||
        moment.has_date)
        return true;
    other.columns[day.has_clock ? VOD_ROLE_TIME : VOD_ROLE_DATE] = date;
    vod_fail(error,
             "'%s' has dates, but '%s' has only small numbers, which would count from the start of "
             "the trace",
             layout->names[date.index].text, name_of(layout, VOD_ROLE_TIME));
    return offer(layout, &other, error);
}

/* A duration that does not fit from start to end is the video's length, or in another unit. Pauses
 * make it somewhat shorter, and fast playback somewhat longer. */
static bool check_duration(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    const vod_column *time = &layout->columns[VOD_ROLE_TIME],
                     *watch = &layout->columns[VOD_ROLE_WATCH];
    vod_layout other = *layout;
    const vod_column end = unread_times(&other, VOD_ROLE_END, rows);
    if (end.index == VOD_NONE || watch->index == VOD_NONE)
        return true;
    int compared = 0, longer = 0, shorter = 0;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        vod_moment from, to;
        vod_time duration = 0;
        if (vod_layout_moment(&other, time, vod_cursor_cell(&rows, time->index), &from) ||
            vod_layout_moment(&other, &end, vod_cursor_cell(&rows, end.index), &to) ||
            from.has_date != to.has_date || !to.has_clock || to.unix_ns <= from.unix_ns ||
            vod_read_duration(vod_cursor_cell(&rows, watch->index), watch->mark,
                              watch->unit->factor, &duration) ||
            duration <= 0)
            continue;
        const double span = vod_seconds(to.unix_ns) - vod_seconds(from.unix_ns);
        compared++;
        longer += vod_seconds(duration) > 2 * span + 120;
        shorter += vod_seconds(duration) < span / 20;
    }
    if (4 * longer <= compared && 2 * shorter <= compared)
        return true;
    other.columns[VOD_ROLE_END] = end;
    other.columns[VOD_ROLE_WATCH].index = VOD_NONE;
    vod_fail(error,
             "'%s' is often far %s than the time from '%s' to '%s', so it may be the video's "
             "length, or in another unit",
             name_of(layout, VOD_ROLE_WATCH), 4 * longer > compared ? "more" : "less",
             name_of(layout, VOD_ROLE_TIME), layout->names[end.index].text);
    return offer(&other, layout, error);
}

/* Only the trace can tell whether it names videos by their ids or by their titles. */
static bool check_titles(const vod_layout *layout, vod_error *error) {
    const uint32_t video = layout->columns[VOD_ROLE_VIDEO].index;
    const vod_unit *unit = NULL;
    if (vod_name_rank(layout->names[video].text, VOD_ROLE_VIDEO, &unit) !=
        vod_name_rank("title", VOD_ROLE_VIDEO, &unit))
        return true;
    for (uint32_t i = 0; i < layout->width; i++)
        if (is_called(layout, i, "id")) {
            vod_layout other = *layout;
            other.columns[VOD_ROLE_VIDEO].index = i;
            vod_fail(error, "both '%s' and '%s' could be the video column", layout->names[i].text,
                     layout->names[video].text);
            return offer(&other, layout, error);
        }
    return true;
}

bool vod_choices_check(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    if (layout->schema == &vod_catalog_schema)
        return check_titles(layout, error);
    return !vod_layout_has(layout, VOD_ROLE_TIME) ||
           (check_row_ids(layout, rows, error) && check_dates(layout, rows, error) &&
            check_duration(layout, rows, error));
}
