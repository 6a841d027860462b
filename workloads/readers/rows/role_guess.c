#include "workloads/readers/rows/role_guess.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/columns.h"
#include "workloads/readers/rows/log_roles.h"
#include "workloads/readers/rows/notation.h"

#include <string.h>

enum { COMPARED_ROWS = 200, MOST_MARKED_COLUMNS = 128 };

/* A number or a time, as opposed to a name such as 720p. */
static bool is_value(const char *text) {
    bool letters = false;
    for (const char *at = text; *at; at++)
        letters |= vod_is_letter(*at);
    return vod_is_digit(text[0]) && (!letters || strchr(text, ':'));
}

static bool is_known_header(const vod_cursor *record) {
    vod_label names[MOST_MARKED_COLUMNS];
    const uint32_t count = VOD_MIN(record->count, MOST_MARKED_COLUMNS);
    for (uint32_t i = 0; i < count; i++)
        names[i] = vod_cell_label(record->cells[i]);
    bool known = false;
    for (size_t i = 0; !known && vod_format_at(i); i++)
        known = vod_columns_marked(vod_format_at(i), names, count);
    return known;
}

unsigned vod_roles_named(const vod_layout *layout, const vod_cursor *record) {
    const vod_schema *schema = layout->schema;
    const char *mapping = vod_layout_option(layout, schema->columns_option);
    if (vod_columns_kind(layout, mapping) != VOD_MAPPING_ADDS)
        return vod_columns_count_named(layout, mapping, record);
    unsigned found = 0;
    for (uint32_t i = 0; i < record->count; i++) {
        const vod_label name = vod_cell_label(record->cells[i]);
        const vod_unit *unit = NULL;
        if (is_value(name.text))
            return 0;
        for (vod_role role = 0; role < VOD_ROLES; role++)
            if (schema->roles >> role & 1 && role < VOD_ROLE_SENT &&
                vod_name_rank(name.text, role, &unit))
                found |= 1U << role;
    }
    if (vod_layout_is_trace(layout) && is_known_header(record))
        return VOD_ROLES;
    const unsigned with_time = found | (found & VOD_ROLE_BIT(DATE) ? VOD_ROLE_BIT(TIME) : 0);
    return (with_time & schema->required) == schema->required ? (unsigned)__builtin_popcount(found)
                                                              : 0;
}

/* What a column's first cells say about it as the time. */
typedef enum { NO_TIME, SMALL_NUMBERS, DATES_ONLY, CLOCK_ONLY, LOCAL_TIMES, FULL_TIMES } time_kind;

static time_kind kind_of_times(vod_layout *probe, vod_column *column, vod_cursor rows) {
    vod_notation_of_times(probe, VOD_ROLE_TIME, column, rows);
    if (column->worded && probe->order == VOD_ORDER_UNSEEN)
        probe->order = VOD_DAY_FIRST;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        vod_moment moment;
        if (vod_row_moment(probe, column, &rows, &moment))
            continue;
        if (!moment.has_date)
            return column->worded ? CLOCK_ONLY : SMALL_NUMBERS;
        return !moment.has_clock ? DATES_ONLY : moment.has_zone ? FULL_TIMES : LOCAL_TIMES;
    }
    return NO_TIME;
}

/* Two columns are no real choice if they tell the same times, perhaps in different zones, or if
 * only one of them tells both the date and the time. Leaves the better in `a`. */
static bool reconcile_times(const vod_layout *layout, vod_column *a, vod_column b,
                            vod_cursor rows) {
    vod_layout probe = *layout;
    vod_column first = *a, second = b;
    const time_kind first_kind = kind_of_times(&probe, &first, rows);
    const time_kind second_kind = kind_of_times(&probe, &second, rows);
    if (second_kind > first_kind)
        *a = b;
    const time_kind worse = VOD_MIN(first_kind, second_kind),
                    better = VOD_MAX(first_kind, second_kind);
    if (better == NO_TIME || (worse != SMALL_NUMBERS && worse < LOCAL_TIMES && worse != better))
        return true;
    double least = 1e300, most = -1e300;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        vod_moment x, y;
        if (vod_row_moment(&probe, &first, &rows, &x) || vod_row_moment(&probe, &second, &rows, &y))
            continue;
        const double apart = vod_seconds(x.unix_ns) - vod_seconds(y.unix_ns);
        least = VOD_MIN(least, apart);
        most = VOD_MAX(most, apart);
    }
    const double quarter_hours =
        (double)(int64_t)(VOD_MAX(-1e6, VOD_MIN(most, 1e6)) / 900 + (most < 0 ? -0.5 : 0.5));
    return least <= most && most < 900 * quarter_hours + 1 && least > 900 * quarter_hours - 1 &&
           (quarter_hours == 0 || worse == LOCAL_TIMES);
}

/* A web server's user, who has not signed in. */
static bool is_dash(vod_cell cell) {
    return vod_cell_among(cell, "-");
}

static bool is_status(vod_cell cell) {
    static const int usual[] = {200, 206, 301, 302, 304, 400, 403,
                                404, 416, 499, 500, 502, 503, 504};
    bool found = false;
    for (size_t i = 0; !found && i < VOD_COUNT(usual); i++)
        found = vod_is_number(cell, usual[i], usual[i]);
    return found;
}

static bool is_query(vod_cell cell) {
    return vod_cell_is_missing(cell) || memchr(cell.text, '=', cell.length);
}

/* A log may have one URL twice, as nginx's $request has its $request_uri. Leaves the fuller in `a`.
 */
static bool reconcile_urls(const vod_layout *layout, vod_column *a, vod_column b, vod_cursor rows) {
    bool first_holds = true, second_holds = true;
    if (!vod_name_is_url(layout->names[a->index].text) ||
        !vod_name_is_url(layout->names[b.index].text))
        return false;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        const vod_cell first = vod_cursor_cell(&rows, a->index),
                       second = vod_cursor_cell(&rows, b.index);
        first_holds = first_holds && memmem(first.text, first.length, second.text, second.length);
        second_holds = second_holds && memmem(second.text, second.length, first.text, first.length);
    }
    if (second_holds && !first_holds)
        *a = b;
    return first_holds || second_holds;
}

static bool has_name_for(const vod_layout *layout, vod_role role) {
    const vod_unit *unit = NULL;
    bool found = false;
    for (uint32_t i = 0; !found && i < layout->width; i++)
        found = vod_name_rank(layout->names[i].text, role, &unit) > 0;
    return found;
}

/* Whether a column holds what its name promises. */
static bool suits(const vod_layout *layout, vod_role role, vod_column column, vod_cursor rows) {
    vod_layout probe = *layout;
    const char *name = layout->names[column.index].text;
    if (role == VOD_ROLE_PEER && vod_layout_is_trace(layout))
        return !vod_column_mostly(rows, column.index, is_dash);
    if (vod_name_among(name, "args query"))
        return vod_column_mostly(rows, column.index, is_query);
    const bool is_vague = vod_name_among(name, "response code");
    if (role == VOD_ROLE_STATUS)
        return vod_layout_has_urls(layout)
                   ? !is_vague || vod_column_mostly(rows, column.index, is_status)
                   : !is_vague && vod_column_mostly(rows, column.index, is_status);
    if (vod_name_among(name, "timeofday"))
        return kind_of_times(&probe, &column, rows) == CLOCK_ONLY;
    /* In nginx's words, it is how long the reply took. */
    if (vod_name_among(name, "requesttime reqtime") && has_name_for(layout, VOD_ROLE_STATUS))
        return kind_of_times(&probe, &column, rows) != SMALL_NUMBERS;
    return !vod_name_among(name, "enddate") || kind_of_times(&probe, &column, rows) >= LOCAL_TIMES;
}

/* Takes the free column whose name suits best. `rival` is one that suits as well, if any. */
static void match_role(vod_layout *layout, vod_role role, vod_cursor rows, vod_column *rival) {
    vod_column best = {.index = VOD_NONE};
    int best_rank = 0;
    for (uint32_t i = 0; i < layout->width; i++) {
        vod_column column = {.index = i};
        int rank = vod_layout_reads(layout, i)
                       ? 0
                       : vod_name_rank(layout->names[i].text, role, &column.unit);
        if (rank == 0 || !suits(layout, role, column, rows))
            continue;
        /* An empty column of ids never wins over a filled one. */
        if (vod_layout_is_trace(layout) && !vod_role_is_quantity(role) &&
            vod_column_is_filled(rows, i))
            rank += VOD_BEST_RANK;
        if (rank > best_rank) {
            best = column;
            best_rank = rank;
            rival->index = VOD_NONE;
        } else if (rank == best_rank && rival->index == VOD_NONE) {
            const vod_column earlier = best;
            if (!(role == VOD_ROLE_TIME ? reconcile_times : reconcile_urls)(layout, &best, column,
                                                                            rows))
                *rival = best.index == i ? earlier : column;
        }
    }
    layout->columns[role] = best;
}

/* Whether names alone make this a role of the file, given the roles before it. */
static bool is_wanted(const vod_layout *layout, vod_role role, vod_cursor rows) {
    if (!(layout->schema->roles >> role & 1) || role >= VOD_ROLE_SENT)
        return false;
    if (role == VOD_ROLE_METHOD || role == VOD_ROLE_QUERY)
        return vod_layout_has_urls(layout);
    if (role == VOD_ROLE_CACHE && layout->schema == &vod_trace_schema)
        return false; /* it would replace the system that the options give */
    if (role == VOD_ROLE_OFFSET || role == VOD_ROLE_STOP_OFFSET)
        return vod_params_given(layout->options, "segment");
    if (role == VOD_ROLE_END)
        return !vod_layout_has(layout, VOD_ROLE_WATCH);
    if (role != VOD_ROLE_DATE || !vod_layout_has(layout, VOD_ROLE_TIME))
        return true;
    vod_layout probe = *layout;
    const time_kind kind = kind_of_times(&probe, &probe.columns[VOD_ROLE_TIME], rows);
    return kind == CLOCK_ONLY || (kind == NO_TIME && layout->has_directives);
}

static bool refuse_rivals(const vod_layout *layout, vod_role role, vod_column rival,
                          vod_error *error) {
    vod_layout other = *layout;
    other.columns[role] = rival;
    vod_fail(error, "both '%s' and '%s' could be the %s column", vod_layout_name(layout, role),
             vod_layout_name(&other, role), vod_role_name(role));
    return layout->schema->columns_option ? vod_layout_offer(layout, &other, error)
                                          : vod_fail(error, "%s; call just one of them '%s'",
                                                     error->message, vod_role_name(role));
}

static bool refuse_missing(const vod_layout *layout, vod_role role, vod_error *error) {
    const vod_schema *schema = layout->schema;
    if (schema->columns_option)
        vod_fail(error, "no column has a usual name for the %s; %sname the columns, as in --%s %s",
                 vod_role_name(role),
                 schema == &vod_trace_schema ? "give a server's --log-format, or " : "",
                 schema->columns_option,
                 schema == &vod_trace_schema ? "time=NAME,peer=NAME,video=NAME,watch=NAME"
                                             : "video=NAME,length=NAME");
    else
        vod_fail(error, "no column is called '%s'; a %s file starts with '%s'", vod_role_name(role),
                 schema->name, schema->header);
    return vod_columns_list(layout, error);
}

bool vod_roles_guess(vod_layout *layout, vod_cursor rows, vod_error *error) {
    vod_column rivals[VOD_ROLES];
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        rivals[role].index = VOD_NONE;
        if (is_wanted(layout, role, rows))
            match_role(layout, role, rows, &rivals[role]);
    }
    vod_column *columns = layout->columns;
    if (!vod_layout_has(layout, VOD_ROLE_TIME)) {
        columns[VOD_ROLE_TIME] = columns[VOD_ROLE_DATE];
        rivals[VOD_ROLE_TIME] = rivals[VOD_ROLE_DATE];
        columns[VOD_ROLE_DATE].index = VOD_NONE;
    }
    /* In a web server's log, a duration is how long the reply took. */
    if (vod_layout_has(layout, VOD_ROLE_STATUS) && vod_layout_has(layout, VOD_ROLE_WATCH) &&
        vod_layout_has_urls(layout) &&
        strncmp(vod_name_key(vod_layout_name(layout, VOD_ROLE_WATCH)).text, "dur", 3) == 0)
        columns[VOD_ROLE_WATCH].index = VOD_NONE;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (layout->schema->required >> role & 1 && !vod_layout_has(layout, role))
            return refuse_missing(layout, role, error);
    if (layout->schema == &vod_catalog_schema && !vod_layout_has(layout, VOD_ROLE_LENGTH) &&
        !vod_layout_has(layout, VOD_ROLE_SIZE))
        return refuse_missing(layout, VOD_ROLE_LENGTH, error);
    if (vod_log_is_shown(layout, rows)) {
        vod_log_roles_by_name(layout, rows);
        if (vod_layout_has(layout, VOD_ROLE_SENT))
            rivals[VOD_ROLE_SIZE].index = VOD_NONE;
    }
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (vod_layout_has(layout, role) && rivals[role].index != VOD_NONE)
            return refuse_rivals(layout, role, rivals[role], error);
    return true;
}
