#include "workloads/readers/rows/columns.h"

#include "model/support/memory.h"
#include "model/support/suggest.h"

#include <string.h>

enum { COMPARED_ROWS = 200 };

/* One `role=column[:unit]` of a mapping. */
typedef struct {
    vod_role role;
    vod_label column;
    vod_unit unit;    /* without a name when there is none */
    vod_label events; /* in its place, for that role */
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
    const bool is_event = taken->role == VOD_ROLE_EVENT;
    const char *colon = is_event ? memchr(equals, ':', (size_t)(end - equals))
                                 : memrchr(equals, ':', (size_t)(end - equals));
    const vod_cell suffix = vod_cell_trim(vod_cell_between(colon ? colon + 1 : end, end));
    taken->events = vod_cell_label(suffix);
    if (is_event && suffix.length == 0)
        return vod_misuse(error,
                          "event needs the value of the rows that count, as in event=type:play");
    if (!vod_unit_parse(taken->role, suffix, &taken->unit)) {
        taken->unit = (vod_unit){""};
        colon = is_event ? colon : end;
    }
    taken->column = vod_cell_label(vod_cell_between(equals + 1, colon));
    return true;
}

static bool same_name(const char *a, const char *b) {
    const vod_label key = vod_name_key(a);
    return strcmp(a, b) == 0 || (key.text[0] && strcmp(key.text, vod_name_key(b).text) == 0);
}

unsigned vod_columns_count_named(const vod_layout *layout, const char *mapping,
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

bool vod_columns_list(const vod_layout *layout, vod_error *error) {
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
    return vod_columns_list(layout, error);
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
    layout->typed_units[one->role] = one->unit;
    column->unit = one->unit.name[0] ? &layout->typed_units[one->role] : NULL;
    if (!column->unit && layout->names && vod_role_is_quantity(one->role))
        vod_name_rank(layout->names[column->index].text, one->role, &column->unit);
    if (one->role == VOD_ROLE_EVENT)
        layout->events = one->events;
    return true;
}

static bool parse(vod_layout *layout, const char *mapping, vod_error *error) {
    /* A list of ids has no times. */
    unsigned given = layout->format->separator == '\n' ? VOD_ROLE_BIT(TIME) : 0, seen = 0;
    assignment all[VOD_ROLES];
    size_t count = 0;
    for (assignment one; *mapping; all[count++] = one) {
        if (!take_assignment(layout->schema, &mapping, &one, error))
            return false;
        if (seen >> one.role & 1)
            return vod_misuse(error, "%s is given twice", vod_role_name(one.role));
        seen |= 1U << one.role;
    }
    for (vod_role role = 0; role < VOD_ROLES; role++)
        given |= vod_layout_has(layout, role) ? 1U << role : 0;
    given |= seen;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if ((layout->schema->required & ~given) >> role & 1)
            return vod_misuse(error, "%s=COLUMN is missing; only the columns named are read",
                              vod_role_name(role));
    const unsigned spans = VOD_ROLE_BIT(WATCH) | VOD_ROLE_BIT(END);
    if ((seen & spans) == spans)
        return vod_misuse(error, "give watch or end, not both");
    if (seen & spans)
        layout->columns[VOD_ROLE_WATCH] = layout->columns[VOD_ROLE_END] = (vod_column){VOD_NONE};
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

vod_mapping_kind vod_columns_kind(const vod_layout *layout, const char *mapping) {
    unsigned roles = 0;
    bool numbered = true;
    vod_error ignored;
    for (assignment one; mapping && *mapping; roles |= 1U << one.role) {
        uint64_t number = 0;
        if (!take_assignment(layout->schema, &mapping, &one, &ignored))
            return VOD_MAPPING_NAMED; /* reading it for real will tell the fault */
        numbered = numbered && vod_is_decimal(one.column.text, strlen(one.column.text), &number);
    }
    if (!mapping || (vod_layout_is_trace(layout) && !(roles & layout->schema->required)))
        return VOD_MAPPING_ADDS;
    return numbered ? VOD_MAPPING_NUMBERED : VOD_MAPPING_NAMED;
}

bool vod_columns_marked(const vod_format *format, const vod_label *names, uint32_t count) {
    for (const char *mark = format->marks; mark && *mark; mark += *mark == ',') {
        const char *end = mark + strcspn(mark, ",");
        const vod_label wanted = vod_cell_label(vod_cell_between(mark, end));
        uint32_t i = 0;
        while (i < count && !same_name(wanted.text, names[i].text))
            i++;
        if (i == count)
            return false;
        mark = end;
    }
    return format->marks != NULL;
}

bool vod_column_mostly(vod_cursor rows, uint32_t index, bool (*test)(vod_cell cell)) {
    int balance = 0;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++)
        balance += test(vod_cell_trim(vod_cursor_cell(&rows, index))) ? 1 : -1;
    return balance > 0;
}

bool vod_column_is_filled(vod_cursor rows, uint32_t index) {
    return !vod_column_mostly(rows, index, vod_cell_is_missing);
}

bool vod_columns_take_known(vod_layout *layout, vod_cursor rows) {
    unsigned found = 0, filled = 0;
    vod_error ignored;
    assignment one;
    for (const char *mapping = layout->format->columns;
         *mapping && take_assignment(layout->schema, &mapping, &one, &ignored);) {
        const vod_column before = layout->columns[one.role];
        const vod_unit unit_before = layout->typed_units[one.role];
        const unsigned bit = 1U << one.role;
        if (filled & bit)
            continue;
        const bool present = assign(layout, &one, &ignored);
        if (present && vod_column_is_filled(rows, layout->columns[one.role].index))
            filled |= bit;
        if (present && (filled & bit || !(found & bit))) {
            found |= bit;
        } else {
            layout->columns[one.role] = before;
            layout->typed_units[one.role] = unit_before;
        }
    }
    return (found & layout->schema->required) == layout->schema->required;
}
