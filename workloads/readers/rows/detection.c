#include "workloads/readers/rows/detection.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/json.h"
#include "workloads/readers/rows/ambiguities.h"
#include "workloads/readers/rows/columns.h"
#include "workloads/readers/rows/layout_warnings.h"
#include "workloads/readers/rows/notation.h"

#include <string.h>

enum { TITLE_RECORDS = 40, COMPARED_RECORDS = 200 };

/* From the least to the most likely to turn up inside a cell. */
static const char separators[] = "\t:;|, ";

static bool is_trace(const vod_layout *layout) {
    return layout->schema == &vod_trace_schema;
}

static bool starts_with(const vod_cursor *record, const char *text) {
    return strncmp(record->start, text, strlen(text)) == 0;
}

static bool is_remark(const vod_cursor *record) {
    return starts_with(record, "#") || starts_with(record, "// ") || starts_with(record, "```") ||
           starts_with(record, "sep=");
}

static uint32_t filled_width(const vod_cursor *record) {
    uint32_t width = record->count;
    while (width > 0 && vod_cell_trim(record->cells[width - 1]).length == 0)
        width--;
    return width;
}

static bool name_by_cells(vod_layout *layout, const vod_cell *cells, uint32_t count,
                          vod_error *error) {
    layout->width = count;
    layout->names = vod_alloc(count, sizeof *layout->names, error);
    for (uint32_t i = 0; layout->names && i < count; i++)
        layout->names[i] = vod_cell_label(cells[i]);
    return layout->names != NULL;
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
    if (!name_by_cells(layout, record->cells, record->count, error))
        return false;
    layout->width = header_width(*record); /* which overwrites the cells */
    layout->has_header = true;
    return true;
}

static bool name_by_keys(vod_layout *layout, vod_cursor rows, vod_error *error) {
    vod_error failure = {VOD_OK};
    layout->dialect.split = vod_split_json;
    vod_names *keys = layout->dialect.keys = vod_names_create(error);
    if (!keys)
        return false;
    for (rows.learning = &failure; vod_cursor_next(&rows);)
        continue;
    if (failure.status != VOD_OK)
        return vod_fail(error, "%s", failure.message);
    if (vod_names_count(keys) == 0)
        return vod_fail(error, "the first lines hold no whole JSON object with plain values; give "
                               "one object a line, or an array of objects");
    for (uint32_t i = 0; i < vod_names_count(keys); i++) {
        rows.cells[i] = vod_cell_of(vod_names_text(keys, i));
        rows.cells[i].quoting = VOD_JSON_QUOTED;
    }
    return name_by_cells(layout, rows.cells, vod_names_count(keys), error);
}

/* A W3C extended log, as CloudFront and IIS write: `#Fields:` names the columns. */
static bool name_by_directive(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    layout->dialect.separator = '\n';
    for (vod_cursor ahead = *rows; vod_cursor_next(&ahead) && is_remark(&ahead); *rows = ahead) {
        if (vod_split_directive(&ahead) && !layout->names &&
            !name_by_cells(layout, ahead.cells, ahead.count, error))
            return false;
    }
    layout->dialect.separator = memchr(rows->at, '\t', (size_t)(rows->end - rows->at)) ? '\t' : ' ';
    return layout->names || vod_fail(error, "a CloudFront log starts with a #Fields line");
}

static bool is_number(vod_cell cell, int64_t least, int64_t most) {
    int64_t value = 0;
    return !vod_read_scaled(cell, VOD_MARK_POINT, 1, &value) && value >= least && value <= most;
}

static bool is_unix_time(vod_cell cell) {
    return is_number(cell, 500000000, 4000000000);
}

static bool is_squid_row(const vod_cursor *row) {
    const vod_cell result = vod_cursor_cell(row, 3);
    return row->count >= 7 && is_number(row->cells[0], 0, INT64_MAX) && result.length > 4 &&
           result.text[result.length - 4] == '/' && vod_is_letter(result.text[0]) &&
           is_number(row->cells[4], 0, INT64_MAX);
}

/* The format that a line of its own gives away, if any. */
static vod_format marked_format(vod_layout *layout, vod_cursor rows) {
    vod_format format = VOD_FORMAT_AUTO;
    layout->dialect.separator = ' ';
    for (int records = 0, others = 0;
         !format && others < 3 && records < TITLE_RECORDS && vod_cursor_next(&rows); records++) {
        const char *first = rows.start + strspn(rows.start, " \t");
        const char *object = first + (*first == '[' ? 1 + strspn(first + 1, " \t") : 0);
        if (others == 0 && (vod_is_line_end(*object) ||
                            (*object == '{' && (object[1 + strspn(object + 1, " ")] == '"' ||
                                                vod_is_line_end(object[1])))))
            format = VOD_FORMAT_JSONL;
        else if (!is_trace(layout))
            format = VOD_FORMAT_AUTO;
        else if (starts_with(&rows, "#Fields:"))
            format = VOD_FORMAT_CLOUDFRONT;
        else if (is_squid_row(&rows))
            format = VOD_FORMAT_SQUID;
        else if (vod_cell_among(vod_cursor_cell(&rows, 3), "getvideo"))
            format = VOD_FORMAT_UMASS;
        const vod_cell line = vod_cursor_line(&rows);
        const char *close = memmem(line.text, line.length, "] \"", 3);
        if (!format && is_trace(layout) && close && close - line.text > 8 && close[-6] == ' ' &&
            memmem(line.text, line.length, " [", 2))
            format = VOD_FORMAT_COMMON_LOG;
        others += !is_remark(&rows);
    }
    return format;
}

static const char *separators_allowed(const vod_layout *layout) {
    static const char *const named[][2] = {{"comma", ","}, {"semicolon", ";"}, {"tab", "\t"},
                                           {"space", " "}, {"pipe", "|"},      {"::", ":"}};
    const char *chosen = is_trace(layout) ? vod_layout_option(layout, "separator") : NULL;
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
        if (is_remark(&rows))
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
        for (int i = 0; i < TITLE_RECORDS && vod_cursor_next(&ahead); i++, previous = ahead) {
            double share = 0;
            const uint32_t width = filled_width(&ahead);
            const unsigned named = ahead.fault || width < 2 ? 0 : vod_columns_named(layout, &ahead);
            const bool remark = is_remark(&ahead);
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

/* `time id size`: numbers, with times that rise and no other column that is more like a time. */
static bool is_webcachesim(vod_cursor rows) {
    int64_t previous = 0, time = 0;
    int records = 0, steps_back = 0, odd = 0;
    for (; records < COMPARED_RECORDS && vod_cursor_next(&rows); previous = time) {
        if (is_remark(&rows))
            continue;
        records++;
        odd += rows.count < 3 || vod_read_scaled(rows.cells[0], VOD_MARK_POINT, 1, &time) ||
               !is_number(rows.cells[2], 0, INT64_MAX) ||
               (!is_unix_time(rows.cells[0]) && rows.count > 3 && is_unix_time(rows.cells[3]));
        steps_back += time < previous;
    }
    return 3 * odd <= records && 10 * steps_back <= records;
}

static vod_format unmarked_format(const vod_layout *layout, vod_cursor rows) {
    const char separator = layout->dialect.separator;
    if (separator == '\n')
        return VOD_FORMAT_IDS;
    if (separator == ' ' && layout->width >= 3 && is_webcachesim(rows))
        return VOD_FORMAT_WEBCACHESIM;
    if (separator == ':' && layout->width == 4 && vod_cursor_next(&rows) &&
        is_number(vod_cursor_cell(&rows, 2), 0, 10) && is_unix_time(vod_cursor_cell(&rows, 3)))
        return VOD_FORMAT_RATINGS;
    return VOD_FORMAT_DELIMITED;
}

/* With columns given by number, what stands above the first row has no digit where numbers belong.
 * The last such record of full width is the header. */
static bool skip_to_first_row(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    const vod_unit *unit = NULL;
    for (vod_cursor ahead = *rows; layout->title_lines < TITLE_RECORDS && vod_cursor_next(&ahead);
         *rows = ahead) {
        bool numbers = false, names = true;
        for (vod_role role = 0; role < VOD_ROLES; role++) {
            const vod_cell cell = vod_cursor_cell(&ahead, layout->columns[role].index);
            if (vod_layout_has(layout, role) && vod_role_is_quantity(role))
                numbers = numbers || vod_cell_has_digit(cell), names = false;
        }
        if (is_remark(&ahead) && (!numbers || ahead.count != layout->width)) {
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
    while (vod_cursor_next(&rows) && is_remark(&rows))
        continue;
    const vod_label line = vod_cell_label(vod_cursor_line(&rows));
    if (!is_trace(layout))
        return vod_fail(
            error, "no header names the columns (line %llu is '%s'); a %s file starts with '%s'",
            (unsigned long long)rows.line, line.text, layout->schema->name, layout->schema->header);
    uint32_t time = 0;
    while (time < rows.count && !is_unix_time(rows.cells[time]))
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
    for (int i = 0; i < TITLE_RECORDS && vod_cursor_next(&ahead); i++)
        if (!is_remark(&ahead) && ahead.count >= layout->width) {
            bool header = true;
            for (uint32_t column = 0; column < ahead.count; column++)
                header = header && !vod_is_digit(vod_cell_label(ahead.cells[column]).text[0]);
            header = header && (is_trace(layout) || !vod_cell_has_digit(vod_cursor_line(&ahead)));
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

static bool map_named(vod_layout *layout, const char *mapping, vod_cursor rows, vod_error *error) {
    return mapping ? vod_columns_parse(layout, mapping, error)
                   : vod_columns_match(layout, rows, error);
}

static bool map_delimited(vod_layout *layout, const char *mapping, vod_cursor *rows,
                          vod_error *error) {
    const bool open = layout->format <= VOD_FORMAT_DELIMITED;
    if (open && find_header(layout, rows)) {
        layout->format = VOD_FORMAT_DELIMITED;
        return name_by_header(layout, rows, error) && map_named(layout, mapping, *rows, error);
    }
    find_separator(layout, *rows);
    if (!layout->format)
        layout->format =
            is_trace(layout) && !mapping ? unmarked_format(layout, *rows) : VOD_FORMAT_DELIMITED;
    if (vod_formats[layout->format].separator && !vod_layout_option(layout, "separator")) {
        double share = 0;
        layout->dialect.separator = vod_formats[layout->format].separator;
        layout->width = usual_width(*rows, &share);
    }
    layout->ragged = layout->dialect.separator == ' ' && (layout->format != VOD_FORMAT_DELIMITED);
    if (!mapping)
        mapping = vod_formats[layout->format].mapping;
    const char *named = mapping;
    while (named && (named = strchr(named, '=')) && vod_is_digit(named[1]))
        named++;
    if (mapping && !named)
        return vod_columns_parse(layout, mapping, error) &&
               skip_to_first_row(layout, rows, error) &&
               vod_columns_parse(layout, mapping, error); /* now with any units in the header */
    /* This names what is missing from it. */
    if (find_unknown_header(layout, rows))
        return name_by_header(layout, rows, error) && map_named(layout, mapping, *rows, error);
    if (mapping)
        return vod_columns_parse(layout, mapping, error);
    return is_trace(layout) ? refuse_unnamed(layout, *rows, error)
                            : map_by_position(layout, *rows, error);
}

static bool map_columns(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    const char *mapping = vod_layout_option(layout, layout->schema->columns_option);
    const char *names = vod_formats[layout->format].columns;
    if (layout->format == VOD_FORMAT_JSONL)
        return name_by_keys(layout, *rows, error) && map_named(layout, mapping, *rows, error);
    if (layout->format == VOD_FORMAT_CLOUDFRONT)
        return name_by_directive(layout, rows, error) && map_named(layout, mapping, *rows, error);
    if (!names)
        return map_delimited(layout, mapping, rows, error);
    layout->dialect.separator = vod_formats[layout->format].separator;
    layout->ragged = true;
    if (layout->format == VOD_FORMAT_COMMON_LOG)
        layout->dialect.split = vod_split_common_log;
    return name_by_cells(layout, rows->cells, vod_split_words(vod_cell_of(names), rows->cells),
                         error) &&
           map_named(layout, mapping, *rows, error);
}

/* A row such as `s,,,ms,[ms]` below the header. */
static void take_units_row(vod_layout *layout, vod_cursor *rows) {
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

/* What a failed download leaves behind. */
static bool is_markup(vod_cursor rows) {
    const vod_dialect lines = {.separator = '\n'};
    rows.dialect = &lines;
    return vod_cursor_next(&rows) &&
           (strncasecmp(rows.start, "<!doctype", 9) == 0 ||
            strncasecmp(rows.start, "<html", 5) == 0 || starts_with(&rows, "<?xml"));
}

bool vod_layout_detect(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    for (vod_role role = 0; role < VOD_ROLES; role++)
        layout->columns[role] = (vod_column){.index = VOD_NONE};
    rows->dialect = &layout->dialect;
    layout->format = is_trace(layout) ? vod_format_chosen(layout->options) : VOD_FORMAT_AUTO;
    if (!layout->format && separators_allowed(layout) == separators)
        layout->format = marked_format(layout, *rows);
    if (!layout->format && is_markup(*rows))
        return vod_fail(error, "this is a web page or XML, not a table; fetch or export it again");
    if (!map_columns(layout, rows, error))
        return false;
    take_units_row(layout, rows);
    layout->is_log =
        is_trace(layout) && !vod_layout_has(layout, VOD_ROLE_WATCH) &&
        !vod_layout_has(layout, VOD_ROLE_END) &&
        (layout->format >= VOD_FORMAT_COMMON_LOG || vod_layout_option(layout, "video-pattern") ||
         (vod_layout_has_urls(layout) && vod_layout_has(layout, VOD_ROLE_STATUS)));
    if (layout->options && vod_params_flag(layout->options, "ignore-size") && is_trace(layout))
        layout->columns[VOD_ROLE_LENGTH].index = layout->columns[VOD_ROLE_SIZE].index = VOD_NONE;
    vod_odd_ids_find(layout, *rows);
    return vod_notation_find(layout, *rows, error) &&
           (vod_layout_option(layout, layout->schema->columns_option) || !layout->names ||
            vod_ambiguities_refuse(layout, *rows, error));
}
