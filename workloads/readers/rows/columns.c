#include "workloads/readers/rows/columns.h"

#include "model/support/memory.h"
#include "model/support/suggest.h"
#include "workloads/readers/rows/notation.h"

#include <string.h>

enum { COMPARED_ROWS = 200 };

/* One `role=column[:unit]` of a mapping. */
typedef struct {
    vod_role role;
    vod_label column;
    const vod_unit *unit;
} assignment;

static bool find_role(const vod_schema *schema, vod_cell word, vod_role *role, vod_error *error) {
    const vod_label typed = vod_cell_label(word);
    for (*role = 0; *role < VOD_ROLES; ++*role)
        if (schema->roles >> *role & 1 && strcasecmp(typed.text, vod_role_name(*role)) == 0)
            return true;
    vod_misuse(error, "'%s' is not one of", typed.text);
    for (unsigned left = schema->roles & ((1U << VOD_ROLES) - 1); left; left &= left - 1)
        vod_misuse(error, "%s %s%s", error->message, vod_role_name((vod_role)__builtin_ctz(left)),
                   left & (left - 1) ? "," : "");
    return false;
}

/* A comma belongs to the column's name unless another `role=` follows it. */
static bool take_assignment(const vod_schema *schema, const char **mapping, assignment *taken,
                            vod_error *error) {
    const char *begin = *mapping, *equals = begin + strcspn(begin, "=,");
    if (*equals != '=')
        return vod_misuse(error, "'%s' is not of the form role=column, as in video=2", begin);
    const char *end = equals + 1 + strcspn(equals + 1, ",");
    while (*end && end[1] && end[1 + strcspn(end + 1, "=,")] != '=')
        end += 1 + strcspn(end + 1, ",");
    *mapping = end + (*end == ',');
    if (!find_role(schema, vod_cell_between(begin, equals), &taken->role, error))
        return false;
    const char *colon = memrchr(equals, ':', (size_t)(end - equals));
    taken->unit =
        colon ? vod_unit_find(taken->role, vod_cell_trim(vod_cell_between(colon + 1, end))) : NULL;
    taken->column = vod_cell_label(vod_cell_between(equals + 1, taken->unit ? colon : end));
    return true;
}

static bool same_name(const char *a, const char *b) {
    const vod_label key = vod_name_key(a);
    return strcmp(a, b) == 0 || (key.text[0] && strcmp(key.text, vod_name_key(b).text) == 0);
}

static unsigned count_mapped_names(const vod_layout *layout, const char *mapping,
                                   const vod_cursor *record) {
    unsigned named = 0;
    vod_error ignored;
    for (assignment one; *mapping && take_assignment(layout->schema, &mapping, &one, &ignored);) {
        uint64_t number = 0;
        if (vod_is_decimal(one.column.text, strlen(one.column.text), &number))
            continue;
        uint32_t i = 0;
        while (i < record->count &&
               !same_name(one.column.text, vod_cell_label(record->cells[i]).text))
            i++;
        named += i < record->count;
    }
    return named;
}

/* A number or a time, as opposed to a name such as 720p. */
static bool is_value(const char *text) {
    bool letters = false;
    for (const char *at = text; *at; at++)
        letters |= vod_is_letter(*at);
    return vod_is_digit(text[0]) && (!letters || strchr(text, ':'));
}

unsigned vod_columns_named(const vod_layout *layout, const vod_cursor *record) {
    const vod_schema *schema = layout->schema;
    const char *mapping = vod_layout_option(layout, schema->columns_option);
    if (mapping)
        return count_mapped_names(layout, mapping, record);
    unsigned found = 0;
    for (uint32_t i = 0; i < record->count; i++) {
        const vod_label name = vod_cell_label(record->cells[i]);
        const vod_unit *unit = NULL;
        if (is_value(name.text))
            return 0;
        for (vod_role role = 0; role < VOD_ROLES; role++)
            if (schema->roles >> role & 1 && vod_name_rank(name.text, role, &unit))
                found |= 1U << role;
    }
    const unsigned with_time = found | (found & VOD_ROLE_BIT(DATE) ? VOD_ROLE_BIT(TIME) : 0);
    return (with_time & schema->required) == schema->required ? (unsigned)__builtin_popcount(found)
                                                              : 0;
}

/* Appends the file's columns to the message. */
static bool list_columns(const vod_layout *layout, vod_error *error) {
    vod_fail(error, "%s (the columns are: ", error->message);
    for (uint32_t i = 0; i < layout->width && strlen(error->message) < sizeof error->message / 2;
         i++)
        vod_fail(error, "%s%s%s", error->message, i ? ", " : "", layout->names[i].text);
    return vod_fail(error, "%s)", error->message);
}

static bool find_named(const vod_layout *layout, const char *name, uint32_t *index,
                       vod_error *error) {
    if (!layout->names)
        return vod_fail(error, "no header has a column '%s'; give columns by number, from 1", name);
    vod_suggestion nearest = {.typed = name};
    for (int exact = 1; exact >= 0; exact--) {
        uint32_t matches = 0;
        for (uint32_t i = 0; i < layout->width; i++) {
            const char *other = layout->names[i].text;
            vod_suggest(&nearest, other);
            if (exact ? strcmp(name, other) == 0 : same_name(name, other)) {
                *index = i;
                matches++;
            }
        }
        if (matches > 0)
            return matches == 1 ||
                   vod_fail(error, "%u columns are called '%s'; give one by its number, from 1",
                            matches, name);
    }
    if (strchr(name, ':'))
        vod_fail(error,
                 "there is no column '%s', and '%s' is no unit for it: times take ns, us, ms, s, "
                 "min, h or d, and sizes B, kB, MB or GB",
                 name, strrchr(name, ':') + 1);
    else if (nearest.best)
        vod_fail(error, "there is no column '%s'; did you mean '%s'?", name, nearest.best);
    else
        vod_fail(error, "there is no column '%s'", name);
    return list_columns(layout, error);
}

static bool assign(vod_layout *layout, const assignment *one, vod_error *error) {
    vod_column *column = &layout->columns[one->role];
    uint64_t number = 0;
    if (!vod_is_decimal(one->column.text, strlen(one->column.text), &number)) {
        if (!find_named(layout, one->column.text, &column->index, error))
            return false;
    } else if (number == 0) {
        return vod_misuse(error, "columns are numbered from 1");
    } else if (number > layout->width) {
        return vod_fail(error, "there is no column %s; the rows have %u", one->column.text,
                        layout->width);
    } else {
        column->index = (uint32_t)number - 1;
    }
    column->unit = one->unit;
    if (!one->unit && layout->names)
        vod_name_rank(layout->names[column->index].text, one->role, &column->unit);
    return true;
}

static bool parse(vod_layout *layout, const char *mapping, vod_error *error) {
    unsigned given = layout->format == VOD_FORMAT_IDS ? VOD_ROLE_BIT(TIME) : 0, seen = 0;
    assignment all[VOD_ROLES];
    size_t count = 0;
    for (assignment one; *mapping; all[count++] = one) {
        if (!take_assignment(layout->schema, &mapping, &one, error))
            return false;
        if (seen >> one.role & 1)
            return vod_misuse(error, "%s is given twice", vod_role_name(one.role));
        seen |= 1U << one.role;
    }
    given |= seen;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if ((layout->schema->required & ~given) >> role & 1)
            return vod_misuse(error, "%s=COLUMN is missing; only the columns named are read",
                              vod_role_name(role));
    if (given & VOD_ROLE_BIT(WATCH) && given & VOD_ROLE_BIT(END))
        return vod_misuse(error, "give watch or end, not both");
    for (size_t i = 0; i < count; i++)
        if (!assign(layout, &all[i], error))
            return false;
    return true;
}

bool vod_columns_parse(vod_layout *layout, const char *mapping, vod_error *error) {
    const char *option = layout->schema->columns_option;
    return parse(layout, mapping, error) ||
           (vod_layout_option(layout, option) && vod_fail_in(error, "--%s: ", option));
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

static bool mostly(vod_cursor rows, uint32_t index, const char *words) {
    int balance = 0;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++)
        balance += vod_cell_among(vod_cell_trim(vod_cursor_cell(&rows, index)), words) ? 1 : -1;
    return balance > 0;
}

/* Whether a column holds what its name promises. */
static bool suits(const vod_layout *layout, vod_role role, vod_column column, vod_cursor rows) {
    vod_layout probe = *layout;
    if (role == VOD_ROLE_PEER && layout->schema == &vod_trace_schema)
        return !mostly(rows, column.index, "-"); /* a web server's user, who has not signed in */
    if (role == VOD_ROLE_STATUS && !vod_layout_has_urls(layout))
        return mostly(rows, column.index,
                      "200 206 301 302 304 400 403 404 416 499 500 502 503 504");
    const vod_label key = vod_name_key(layout->names[column.index].text);
    if (strcmp(key.text, "timeofday") == 0)
        return kind_of_times(&probe, &column, rows) == CLOCK_ONLY;
    return strcmp(key.text, "enddate") != 0 || kind_of_times(&probe, &column, rows) >= LOCAL_TIMES;
}

/* Takes the free column whose name suits best. `rival` is one that suits as well, if any. */
static void match_role(vod_layout *layout, vod_role role, vod_cursor rows, vod_column *rival) {
    vod_column best = {.index = VOD_NONE};
    int best_rank = 0;
    for (uint32_t i = 0; i < layout->width; i++) {
        vod_column column = {.index = i};
        const int rank = vod_layout_reads(layout, i)
                             ? 0
                             : vod_name_rank(layout->names[i].text, role, &column.unit);
        if (rank > 0 && !suits(layout, role, column, rows))
            continue;
        if (rank > best_rank) {
            best = column;
            best_rank = rank;
            rival->index = VOD_NONE;
        } else if (rank > 0 && rank == best_rank && rival->index == VOD_NONE) {
            const vod_column earlier = best;
            if (role != VOD_ROLE_TIME || !reconcile_times(layout, &best, column, rows))
                *rival = best.index == i ? earlier : column;
        }
    }
    layout->columns[role] = best;
}

/* Whether names alone make this a role of the file, given the roles before it. */
static bool is_wanted(const vod_layout *layout, vod_role role, vod_cursor rows) {
    if (!(layout->schema->roles >> role & 1))
        return false;
    if (role == VOD_ROLE_METHOD || role == VOD_ROLE_QUERY)
        return vod_layout_has_urls(layout);
    if (role == VOD_ROLE_CACHE && layout->schema == &vod_trace_schema)
        return false; /* it would replace the system that the options give */
    if (role == VOD_ROLE_OFFSET || role == VOD_ROLE_STOP_OFFSET)
        return vod_params_given(layout->options, "segment") &&
               !vod_layout_has(layout, VOD_ROLE_OFFSET);
    if (role == VOD_ROLE_END)
        return !vod_layout_has(layout, VOD_ROLE_WATCH);
    if (role != VOD_ROLE_DATE || !vod_layout_has(layout, VOD_ROLE_TIME))
        return true;
    vod_layout probe = *layout;
    const time_kind kind = kind_of_times(&probe, &probe.columns[VOD_ROLE_TIME], rows);
    return kind == CLOCK_ONLY || (kind == NO_TIME && layout->format == VOD_FORMAT_CLOUDFRONT);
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
        vod_fail(error, "no column has a usual name for the %s; name the columns, as in --%s %s",
                 vod_role_name(role), schema->columns_option,
                 schema == &vod_trace_schema ? "time=NAME,peer=NAME,video=NAME,watch=NAME"
                                             : "video=NAME,length=NAME");
    else
        vod_fail(error, "no column is called '%s'; a %s file starts with '%s'", vod_role_name(role),
                 schema->name, schema->header);
    return list_columns(layout, error);
}

bool vod_columns_match(vod_layout *layout, vod_cursor rows, vod_error *error) {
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
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (vod_layout_has(layout, role) && rivals[role].index != VOD_NONE)
            return refuse_rivals(layout, role, rivals[role], error);
    return true;
}
