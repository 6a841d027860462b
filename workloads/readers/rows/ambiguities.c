#include "workloads/readers/rows/ambiguities.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/notation.h"

#include <string.h>

enum { COMPARED_ROWS = 500 };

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
    if (!vod_name_among(layout->names[video].text, "id") || !never_repeats(rows, video))
        return true;
    for (uint32_t i = 0; i < layout->width; i++) {
        if (vod_layout_reads(layout, i) || never_repeats(rows, i) ||
            vod_name_among(layout->names[i].text, "next nextaccess nextaccessvtime op"))
            continue;
        vod_layout other = *layout;
        other.columns[VOD_ROLE_VIDEO].index = i;
        vod_fail(error,
                 "'%s' never repeats in the first rows, so it may number the rows, with the video "
                 "in another column such as '%s'",
                 layout->names[video].text, layout->names[i].text);
        return vod_layout_offer(layout, &other, error);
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
        vod_row_moment(&other, &date, &rows, &day) || !day.has_date ||
        vod_row_moment(layout, time, &rows, &moment) || moment.has_date)
        return true;
    other.columns[day.has_clock ? VOD_ROLE_TIME : VOD_ROLE_DATE] = date;
    vod_fail(error,
             "'%s' has dates, but '%s' has only small numbers, which would count from the start of "
             "the trace",
             layout->names[date.index].text, vod_layout_name(layout, VOD_ROLE_TIME));
    return vod_layout_offer(layout, &other, error);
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
        if (vod_row_moment(&other, time, &rows, &from) ||
            vod_row_moment(&other, &end, &rows, &to) || from.has_date != to.has_date ||
            !to.has_clock || to.unix_ns <= from.unix_ns ||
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
             vod_layout_name(layout, VOD_ROLE_WATCH), 4 * longer > compared ? "more" : "less",
             vod_layout_name(layout, VOD_ROLE_TIME), layout->names[end.index].text);
    return vod_layout_offer(&other, layout, error);
}

/* Only the trace can tell whether it names videos by their ids or by their titles. */
static bool check_titles(const vod_layout *layout, vod_error *error) {
    const uint32_t video = layout->columns[VOD_ROLE_VIDEO].index;
    const vod_unit *unit = NULL;
    if (vod_name_rank(layout->names[video].text, VOD_ROLE_VIDEO, &unit) !=
        vod_name_rank("title", VOD_ROLE_VIDEO, &unit))
        return true;
    for (uint32_t i = 0; i < layout->width; i++)
        if (vod_name_among(layout->names[i].text, "id")) {
            vod_layout other = *layout;
            other.columns[VOD_ROLE_VIDEO].index = i;
            vod_fail(error, "both '%s' and '%s' could be the video column", layout->names[i].text,
                     layout->names[video].text);
            return vod_layout_offer(&other, layout, error);
        }
    return true;
}

bool vod_ambiguities_refuse(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    if (layout->schema == &vod_catalog_schema)
        return check_titles(layout, error);
    return !vod_layout_has(layout, VOD_ROLE_TIME) ||
           (check_row_ids(layout, rows, error) && check_dates(layout, rows, error) &&
            check_duration(layout, rows, error));
}
