#include "workloads/readers/rows/log_roles.h"

#include "model/support/memory.h"
#include "workloads/readers/cells/log_lines.h"
#include "workloads/readers/cells/log_values.h"
#include "workloads/readers/rows/columns.h"

#include <string.h>

enum { COMPARED_ROWS = 200, SEARCHED_ROWS = 2000 };
/* Each column that is judged by its values costs passes over whole rows. No server adds more. */
enum { MOST_JUDGED_COLUMNS = 128 };

typedef bool cell_test(vod_cell cell);

/* Gives the first values of a column, one a call. A log may start with rows that have none, such as
 * health checks. */
typedef struct {
    vod_cursor rows;
    uint32_t index;
    int searched, found;
} values;

static bool next_value(values *from, vod_cell *cell) {
    while (from->found < COMPARED_ROWS && from->searched++ < SEARCHED_ROWS &&
           vod_cursor_next(&from->rows)) {
        *cell = vod_cell_trim(vod_cursor_cell(&from->rows, from->index));
        if (!vod_cell_is_missing(*cell) && !vod_cell_among(*cell, "unknown")) {
            from->found++;
            return true;
        }
    }
    return false;
}

/* Whether a column has values, and nine in ten pass. Clients may send anything in a header. */
static bool holds(vod_cursor rows, uint32_t index, cell_test *test) {
    values from = {rows, index};
    int failed = 0;
    for (vod_cell cell; 10 * failed <= COMPARED_ROWS && next_value(&from, &cell);)
        failed += !test(cell);
    return from.found > 0 && 10 * failed <= from.found;
}

static bool holds_any(vod_cursor rows, uint32_t index, cell_test *test) {
    values from = {rows, index};
    bool any = false;
    for (vod_cell cell; !any && next_value(&from, &cell);)
        any = test(cell);
    return any;
}

/* How many values a column has, in the first rows where column `filled` has one. */
static size_t count_distinct(vod_cursor rows, uint32_t index, uint32_t filled) {
    vod_cell seen[COMPARED_ROWS];
    size_t count = 0;
    values from = {rows, filled};
    for (vod_cell value; next_value(&from, &value);) {
        const vod_cell cell = seen[count] = vod_cursor_cell(&from.rows, index);
        size_t i = 0;
        while (seen[i].length != cell.length || memcmp(seen[i].text, cell.text, cell.length) != 0)
            i++;
        count += i == count;
    }
    return count;
}

static bool is_outcome(vod_cell cell) {
    return vod_read_outcome(cell) != VOD_OUTCOME_UNKNOWN;
}

static bool is_outcome_word(vod_cell cell) {
    return cell.length > 2 && !vod_cell_has_digit(cell) && !memchr(cell.text, '/', cell.length) &&
           (!memchr(cell.text, ' ', cell.length) || memchr(cell.text, ',', cell.length)) &&
           !vod_cell_among(cell, "true false yes") && is_outcome(cell);
}

static bool is_hit(vod_cell cell) {
    return vod_read_outcome(cell) == VOD_OUTCOME_HIT;
}

static bool is_range(vod_cell cell) {
    return !vod_read_range(cell, &(vod_byte_range){0});
}

static bool is_range_header(vod_cell cell) {
    return cell.length > 6 &&
           (memcmp(cell.text, "bytes=", 6) == 0 || memcmp(cell.text, "bytes ", 6) == 0);
}

/* The servers behind a proxy are logged with their ports, and clients without. */
static bool is_client_address(vod_cell cell) {
    const char *comma = memchr(cell.text, ',', cell.length);
    cell.length = comma ? (uint32_t)(comma - cell.text) : cell.length;
    size_t dots = 0;
    for (uint32_t i = 0; i < cell.length; i++)
        dots += cell.text[i] == '.';
    return vod_is_address(cell) && dots == (memchr(cell.text, ':', cell.length) ? 0 : 3);
}

static bool is_seconds(vod_cell cell) {
    return vod_is_number(cell, 0, VOD_DAY / VOD_SECOND);
}

/* Less would hardly move a result. */
static bool is_long_reply(vod_cell cell) {
    return vod_is_number(cell, 60, INT64_MAX);
}

static bool is_fraction(vod_cell cell) {
    return memchr(cell.text, '.', cell.length) && is_seconds(cell);
}

/* Plain `bytes` may as well be a video's size. */
static bool names_bytes_sent(const vod_layout *layout) {
    bool found = false;
    for (uint32_t i = 0; !found && layout->names && i < layout->width; i++)
        found = vod_name_among(layout->names[i].text, "sent bytessent bodybytessent scbytes");
    return found;
}

bool vod_log_is_shown(const vod_layout *layout, vod_cursor rows) {
    if (!vod_layout_is_trace(layout) || vod_layout_has(layout, VOD_ROLE_WATCH) ||
        vod_layout_has(layout, VOD_ROLE_END))
        return false;
    return layout->format->is_log || layout->has_directives ||
           vod_layout_option(layout, "video-pattern") || vod_layout_has(layout, VOD_ROLE_SENT) ||
           vod_layout_has(layout, VOD_ROLE_RANGE) || vod_layout_has(layout, VOD_ROLE_OUTCOME) ||
           vod_layout_has(layout, VOD_ROLE_OBJECT) ||
           (vod_layout_has(layout, VOD_ROLE_STATUS) &&
            (vod_layout_has_urls(layout) || layout->format == &vod_format_counted)) ||
           (!layout->is_mapped && names_bytes_sent(layout) &&
            (vod_layout_has_urls(layout) || (vod_layout_has(layout, VOD_ROLE_STATUS) &&
                                             !vod_layout_has(layout, VOD_ROLE_LENGTH)))) ||
           holds(rows, layout->columns[VOD_ROLE_VIDEO].index, vod_is_request_line);
}

static bool suits(const vod_layout *layout, vod_role role, uint32_t index, vod_cursor rows) {
    const vod_unit *unit = NULL;
    const char *name = layout->names[index].text;
    switch (role) {
    case VOD_ROLE_SENT:
        return vod_name_rank(name, VOD_ROLE_SIZE, &unit) ||
               holds_any(rows, index, vod_cell_has_digit);
    case VOD_ROLE_SIZE:
        return !vod_name_rank(name, VOD_ROLE_SENT, &unit);
    case VOD_ROLE_RANGE:
    case VOD_ROLE_RANGE_END:
        return holds(rows, index, is_range) || !holds_any(rows, index, vod_cell_has_digit);
    case VOD_ROLE_OUTCOME:
        return holds_any(rows, index, is_outcome);
    case VOD_ROLE_CACHE:
        return !holds_any(rows, index, is_outcome_word);
    case VOD_ROLE_PEER:
        return vod_name_is_address(name);
    case VOD_ROLE_HOST:
        /* `host` is also the common log's word for the client. */
        return vod_layout_has(layout, VOD_ROLE_PEER) || !holds_any(rows, index, vod_is_address);
    case VOD_ROLE_ELAPSED:
        /* Whole numbers may be in any unit: IIS has milliseconds where the W3C has seconds. */
        vod_name_rank(name, role, &unit);
        return (layout->has_directives || strncmp(vod_name_key(name).text, "request", 7) == 0) &&
               (unit || holds_any(rows, index, is_fraction));
    default:
        return true;
    }
}

/* The unread column whose name suits best, and the first of equals. */
static vod_column best_for(const vod_layout *layout, vod_role role, vod_cursor rows) {
    vod_column best = {VOD_NONE};
    int best_rank = 0;
    for (vod_column column = {0}; column.index < layout->width; column.index++) {
        const int rank = vod_name_rank(layout->names[column.index].text, role, &column.unit);
        if (rank > best_rank && !vod_layout_reads(layout, column.index) &&
            suits(layout, role, column.index, rows)) {
            best = column;
            best_rank = rank;
        }
    }
    return best;
}

/* Of the unread columns of addresses, the one with the most. A server's would have one. */
static uint32_t most_addresses(const vod_layout *layout, vod_cursor rows) {
    uint32_t best = VOD_NONE;
    size_t most = 1;
    for (uint32_t i = 0; i < VOD_MIN(layout->width, MOST_JUDGED_COLUMNS); i++) {
        const size_t count = !vod_layout_reads(layout, i) && holds(rows, i, is_client_address)
                                 ? count_distinct(rows, i, i)
                                 : 0;
        best = count > most ? i : best;
        most = VOD_MAX(most, count);
    }
    return best;
}

/* Who has no id is known by the address, and `host` is the common log's word for that. */
static void find_viewers(vod_layout *layout, vod_cursor rows) {
    vod_column *peer = &layout->columns[VOD_ROLE_PEER],
               *session = &layout->columns[VOD_ROLE_SESSION];
    for (uint32_t i = 0; peer->index == VOD_NONE && i < layout->width; i++)
        if (vod_name_among(layout->names[i].text, "host remotehost") &&
            holds_any(rows, i, vod_is_address))
            peer->index = i;
    if (peer->index == VOD_NONE && !vod_layout_has(layout, VOD_ROLE_FORWARDED))
        peer->index = most_addresses(layout, rows);
    if (peer->index == VOD_NONE || session->index != VOD_NONE ||
        vod_name_among(vod_layout_name(layout, VOD_ROLE_PEER), "host remotehost") ||
        holds(rows, peer->index, vod_is_address))
        return;
    const vod_column address = best_for(layout, VOD_ROLE_PEER, rows);
    if (address.index != VOD_NONE || vod_layout_has(layout, VOD_ROLE_FORWARDED)) {
        *session = *peer;
        *peer = address;
    }
}

void vod_log_roles_by_name(vod_layout *layout, vod_cursor rows) {
    static const vod_role roles[] = {VOD_ROLE_SENT,      VOD_ROLE_SIZE,    VOD_ROLE_RANGE,
                                     VOD_ROLE_RANGE_END, VOD_ROLE_ELAPSED, VOD_ROLE_SESSION,
                                     VOD_ROLE_FORWARDED, VOD_ROLE_OUTCOME, VOD_ROLE_HOST,
                                     VOD_ROLE_CACHE};
    vod_column *columns = layout->columns, *length = &columns[VOD_ROLE_LENGTH];
    columns[VOD_ROLE_SIZE].index = VOD_NONE;
    for (size_t i = 0; i < VOD_COUNT(roles); i++)
        columns[roles[i]] = best_for(layout, roles[i], rows);
    /* Beside a status, and with no other bytes, a length is the reply's. */
    if (length->index != VOD_NONE && !length->unit && vod_layout_has(layout, VOD_ROLE_STATUS) &&
        !vod_layout_has(layout, VOD_ROLE_SENT) && !vod_layout_has(layout, VOD_ROLE_SIZE) &&
        vod_name_among(vod_layout_name(layout, VOD_ROLE_LENGTH), "length len")) {
        columns[VOD_ROLE_SENT] = *length;
        length->index = VOD_NONE;
    }
    find_viewers(layout, rows);
}

/* As when the request's length stands where the reply's should: a few hundred bytes, then a lot. */
static bool dwarfs_sent(const vod_layout *layout, uint32_t index, vod_cursor rows) {
    enum { LONGEST_REQUEST = 4096, SMALLEST_SEGMENT = 100000 };
    bool large = false;
    for (int i = 0; i < COMPARED_ROWS && vod_cursor_next(&rows); i++) {
        if (vod_is_number(vod_cursor_cell(&rows, layout->columns[VOD_ROLE_SENT].index),
                          LONGEST_REQUEST, INT64_MAX))
            return false;
        large |= vod_is_number(vod_cursor_cell(&rows, index), SMALLEST_SEGMENT, INT64_MAX);
    }
    return large;
}

static void take_if_free(vod_layout *layout, vod_role role, uint32_t index) {
    if (!vod_layout_has(layout, role))
        layout->columns[role].index = index;
}

/* A field that a server was told to add to a known format. */
static void take_unnamed(vod_layout *layout, uint32_t index, vod_cursor rows) {
    const uint32_t peer = layout->columns[VOD_ROLE_PEER].index;
    /* A server's own address would be one among many clients. */
    if (holds(rows, index, is_client_address) &&
        count_distinct(rows, index, index) >= count_distinct(rows, peer, index))
        take_if_free(layout, VOD_ROLE_FORWARDED, index);
    else if (vod_column_mostly(rows, index, vod_is_host_name))
        take_if_free(layout, VOD_ROLE_HOST, index);
    else if (layout->sent_on_offer == VOD_NONE && dwarfs_sent(layout, index, rows))
        layout->sent_on_offer = index;
}

/* nginx writes its seconds with decimals, and a number at the end of a line is likely one too. */
static bool may_be_elapsed(const vod_layout *layout, uint32_t index, vod_cursor rows) {
    const char *name = layout->names[index].text;
    const vod_unit *unit = NULL;
    if (vod_layout_has(layout, VOD_ROLE_ELAPSED) || layout->elapsed_on_offer != VOD_NONE ||
        layout->format->stamp == VOD_STAMP_START || vod_log_time_is_start(layout))
        return false;
    return (name[0] ? vod_name_rank(name, VOD_ROLE_ELAPSED, &unit) &&
                          holds_any(rows, index, is_fraction)
                    : index + 1 == layout->width || holds(rows, index, is_fraction)) &&
           holds(rows, index, is_seconds) && holds_any(rows, index, is_long_reply);
}

bool vod_log_size_is_sent(const vod_layout *layout) {
    return !vod_layout_has(layout, VOD_ROLE_SENT) && vod_layout_has(layout, VOD_ROLE_SIZE) &&
           (!layout->names || !vod_name_among(vod_layout_name(layout, VOD_ROLE_SIZE),
                                              "filesize videosize assetsize"));
}

bool vod_log_time_is_start(const vod_layout *layout) {
    const vod_label time = vod_name_key(layout->names && vod_layout_has(layout, VOD_ROLE_TIME)
                                            ? vod_layout_name(layout, VOD_ROLE_TIME)
                                            : "");
    return strstr(time.text, "start") || strstr(time.text, "begin");
}

void vod_log_roles_by_value(vod_layout *layout, vod_cursor rows) {
    for (uint32_t i = 0; layout->names && i < VOD_MIN(layout->width, MOST_JUDGED_COLUMNS); i++) {
        const bool named = layout->names[i].text[0];
        if (vod_layout_reads(layout, i))
            continue;
        /* Words such as PASS and DYNAMIC have other uses. */
        if (holds(rows, i, is_outcome_word) && (!named || holds_any(rows, i, is_hit)))
            take_if_free(layout, VOD_ROLE_OUTCOME, i);
        else if (holds(rows, i, is_range_header))
            take_if_free(layout, VOD_ROLE_RANGE, i);
        else if (may_be_elapsed(layout, i, rows))
            layout->elapsed_on_offer = i;
        else if (!named)
            take_unnamed(layout, i, rows);
    }
}
