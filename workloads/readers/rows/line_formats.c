#include "workloads/readers/rows/line_formats.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/line_pattern.h"
#include "workloads/readers/cells/log_format.h"
#include "workloads/readers/cells/log_lines.h"
#include "workloads/readers/rows/columns.h"
#include "workloads/readers/rows/header.h"

#include <string.h>

/* A log that was cut from a longer one may start with a broken line or two. */
enum { TRIED_LINES = 3, COMPARED_LINES = 200 };

static bool compile_pattern(vod_layout *layout, vod_error *error) {
    const vod_format *format = layout->format;
    vod_line_pattern **pattern = &layout->dialect.pattern;
    if (format != &vod_format_described)
        return (*pattern = vod_line_pattern_compile(format->pattern, format->pattern_tail, error));
    vod_buffer text = {0};
    if (vod_log_format_translate(vod_params_text(layout->options, "log-format"), &text, error))
        *pattern = vod_line_pattern_compile(vod_buffer_text(&text), NULL, error);
    vod_buffer_free(&text);
    return *pattern || vod_fail_in(error, "--log-format: ");
}

/* Fields after the named ones have only numbers. */
static bool name_fields(vod_layout *layout, vod_cursor rows, vod_error *error) {
    const vod_format *format = layout->format;
    layout->dialect = (vod_dialect){format->split, format->separator};
    layout->ragged = true;
    layout->dialect.has_single_lines = !format->separator;
    const bool patterned = format->pattern || format == &vod_format_described;
    if (patterned && !format->split)
        layout->dialect.split = vod_split_by_pattern;
    if (patterned && !compile_pattern(layout, error))
        return false;
    layout->width = 0;
    for (int i = 0; i < COMPARED_LINES && vod_cursor_next(&rows); i++)
        layout->width = VOD_MAX(layout->width, rows.fault ? 0 : rows.count);
    if (!patterned && !format->names)
        return true;
    uint32_t count = patterned ? vod_line_pattern_names(layout->dialect.pattern, rows.cells)
                               : vod_split_words(vod_cell_of(format->names), rows.cells);
    while (count < layout->width)
        rows.cells[count++] = vod_cell_of("");
    return vod_layout_name_columns(layout, rows.cells, count, error);
}

/* A time alone has ten digits, and a title's date has eight. */
static bool is_title(const vod_cursor *record) {
    const vod_cell line = vod_cursor_line(record);
    uint32_t digits = 0;
    for (uint32_t i = 0; i < line.length; i++)
        digits += vod_is_digit(line.text[i]);
    return digits < 10 && (record->fault || vod_is_letter(*line.text));
}

bool vod_lines_open(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    if (!name_fields(layout, *rows, error))
        return false;
    for (vod_cursor ahead = *rows;
         layout->title_lines < TRIED_LINES - 1 && vod_cursor_next(&ahead) && is_title(&ahead);
         *rows = ahead)
        layout->title_lines++;
    return true;
}

static bool is_time(vod_cell cell) {
    vod_moment moment;
    return vod_is_number(cell, 0, INT64_MAX) || !vod_read_moment(cell, VOD_DAY_FIRST, &moment);
}

static bool is_integer(vod_cell cell, int64_t most) {
    return vod_cell_is_missing(cell) ||
           (vod_is_number(cell, -1, most) && !memchr(cell.text, '.', cell.length));
}

static bool has_right_values(const vod_layout *layout, const vod_cursor *row) {
    const vod_column *columns = layout->columns;
    vod_cell status = vod_cursor_cell(row, columns[VOD_ROLE_STATUS].index);
    const char *slash = memrchr(status.text, '/', status.length);
    if (slash)
        status = vod_cell_between(slash + 1, status.text + status.length);
    return !row->fault && is_time(vod_cursor_cell(row, columns[VOD_ROLE_TIME].index)) &&
           is_integer(status, 999) &&
           is_integer(vod_cursor_cell(row, columns[VOD_ROLE_SENT].index), INT64_MAX);
}

/* Whether a line has a time in brackets or a request in quotes, and only spaces between fields. */
static bool has_log_fields(const vod_cursor *row) {
    const vod_cell line = vod_cursor_line(row);
    vod_moment moment;
    bool found = false;
    for (const vod_cell *cell = row->cells; !found && cell < row->cells + row->count; cell++)
        found = vod_is_request_line(*cell) || (cell->text > line.text && cell->text[-1] == '[' &&
                                               !vod_read_moment(*cell, VOD_DAY_FIRST, &moment));
    return found && row->count > 1 && !memchr(line.text, '\t', line.length);
}

/* Which of the first lines is the first to fit the probe's format; TRIED_LINES if none does. */
static int first_fit(vod_layout *probe, vod_cursor rows) {
    const vod_format *format = probe->format;
    int tried = 0;
    if (format->columns && !vod_columns_take_known(probe, rows))
        return TRIED_LINES;
    for (int i = 0; tried < TRIED_LINES && i < VOD_TITLE_RECORDS; i++) {
        const vod_cursor before = rows;
        if (!vod_cursor_next(&rows))
            break;
        if (vod_cursor_is_remark(&rows))
            continue;
        if (format->columns
                ? has_right_values(probe, &rows) && (!format->fits || format->fits(before))
                : has_log_fields(&rows))
            return tried;
        tried += rows.fault || vod_layout_counts(probe, &rows);
    }
    return TRIED_LINES;
}

static bool try_format(vod_layout *layout, const vod_format *format, vod_cursor rows,
                       vod_error *error) {
    vod_layout probe = *layout;
    probe.format = format;
    rows.dialect = &probe.dialect;
    const bool ok = name_fields(&probe, rows, error);
    const int line = ok ? first_fit(&probe, rows) : TRIED_LINES;
    if (line == 0 || (line < TRIED_LINES && !vod_header_is_found(layout, rows)))
        layout->format = format;
    vod_layout_free(&probe);
    return ok;
}

/* Numbers count a line's own fields. But the common log's time is its first column, wherever it
 * stands in the line, so `time=1` asks for that format's own numbers. */
static bool takes_numbers(const vod_format *format, const char *mapping) {
    const char *time = strcasestr(mapping, "time=1");
    return format->split == vod_split_common_log ? time && !vod_is_digit(time[6])
                                                 : !format->pattern;
}

bool vod_lines_recognise(vod_layout *layout, const char *mapping, vod_cursor rows,
                         vod_error *error) {
    const bool numbered = vod_columns_kind(layout, mapping) == VOD_MAPPING_NUMBERED;
    const vod_format *format = NULL;
    for (size_t i = 0; !layout->format && (format = vod_format_at(i)); i++)
        if (format->syntax == VOD_SYNTAX_LINES && (!numbered || takes_numbers(format, mapping)) &&
            !try_format(layout, format, rows, error))
            return false;
    /* Without a mapping, it only serves to tell the user how the fields count. */
    return layout->format || (mapping && !numbered) ||
           try_format(layout, &vod_format_counted, rows, error);
}
