#include "workloads/readers/rows/notation.h"

#include "model/support/memory.h"

#include <math.h>
#include <string.h>

enum { COMPARED_ROWS = 1000 };

/* Spreadsheets count days from 30 December 1899. These are 1970, 2000 and 2050. */
enum { SERIAL_1970 = 25569, SERIAL_2000 = 36526, SERIAL_2050 = 54789 };

static const char *read_serial(vod_mark mark, vod_cell cell, vod_moment *moment) {
    int64_t milliseconds = 0; /* a spreadsheet keeps no finer time */
    const char *fault = vod_read_scaled(cell, mark, VOD_DAY / 1000000, &milliseconds);
    if (fault || milliseconds < 0 || milliseconds > 110000 * (VOD_DAY / 1000000))
        return fault ? fault : "is not a spreadsheet's date from 1900 to 2200";
    *moment =
        (vod_moment){(milliseconds - SERIAL_1970 * (VOD_DAY / 1000000)) * 1000000, true, true};
    return NULL;
}

const char *vod_notation_moment(const vod_layout *layout, const vod_column *column, vod_cell cell,
                                vod_moment *moment) {
    if (column->unit->kind == VOD_UNIT_SERIAL)
        return read_serial(column->mark, cell, moment);
    if (column->worded || column->unit->kind == VOD_UNIT_DIGITS)
        return vod_read_moment(cell, layout->order, moment);
    *moment = (vod_moment){.has_clock = true, .has_zone = true};
    const char *fault = vod_read_scaled(cell, column->mark, column->unit->factor, &moment->unix_ns);
    moment->has_date = moment->unix_ns >= VOD_EARLIEST_UNIX_TIME;
    vod_moment unused;
    /* No row could be read, so the column was taken for numbers. */
    if (fault && memchr(cell.text, ':', cell.length) &&
        vod_read_moment(cell, VOD_DAY_FIRST, &unused))
        return vod_read_moment(cell, VOD_DAY_FIRST, &unused);
    return fault;
}

/* What the first cells of a column of times have in common. */
typedef struct {
    unsigned numbers, moments;
    unsigned by_size[4]; /* numbers that as Unix times would be s, ms, us and ns */
    unsigned digit_dates, long_digit_dates; /* 20240331, and 20240331183000 */
    unsigned recent; /* numbers that in one of those units would be from 2001 to 2033 */
    unsigned serials, fine_serials;
    unsigned zoneless, dateless, clockless, needs_order, rounded;
} time_census;

static void count_time(vod_mark mark, vod_cell cell, time_census *census) {
    vod_moment moment;
    int64_t whole = 0;
    cell = vod_cell_trim(cell);
    const bool comma = mark == VOD_MARK_COMMA || vod_mark_shown(cell) == VOD_MARK_COMMA;
    const bool dated = !vod_read_moment(cell, VOD_DAY_FIRST, &moment) || moment.needs_order;
    if (vod_read_scaled(cell, comma ? VOD_MARK_COMMA : VOD_MARK_POINT, 1, &whole)) {
        census->moments += dated;
        census->zoneless += dated && !moment.has_zone;
        census->dateless += dated && !moment.has_date;
        census->needs_order += dated && moment.needs_order;
        census->clockless += dated && !moment.has_clock;
        return;
    }
    const double value = (double)whole;
    const bool serial = whole >= SERIAL_2000 && whole < SERIAL_2050;
    census->numbers++;
    const int size = (value >= 1e11) + (value >= 1e14) + (value >= 1e17);
    census->by_size[size]++;
    census->recent += floor(value / pow(1000, size) / 1e9) == 1;
    census->long_digit_dates += dated && moment.unix_ns > 0 && moment.has_clock;
    census->digit_dates += dated && moment.unix_ns > 0 && !moment.has_clock;
    census->serials += serial;
    census->fine_serials += serial && cell.length >= 11;
    census->rounded += value >= 1e8 && cell.length <= 13 && memchr(cell.text, 'E', cell.length);
}

/* 24/03/01 and 24/03/02 are days apart with the year first, and a year apart with it last. Rows of
 * a single day show nothing, which matters only if more are to come. */
static bool year_may_be_first(vod_date_order order, uint32_t column, vod_cursor rows) {
    const vod_date_order readings[] = {VOD_YEAR_FIRST, order};
    int64_t least[] = {INT64_MAX, INT64_MAX}, most[] = {0, 0};
    while (vod_cursor_next(&rows)) {
        const vod_cell cell = vod_cursor_cell(&rows, column);
        vod_moment moments[VOD_COUNT(readings)];
        if (vod_read_moment(cell, order, &moments[1]) || !moments[1].needs_order)
            continue;
        if (vod_read_moment(cell, readings[0], &moments[0]))
            return false;
        for (size_t i = 0; i < VOD_COUNT(readings); i++) {
            least[i] = VOD_MIN(least[i], moments[i].unix_ns);
            most[i] = VOD_MAX(most[i], moments[i].unix_ns);
        }
    }
    const int64_t first = most[0] - least[0], last = most[1] - least[1];
    return first < last || (first == last && !rows.last);
}

void vod_notation_of_times(vod_layout *layout, vod_role role, vod_column *column, vod_cursor rows) {
    static const char *const by_size[] = {"s", "ms", "us", "ns"};
    time_census census = {0};
    for (vod_cursor ahead = rows;
         census.numbers + census.moments < COMPARED_ROWS && vod_cursor_next(&ahead);)
        count_time(column->mark, vod_cursor_cell(&ahead, column->index), &census);
    column->worded = census.moments > census.numbers;
    const vod_date_order known = layout->order;
    for (vod_cursor ahead = rows; column->worded && !layout->order && vod_cursor_next(&ahead);)
        layout->order = vod_order_shown(vod_cursor_cell(&ahead, column->index));
    if (layout->order != known && year_may_be_first(layout->order, column->index, rows))
        layout->order = known;
    layout->needs_order |= column->worded && census.needs_order > 0;
    column->unit_stated = column->unit != NULL;
    size_t commonest = 0;
    for (size_t i = 1; i < VOD_COUNT(by_size); i++)
        if (census.by_size[i] > census.by_size[commonest])
            commonest = i;
    const bool called_date =
        layout->names && strstr(vod_name_key(layout->names[column->index].text).text, "da");
    const bool digits =
        census.numbers > 0 && (census.long_digit_dates == census.numbers ||
                               (census.digit_dates == census.numbers && called_date));
    if (!column->unit)
        column->unit = vod_unit_find(role, vod_cell_of(digits ? "ymd" : by_size[commonest]));
    if (role != VOD_ROLE_TIME)
        return;
    layout->zoneless =
        column->worded && census.zoneless > 0 && !vod_layout_has(layout, VOD_ROLE_ZONE);
    layout->clockless = column->worded
                            ? census.clockless == census.moments
                            : column->unit->kind == VOD_UNIT_DIGITS && census.long_digit_dates == 0;
    layout->dateless = column->worded && census.dateless > 0;
    layout->unit_too_fine =
        census.numbers > 0 && census.recent == census.numbers &&
        column->unit->kind == VOD_UNIT_TIME &&
        column->unit->factor < vod_unit_find(role, vod_cell_of(by_size[commonest]))->factor;
    layout->rounded = census.rounded > 0;
    layout->maybe_serial = !column->unit_stated && census.numbers > 0 &&
                           census.serials == census.numbers &&
                           (census.fine_serials > 0 || called_date);
}

static vod_mark commoner_mark(const unsigned *shown, vod_mark otherwise) {
    if (shown[VOD_MARK_POINT] + shown[VOD_MARK_COMMA] == 0)
        return otherwise;
    return shown[VOD_MARK_COMMA] > shown[VOD_MARK_POINT] ? VOD_MARK_COMMA : VOD_MARK_POINT;
}

/* Whatever writes 572 without decimals does not write 6.3 as 6.300, so that point may group. */
static bool may_group_by_points(vod_cursor rows, uint32_t column) {
    bool bare = false, padded = false;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        const vod_cell cell = vod_cell_trim(vod_cursor_cell(&rows, column));
        const bool pointed = memchr(cell.text, '.', cell.length) != NULL;
        bare |= !pointed && vod_is_number(cell, 1, 999);
        padded |= pointed && cell.text[cell.length - 1] == '0' && vod_is_number(cell, 1, 1000);
    }
    return bare && padded;
}

/* A spreadsheet rewrites the columns that it takes for numbers and leaves the others, so the marks
 * of one file can differ. */
static void find_marks(vod_layout *layout, vod_cursor rows) {
    const char *chosen = vod_layout_option(layout, "decimal");
    const bool semicolons = layout->dialect.separator == ';';
    unsigned in_file[3] = {0}, in_column[VOD_ROLES][3] = {{0}};
    bool any_comma = false;
    bool any_grouped = false;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        any_grouped |= (semicolons || layout->dialect.separator == '\t') &&
                       vod_layout_has(layout, role) && vod_role_is_quantity(role) &&
                       may_group_by_points(rows, layout->columns[role].index);
    for (int i = 0; (i < COMPARED_ROWS || semicolons) && vod_cursor_next(&rows); i++) {
        for (vod_role role = 0; role < VOD_ROLES; role++)
            if (vod_layout_has(layout, role) && vod_role_is_quantity(role)) {
                const vod_mark mark =
                    vod_mark_shown(vod_cursor_cell(&rows, layout->columns[role].index));
                in_file[mark]++;
                in_column[role][mark]++;
            }
        /* A column that is not read may hold lists such as 1,2, so it can only raise a doubt. */
        for (uint32_t column = 0; semicolons && !any_comma && column < rows.count; column++)
            any_comma = vod_mark_shown(rows.cells[column]) == VOD_MARK_COMMA;
    }
    if (chosen)
        layout->mark = strcmp(chosen, "comma") == 0 ? VOD_MARK_COMMA : VOD_MARK_POINT;
    else if (in_file[VOD_MARK_COMMA] > 0)
        layout->mark = in_file[VOD_MARK_POINT] > 0 ? VOD_MARK_MIXED : VOD_MARK_COMMA;
    else
        layout->mark = any_comma || (any_grouped && in_file[VOD_MARK_POINT] == 0)
                           ? VOD_MARK_MIXED
                           : commoner_mark(in_file, VOD_MARK_UNSEEN);
    for (vod_role role = 0; role < VOD_ROLES; role++)
        layout->columns[role].mark = commoner_mark(in_column[role], layout->mark);
}

static void notation_of_amounts(vod_role role, vod_column *column, vod_cursor rows) {
    column->unit_stated = column->unit != NULL;
    if (!column->unit)
        column->unit = vod_unit_usual(role);
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        const vod_cell cell = vod_cursor_cell(&rows, column->index);
        if (!vod_cell_has_digit(cell))
            continue;
        column->worded = memchr(cell.text, ':', cell.length) != NULL;
        break;
    }
}

bool vod_notation_find(vod_layout *layout, vod_cursor rows, vod_error *error) {
    const char *order = vod_layout_option(layout, "date-order");
    find_marks(layout, rows);
    if (order)
        layout->order = strcmp(order, "dmy") == 0   ? VOD_DAY_FIRST
                        : strcmp(order, "mdy") == 0 ? VOD_MONTH_FIRST
                                                    : VOD_YEAR_FIRST;
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        if (!vod_layout_has(layout, role) || !vod_role_is_quantity(role))
            continue;
        if (vod_role_is_moment(role))
            vod_notation_of_times(layout, role, &layout->columns[role], rows);
        else
            notation_of_amounts(role, &layout->columns[role], rows);
    }
    vod_column *end = &layout->columns[VOD_ROLE_END];
    if (end->unit && !end->unit_stated && layout->columns[VOD_ROLE_TIME].unit_stated &&
        end->unit->factor == VOD_SECOND && !layout->columns[VOD_ROLE_TIME].worded)
        end->unit = layout->columns[VOD_ROLE_TIME].unit;
    const unsigned times = VOD_ROLE_BIT(TIME) | VOD_ROLE_BIT(END);
    return !layout->maybe_serial || vod_fail(error,
                                             "the times may be a spreadsheet's serial dates, which "
                                             "count days, or seconds; choose with %s or %s",
                                             vod_layout_spell(layout, times, "excel").text,
                                             vod_layout_spell(layout, times, "s").text);
}
