#include "workloads/readers/rows/detection.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/json.h"
#include "workloads/readers/rows/ambiguities.h"
#include "workloads/readers/rows/columns.h"
#include "workloads/readers/rows/header.h"
#include "workloads/readers/rows/layout_warnings.h"
#include "workloads/readers/rows/line_formats.h"
#include "workloads/readers/rows/log_roles.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/rows/role_guess.h"

#include <string.h>

/* Of an object's arrays of objects, this many are tried as the rows. */
enum { TRIED_ARRAYS = 8 };

/* What the options say of one file. */
typedef struct {
    const vod_format *format; /* or NULL */
    const char *mapping;      /* of all roles, or NULL */
    const char *additions;    /* to the roles that are found, or NULL */
} wishes;

static void forget_roles(vod_layout *layout) {
    for (vod_role role = 0; role < VOD_ROLES; role++)
        layout->columns[role] = (vod_column){.index = VOD_NONE};
}

static bool take_marked_format(vod_layout *layout, const vod_format *format, vod_cursor rows) {
    const vod_format *plain = layout->format;
    if (!vod_layout_is_trace(layout) || !vod_columns_marked(format, layout->names, layout->width))
        return false;
    layout->format = format;
    if (vod_columns_take_known(layout, rows))
        return true;
    layout->format = plain;
    forget_roles(layout);
    return false;
}

/* For a file that names its columns. */
static bool find_roles(vod_layout *layout, const wishes *wish, vod_cursor rows, vod_error *error) {
    if (wish->mapping)
        return vod_columns_parse(layout, wish->mapping, error);
    /* `cloudfront` also stands for any W3C log. */
    if (wish->format && wish->format->syntax == VOD_SYNTAX_NAMED && !layout->has_directives) {
        vod_fail(error, "%s has the columns %s, and one for the video", wish->format->words,
                 wish->format->marks);
        return take_marked_format(layout, wish->format, rows) || vod_columns_list(layout, error);
    }
    for (size_t i = 0; vod_format_at(i); i++)
        if (take_marked_format(layout, vod_format_at(i), rows))
            return true;
    return vod_roles_guess(layout, rows, error);
}

/* The rows are the objects at the cursor, which lie in the array `key` unless that is empty. */
static bool read_objects(vod_layout *layout, const wishes *wish, vod_label key, vod_cursor rows,
                         vod_error *error) {
    vod_names_free(layout->dialect.keys);
    free(layout->names);
    layout->names = NULL;
    forget_roles(layout);
    layout->format = vod_format_of(VOD_SYNTAX_JSON);
    layout->dialect =
        (vod_dialect){vod_split_json, .keys = vod_names_create(error), .rows_key = key};
    const vod_names *keys = layout->dialect.keys;
    if (!keys)
        return false;
    vod_error failure = {VOD_OK};
    vod_cursor ahead = rows;
    for (ahead.learning = &failure; vod_cursor_next(&ahead);)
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
    return vod_layout_name_columns(layout, rows.cells, vod_names_count(keys), error) &&
           find_roles(layout, wish, rows, error);
}

static bool has_several_records(vod_cursor rows) {
    int records = 0;
    while (records < 2 && vod_cursor_next(&rows))
        records += !rows.fault;
    return records == 2;
}

/* Several objects are the rows if they can be. One alone more likely wraps them. */
static bool read_json(vod_layout *layout, const wishes *wish, vod_cursor *rows, vod_error *error) {
    const vod_label unwrapped = {""};
    const bool found = read_objects(layout, wish, unwrapped, *rows, error);
    const bool several = layout->dialect.keys && has_several_records(*rows);
    if (found && several)
        return true;
    vod_label key;
    vod_error first = {VOD_OK}, cause;
    vod_cursor inner = *rows;
    for (int i = 0; i < TRIED_ARRAYS && (inner.at = vod_json_next_rows(rows, inner.at, &key));
         i++) {
        if (read_objects(layout, wish, key, inner, &cause)) {
            rows->lines_before += vod_count_line_ends(rows->at, inner.at);
            rows->at = inner.at;
            return true;
        }
        /* These are the rows, and only their columns are in doubt. */
        if (strstr(cause.message, "choose with"))
            return vod_fail(error, "%s", cause.message);
        first = first.status == VOD_OK ? cause : first;
    }
    if (found)
        return first.status == VOD_OK || read_objects(layout, wish, unwrapped, *rows, error);
    if (first.status != VOD_OK && !several)
        *error = first;
    return false;
}

/* A W3C extended log, as CloudFront and IIS write: `#Fields:` names the columns. */
static bool read_directives(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    layout->format = vod_format_of(VOD_SYNTAX_W3C);
    layout->has_directives = true;
    layout->dialect.separator = '\n';
    for (vod_cursor ahead = *rows; vod_cursor_next(&ahead) && vod_cursor_is_remark(&ahead);
         *rows = ahead) {
        if (vod_split_directive(&ahead) && !layout->names &&
            !vod_layout_name_columns(layout, ahead.cells, ahead.count, error))
            return false;
    }
    layout->dialect.separator = memchr(rows->at, '\t', (size_t)(rows->end - rows->at)) ? '\t' : ' ';
    return layout->names || vod_fail(error, "a W3C log starts with a #Fields line");
}

static bool read_lines(vod_layout *layout, const wishes *wish, vod_cursor *rows, vod_error *error) {
    if (!vod_lines_open(layout, rows, error))
        return false;
    if (wish->mapping)
        return vod_columns_parse(layout, wish->mapping, error);
    if (layout->format == &vod_format_counted)
        return vod_fail(
            error, "this log is in no known format; give the server's own with --log-format, or "
                   "number the fields with --columns time=N,peer=N,video=N,status=N,sent=N, where "
                   "[a b] and \"a b\" count as one");
    if (!layout->names)
        return vod_columns_parse(layout, layout->format->columns, error);
    if (vod_columns_take_known(layout, *rows))
        return true;
    vod_fail(error,
             "%s needs a time, such as $time_local or %%t, and a URL, such as $request or %%r; "
             "name other fields with --columns",
             layout->format->words);
    return vod_columns_list(layout, error);
}

static bool starts_json(const char *at) {
    at += strspn(at, " \t");
    at += *at == '[' ? 1 + strspn(at + 1, " \t") : 0;
    return vod_is_line_end(*at) ||
           (*at == '{' && (at[1 + strspn(at + 1, " ")] == '"' || vod_is_line_end(at[1])));
}

/* The syntax that the start of the text gives away, if any. The first row need not be whole. */
static bool find_syntax(const vod_layout *layout, vod_cursor rows, vod_syntax *syntax,
                        vod_error *error) {
    const vod_dialect lines = {.separator = '\n'};
    rows.dialect = &lines;
    rows.start = NULL;
    *syntax = VOD_SYNTAX_DELIMITED;
    for (int i = 0; i < VOD_TITLE_RECORDS && vod_cursor_next(&rows) && vod_cursor_is_remark(&rows);
         i++)
        if (vod_layout_is_trace(layout) && vod_split_directive(&rows))
            *syntax = VOD_SYNTAX_W3C;
    if (!rows.start || *syntax == VOD_SYNTAX_W3C)
        return true;
    if (starts_json(vod_json_after_syslog(rows.start)) &&
        vod_cell_trim(vod_cursor_line(&rows)).length > 0)
        *syntax = VOD_SYNTAX_JSON;
    /* What a failed download leaves behind. */
    return (strncasecmp(rows.start, "<!doctype", 9) != 0 &&
            strncasecmp(rows.start, "<html", 5) != 0 && strncmp(rows.start, "<?xml", 5) != 0) ||
           vod_fail(error, "this is a web page or XML, not a table; fetch or export it again");
}

static bool read_format(vod_layout *layout, const wishes *wish, vod_cursor *rows,
                        vod_error *error) {
    const bool is_trace = vod_layout_is_trace(layout);
    const bool separated = is_trace && vod_layout_option(layout, "separator");
    vod_syntax syntax = wish->format ? wish->format->syntax : VOD_SYNTAX_NAMED;
    layout->format = wish->format;
    if (syntax == VOD_SYNTAX_NAMED && !find_syntax(layout, *rows, &syntax, error))
        return false;
    if (separated && !wish->format)
        syntax = VOD_SYNTAX_DELIMITED;
    else if (is_trace && !wish->format && syntax == VOD_SYNTAX_DELIMITED &&
             !vod_lines_recognise(layout, wish->mapping, *rows, error))
        return false;
    if (layout->format && layout->format->syntax == VOD_SYNTAX_LINES)
        return read_lines(layout, wish, rows, error);
    if (syntax == VOD_SYNTAX_JSON)
        return read_json(layout, wish, rows, error);
    if (syntax == VOD_SYNTAX_W3C)
        return read_directives(layout, rows, error) && find_roles(layout, wish, *rows, error);
    return vod_header_read(layout, wish->mapping, rows, error) &&
           (vod_layout_has(layout, VOD_ROLE_VIDEO) || !layout->names ||
            find_roles(layout, wish, *rows, error));
}

/* Between spaces, a time's offset is a field of its own. A name that is not known counts as UTC. */
static void check_zone(vod_layout *layout, bool is_given, vod_cursor rows) {
    vod_column *zone = &layout->columns[VOD_ROLE_ZONE];
    const uint32_t next = layout->columns[VOD_ROLE_TIME].index + 1;
    vod_time offset = 0;
    if (!vod_layout_has(layout, VOD_ROLE_TIME) || !vod_cursor_next(&rows))
        return;
    const vod_cell after = vod_cursor_cell(&rows, next);
    if (zone->index == VOD_NONE && !layout->names && after.length >= 5 &&
        strchr("+-", after.text[0]) && !vod_read_zone(after, &offset))
        zone->index = next;
    else if (!is_given && vod_read_zone(vod_cursor_cell(&rows, zone->index), &offset))
        zone->index = VOD_NONE;
}

/* Drops what was found but should not be read unasked. */
static void hold_back_roles(vod_layout *layout, vod_cursor rows) {
    vod_column *columns = layout->columns;
    if (vod_log_time_is_start(layout))
        columns[VOD_ROLE_ELAPSED].index = VOD_NONE;
    if (!vod_column_is_filled(rows, columns[VOD_ROLE_HOST].index))
        columns[VOD_ROLE_HOST].index = VOD_NONE;
    /* It would replace the system that the options give, unless the trace was written to have it.
     */
    if (!vod_layout_has(layout, VOD_ROLE_OBJECT) &&
        !vod_params_flag(layout->options, "log-caches")) {
        layout->cache_on_offer = columns[VOD_ROLE_CACHE].index;
        columns[VOD_ROLE_CACHE].index = VOD_NONE;
    }
}

static bool complete_trace(vod_layout *layout, const wishes *wish, vod_cursor rows,
                           vod_error *error) {
    vod_column *columns = layout->columns;
    if (!wish->mapping)
        hold_back_roles(layout, rows);
    check_zone(layout, wish->mapping != NULL, rows);
    if (wish->additions && !vod_columns_parse(layout, wish->additions, error))
        return false;
    if (vod_layout_has(layout, VOD_ROLE_CACHE))
        layout->cache_on_offer = VOD_NONE;
    layout->is_log = vod_log_is_shown(layout, rows);
    if (layout->is_log && !wish->mapping)
        vod_log_roles_by_value(layout, rows);
    if (layout->is_log && vod_log_size_is_sent(layout)) {
        columns[VOD_ROLE_SENT] = columns[VOD_ROLE_SIZE];
        columns[VOD_ROLE_SIZE] = (vod_column){VOD_NONE};
    }
    if (!vod_layout_has(layout, VOD_ROLE_PEER))
        columns[VOD_ROLE_PEER] =
            columns[vod_layout_has(layout, VOD_ROLE_FORWARDED) ? VOD_ROLE_FORWARDED
                                                               : VOD_ROLE_SESSION];
    if (layout->options && vod_params_flag(layout->options, "ignore-size"))
        columns[VOD_ROLE_LENGTH] = columns[VOD_ROLE_SIZE] = columns[VOD_ROLE_SENT] =
            (vod_column){VOD_NONE};
    return true;
}

static bool read_wishes(const vod_layout *layout, wishes *wish, vod_error *error) {
    const char *mapping = vod_layout_option(layout, layout->schema->columns_option);
    const bool adds = vod_columns_kind(layout, mapping) == VOD_MAPPING_ADDS;
    *wish = (wishes){NULL, adds ? NULL : mapping, adds ? mapping : NULL};
    if (!vod_layout_is_trace(layout))
        return true;
    if (!vod_format_find(layout->options, &wish->format, error))
        return false;
    if (!vod_layout_option(layout, "log-format"))
        return true;
    const bool alone = !wish->format;
    wish->format = &vod_format_described;
    return alone || vod_misuse(error, "give --log-format or --trace-format, not both");
}

bool vod_layout_detect(vod_layout *layout, vod_cursor *rows, vod_error *error) {
    wishes wish;
    forget_roles(layout);
    layout->cache_on_offer = layout->elapsed_on_offer = layout->sent_on_offer = VOD_NONE;
    rows->dialect = &layout->dialect;
    if (!read_wishes(layout, &wish, error) || !read_format(layout, &wish, rows, error))
        return false;
    layout->is_mapped = wish.mapping != NULL;
    if (vod_layout_is_trace(layout) && !complete_trace(layout, &wish, *rows, error))
        return false;
    vod_header_take_units(layout, rows);
    vod_odd_ids_find(layout, *rows);
    if (!vod_notation_find(layout, *rows, error))
        return false;
    vod_sent_bitrate_find(layout, *rows);
    return wish.mapping || !layout->names || layout->format->columns ||
           vod_ambiguities_refuse(layout, *rows, error);
}
