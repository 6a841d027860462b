#include "workloads/readers/rows/header.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/columns.h"
#include "workloads/readers/rows/role_guess.h"

#include <string.h>

enum { COMPARED_RECORDS = 200 };

/* From the least to the most likely to turn up inside a cell. */
static const char separators[] = "\t:;|, ";

static uint32_t filled_width(const vod_cursor *record) {
    uint32_t width = record->count;
    while (width > 0 && vod_cell_trim(record->cells[width - 1]).length == 0)
        width--;
    return width;
}

/* Empty names at the end are trailing separators, unless most rows have cells under them. */
static uint32_t header_width(vod_cursor rows) {
    const uint32_t named = filled_width(&rows), all = rows.count;
    int records = 0, full = 0;
    for (; named < all && records < COMPARED_RECORDS && vod_cursor_next(&rows); records++)
        full += filled_width(&rows) == all;
    return 2 * full > records ? all : named;
}

/* The latest record is the header. */
static bool name_by_header(vod_layout *layout, const vod_cursor *record, vod_error *error) {
    if (!vod_layout_name_columns(layout, record->cells, record->count, error))
        return false;
    layout->width = header_width(*record); /* which overwrites the cells */
    layout->has_header = true;
    return true;
}

static const char *separators_allowed(const vod_layout *layout) {
    static const char *const named[][2] = {{"comma", ","}, {"semicolon", ";"}, {"tab", "\t"},
                                           {"space", " "}, {"pipe", "|"},      {"::", ":"}};
    const char *chosen =
        vod_layout_is_trace(layout) ? vod_layout_option(layout, "separator") : NULL;
    for (size_t i = 0; chosen && i < VOD_COUNT(named); i++)
        if (strcmp(chosen, named[i][0]) == 0)
            return named[i][1];
    return separators;
}

/* The commonest number of cells in a record, and the share of records that have it. */
static uint32_t usual_width(vod_cursor rows, double *share) {
    uint16_t tally[VOD_MOST_COLUMNS + 1] = {0};
    uint32_t usual = 0, records = 0;
    while (records < COMPARED_RECORDS && vod_cursor_next(&rows)) {
        if (vod_cursor_is_remark(&rows))
            continue;
        records++;
        if (!rows.fault && ++tally[rows.count] >= tally[usual])
            usual = rows.count;
    }
    *share = records ? (double)tally[usual] / records : 0;
    return usual;
}

/* Looks for the record that names the most roles, under each separator. Moves past it, if found. */
static bool find_header(vod_layout *layout, vod_cursor *rows) {
    unsigned most = 0;
    char best = 0;
    vod_cursor before = *rows;
    for (const char *separator = separators_allowed(layout); *separator; separator++) {
        /* Split at its spaces, a title such as "Video views by time" would pass for a header. */
        if (*separator == ' ' && most > 0)
            break;
        layout->dialect.separator = *separator;
        vod_cursor ahead = *rows, previous = *rows;
        uint64_t titles = 0;
        for (int i = 0; i < VOD_TITLE_RECORDS && vod_cursor_next(&ahead); i++, previous = ahead) {
            double share = 0;
            const uint32_t width = filled_width(&ahead);
            const unsigned named = ahead.fault || width < 2 ? 0 : vod_roles_named(layout, &ahead);
            const bool remark = vod_cursor_is_remark(&ahead);
            if (named > most &&
                (*separator != ' ' || usual_width(ahead, &share) == width || share == 0)) {
                most = named;
                best = *separator;
                before = previous;
                layout->title_lines = titles;
            }
            titles += !remark;
        }
    }
    layout->dialect.separator = best;
    *rows = before;
    return most > 0 && vod_cursor_next(rows);
}

/* Without a header, the separator is the one that splits the rows most evenly. */
static void find_separator(vod_layout *layout, vod_cursor rows) {
    char best = '\n';
    double best_share = 0.5;
    layout->width = 1;
    for (const char *separator = separators_allowed(layout); *separator; separator++) {
        double share = 0;
        layout->dialect.separator = *separator;
        const uint32_t width = usual_width(rows, &share);
        if (width > 1 && (best == '\n' || (share > best_share + 0.2 && *separator != ' '))) {
            best = *separator;
            best_share = share;
            layout->width = width;
        }
    }
    layout->dialect.separator = best;
}

bool vod_header_is_found(const vod_layout *layout, vod_cursor rows) {
    vod_layout probe = *layout;
    rows.dialect = &probe.dialect;
    probe.dialect = (vod_dialect){0};
    return find_header(&probe, &rows);
}

static const vod_format *bare_format(const vod_layout *layout, vod_cursor rows) {
    const vod_format *format = NULL;
    for (size_t i = 0; (format = vod_format_at(i)); i++)
        if (format->syntax == VOD_SYNTAX_BARE && format->separator == layout->dialect.separator &&
            (!format->fits || format->fits(rows)))
            return format;
    return vod_format_of(VOD_SYNTAX_DELIMITED);
}

/* With columns given by number, what stands above the first row has no digit where numbers belong.
 * The last such record of full width is the header. */
static bool skip_to_first_row(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    const vod_unit *unit = NULL;
    for (vod_cursor ahead = *rows;
         layout->title_lines < VOD_TITLE_RECORDS && vod_cursor_next(&ahead); *rows = ahead) {
        bool numbers = false, names = true;
        for (vod_role role = 0; role < VOD_ROLES; role++) {
            const vod_cell cell = vod_cursor_cell(&ahead, layout->columns[role].index);
            if (vod_layout_has(layout, role) && vod_role_is_quantity(role))
                numbers = numbers || vod_cell_has_digit(cell), names = false;
        }
        if (vod_cursor_is_remark(&ahead) && (!numbers || ahead.count != layout->width)) {
            layout->title_lines++;
            continue;
        }
        const vod_cell video = vod_cursor_cell(&ahead, layout->columns[VOD_ROLE_VIDEO].index);
        if (names ? layout->has_header ||
                        !vod_name_rank(vod_cell_label(video).text, VOD_ROLE_VIDEO, &unit)
                  : numbers && (ahead.count >= layout->width || !vod_is_letter(*ahead.start)))
            break;
        if (layout->has_header && ahead.count >= layout->width)
            break;
        if (ahead.count < layout->width)
            layout->title_lines++;
        else if (!name_by_header(layout, &ahead, error))
            return false;
    }
    return true;
}

static bool refuse_unnamed(const vod_layout *layout, vod_cursor rows, vod_error *error) {
    while (vod_cursor_next(&rows) && vod_cursor_is_remark(&rows))
        continue;
    const vod_label line = vod_cell_label(vod_cursor_line(&rows));
    if (!vod_layout_is_trace(layout))
        return vod_fail(
            error, "no header names the columns (line %llu is '%s'); a %s file starts with '%s'",
            (unsigned long long)rows.line, line.text, layout->schema->name, layout->schema->header);
    uint32_t time = 0;
    while (time < rows.count && !vod_is_unix_time(rows.cells[time]))
        time++;
    time = time < rows.count ? time + 1 : 1;
    const uint32_t first = time == 1 ? 2 : 1, second = time <= 2 ? 3 : 2;
    return vod_fail(error,
                    "no header names the columns (line %llu is '%s'); give them by number, as in "
                    "--columns time=%u,%s=%u%s%.0u",
                    (unsigned long long)rows.line, line.text, time,
                    layout->width > 2 ? "peer" : "video", first, layout->width > 2 ? ",video=" : "",
                    layout->width > 2 ? second : 0);
}

/* Moves past the first record of full width if it can only be a header: it has no digit. */
static bool find_unknown_header(vod_layout *layout, vod_cursor *rows) {
    vod_cursor ahead = *rows;
    for (int i = 0; i < VOD_TITLE_RECORDS && vod_cursor_next(&ahead); i++)
        if (!vod_cursor_is_remark(&ahead) && ahead.count >= layout->width) {
            bool header = true;
            for (uint32_t column = 0; column < ahead.count; column++)
                header = header && !vod_is_digit(vod_cell_label(ahead.cells[column]).text[0]);
            header = header &&
                     (vod_layout_is_trace(layout) || !vod_cell_has_digit(vod_cursor_line(&ahead)));
            if (header)
                *rows = ahead;
            return header;
        }
    return false;
}

/* The files other than traces have one order of columns. */
static bool map_by_position(vod_layout *layout, vod_cursor rows, vod_error *error) {
    uint32_t next = 0;
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        if (layout->schema->roles >> role & 1 && next < layout->width)
            layout->columns[role].index = next++;
        else if (layout->schema->required >> role & 1)
            return refuse_unnamed(layout, rows, error);
    }
    return (next == layout->width && next > 1) || refuse_unnamed(layout, rows, error);
}

bool vod_header_read(vod_layout *layout, const char *mapping, vod_cursor *rows, vod_error *error) {
    const vod_format *chosen = layout->format;
    const bool is_bare = chosen && chosen->syntax == VOD_SYNTAX_BARE;
    layout->format = is_bare ? chosen : vod_format_of(VOD_SYNTAX_DELIMITED);
    if (!is_bare && find_header(layout, rows))
        return name_by_header(layout, rows, error);
    find_separator(layout, *rows);
    if (!chosen && vod_layout_is_trace(layout) && !mapping)
        layout->format = bare_format(layout, *rows);
    if (layout->format->separator && !vod_layout_option(layout, "separator") &&
        layout->format->separator != ':') {
        double share = 0;
        layout->dialect.separator = layout->format->separator;
        layout->width = usual_width(*rows, &share);
    }
    layout->ragged = layout->dialect.separator == ' ' && layout->format->syntax == VOD_SYNTAX_BARE;
    mapping = mapping ? mapping : layout->format->columns;
    if (vod_columns_kind(layout, mapping) == VOD_MAPPING_NUMBERED)
        return vod_columns_parse(layout, mapping, error) &&
               skip_to_first_row(layout, rows, error) &&
               vod_columns_parse(layout, mapping, error); /* now with any units in the header */
    /* Its names are of no use, which finding the roles will tell. */
    if (find_unknown_header(layout, rows))
        return name_by_header(layout, rows, error);
    if (mapping)
        return vod_columns_parse(layout, mapping, error);
    return vod_layout_is_trace(layout) ? refuse_unnamed(layout, *rows, error)
                                       : map_by_position(layout, *rows, error);
}

void vod_header_take_units(vod_layout *layout, vod_cursor *rows) {
    vod_cursor ahead = *rows;
    const vod_unit *units[VOD_ROLES] = {0};
    if (!layout->has_header || !vod_cursor_next(&ahead) ||
        vod_cell_has_digit(vod_cursor_line(&ahead)))
        return;
    bool any = true; /* a row of dashes says that there are no units */
    for (uint32_t i = 0; i < ahead.count; i++)
        any = any && !vod_name_key(vod_cell_label(ahead.cells[i]).text).text[0];
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        const vod_label word =
            vod_name_key(vod_cell_label(vod_cursor_cell(&ahead, layout->columns[role].index)).text);
        units[role] = vod_unit_find(role, vod_cell_of(word.text));
        any = any || units[role];
        if (!units[role] && word.text[0] && vod_role_is_quantity(role))
            return;
    }
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (units[role] && !layout->columns[role].unit)
            layout->columns[role].unit = units[role];
    if (any)
        *rows = ahead;
}
