#include "workloads/readers/requests/bare_rows.h"

#include "model/support/memory.h"
#include "model/system/topology_build.h"
#include "workloads/readers/rows/notation.h"

#include <string.h>

/* Where the roles that are numbers go. */
static const size_t fields[VOD_ROLES] = {[VOD_ROLE_TIME] = offsetof(vod_row, start),
                                         [VOD_ROLE_WATCH] = offsetof(vod_row, watch),
                                         [VOD_ROLE_LENGTH] = offsetof(vod_row, length),
                                         [VOD_ROLE_SIZE] = offsetof(vod_row, size_bytes),
                                         [VOD_ROLE_OFFSET] = offsetof(vod_row, offset)};

static vod_bare_step number_step(vod_role role, const vod_layout *layout) {
    const uint64_t factor = (uint64_t)layout->columns[role].unit->factor;
    const uint64_t limit = role == VOD_ROLE_TIME   ? VOD_LATEST_TIME
                           : role == VOD_ROLE_SIZE ? UINT64_C(1000000000000000000)
                                                   : VOD_TIME_MAX;
    vod_bare_step step = {VOD_BARE_NUMBER, fields[role], factor, limit / factor - 1, 0, factor};
    const vod_mark mark = layout->columns[role].mark;
    for (; (mark == VOD_MARK_UNSEEN || mark == VOD_MARK_POINT) && step.places < 9 &&
           step.last_place % 10 == 0;
         step.places++)
        step.last_place /= 10;
    return step;
}

static bool plan_role(vod_bare_step *step, vod_role role, const vod_layout *layout) {
    const vod_column *column = &layout->columns[role];
    if (step->kind != VOD_BARE_SKIP)
        return false;
    if (role == VOD_ROLE_PEER || role == VOD_ROLE_VIDEO)
        step->kind = role == VOD_ROLE_PEER ? VOD_BARE_PEER : VOD_BARE_VIDEO;
    else if (role == VOD_ROLE_TIME && (column->worded || column->unit->kind != VOD_UNIT_TIME))
        step->kind = VOD_BARE_DATE;
    else if (role == VOD_ROLE_TIME || fields[role])
        *step = number_step(role, layout);
    return step->kind != VOD_BARE_SKIP;
}

vod_bare_plan vod_bare_rows_plan(const vod_row_parser *parser, const vod_layout *layout) {
    vod_bare_plan plan = {0};
    if (layout->dialect.split || layout->dialect.separator == ':' ||
        layout->width > VOD_COUNT(plan.steps) || layout->is_log || parser->urls.pattern.text ||
        parser->longest_watch != VOD_NEVER ||
        (!vod_layout_has(layout, VOD_ROLE_TIME) && layout->has_header))
        return plan;
    for (vod_role role = 0; role < VOD_ROLES; role++)
        if (vod_layout_has(layout, role) &&
            !plan_role(&plan.steps[layout->columns[role].index], role, layout))
            return plan;
    plan.width = layout->width;
    return plan;
}

/* Each scanner returns where it stopped, or NULL. The padding after the text stops them all. */

static inline const char *scan_digits(const char *at, uint64_t *value) {
    uint64_t sum = 0;
    for (unsigned digit = 0; (digit = (unsigned char)*at - (unsigned)'0') <= 9; at++)
        sum = 10 * sum + digit;
    *value = sum;
    return at;
}

static inline const char *scan_number(const char *begin, const vod_bare_step *step,
                                      int64_t *value) {
    static const uint32_t powers[] = {1,      10,      100,      1000,     10000,
                                      100000, 1000000, 10000000, 100000000};
    uint64_t whole = 0, fraction = 0;
    const char *at = scan_digits(begin, &whole);
    if ((size_t)(at - begin) - 1 >= 19 || whole > step->most)
        return NULL;
    if (*at == '.') {
        begin = at + 1;
        at = scan_digits(begin, &fraction);
        const size_t places = (size_t)(at - begin);
        if (places - 1 >= step->places)
            return NULL;
        fraction *= step->last_place * powers[step->places - places];
    }
    *value = (int64_t)(whole * step->factor + fraction);
    return at;
}

static inline const char *scan_text(const char *at, char separator) {
    while (*at != separator && *at != '"' && (unsigned char)*at >= ' ')
        at++;
    return at;
}

/* Sets `decimal` if the id is one of up to 18 digits, and otherwise makes it UINT64_MAX. */
static inline const char *scan_id(const char *begin, char separator, uint64_t *decimal) {
    const char *at = scan_digits(begin, decimal);
    if ((*at == separator || vod_is_line_end(*at)) && (size_t)(at - begin) - 1 < 18 &&
        (*begin != '0' || at - begin == 1))
        return at;
    *decimal = UINT64_MAX;
    while (*at != separator && *at != '"' && *at != '\\' && (signed char)*at >= ' ')
        at++;
    return at > begin && at - begin <= VOD_LONGEST_ID && *begin != ' ' && *begin != '\'' &&
                   at[-1] != ' '
               ? at
               : NULL;
}

static const char *scan_date(const char *begin, const vod_layout *layout, int64_t *start) {
    const char *at = scan_text(begin, layout->dialect.separator);
    vod_moment moment;
    if (vod_notation_moment(layout, &layout->columns[VOD_ROLE_TIME], vod_cell_between(begin, at),
                            &moment) ||
        moment.unix_ns < VOD_EARLIEST_TIME || moment.unix_ns > VOD_LATEST_TIME)
        return NULL;
    *start = moment.unix_ns;
    return at;
}

static inline const char *scan_row(const char *at, const vod_bare_plan *plan,
                                   const vod_layout *layout, vod_row *row, uint64_t *decimal) {
    const char separator = layout->dialect.separator;
    for (const vod_bare_step *step = plan->steps, *last = step + plan->width - 1;; step++, at++) {
        const char *begin = at;
        if (step->kind == VOD_BARE_NUMBER) {
            at = scan_number(begin, step, (int64_t *)((char *)row + step->field));
        } else if (step->kind == VOD_BARE_VIDEO) {
            at = scan_id(begin, separator, decimal);
            row->video = vod_cell_between(begin, at ? at : begin);
        } else if (step->kind == VOD_BARE_SKIP) {
            at = scan_text(begin, separator);
            at = at == begin && separator == ' ' ? NULL : at;
        } else if (step->kind == VOD_BARE_PEER) {
            at = scan_id(begin, separator, &row->peer);
            if (at && row->peer == UINT64_MAX)
                row->peer = vod_peer_key(begin, (size_t)(at - begin));
        } else {
            at = scan_date(begin, layout, &row->start);
        }
        if (!at || step == last)
            return at;
        if (*at != separator)
            return NULL;
    }
}

bool vod_bare_rows_read(const vod_bare_plan *plan, vod_row_parser *parser, vod_table *table,
                        vod_batch *batch, vod_error *error) {
    const bool timed = vod_layout_has(&table->layout, VOD_ROLE_TIME);
    const vod_peers *peers = &parser->peers;
    const bool checks_peers = peers->listed || peers->ids;
    const char *at = table->row.at, *const end = table->row.end;
    uint64_t line = table->row.lines_before, decimal = 0;
    vod_row row = {.watch = -1, .peer = VOD_NEW_PEER};
    bool ok = true;
    while (ok && plan->width > 0 && batch->count < VOD_BATCH_ROWS && *at != '#' && *at != '`') {
        const char *after = scan_row(at, plan, &table->layout, &row, &decimal);
        after = after ? after + (*after == '\r') : end;
        if (after >= end || *after != '\n' || after - at > VOD_LONGEST_LINE ||
            (checks_peers && ((peers->ids && row.peer >> 63) ||
                              (peers->listed && !vod_topology_has_peer(peers->listed, row.peer)))))
            break;
        if (!timed)
            row.start = (vod_time)parser->untimed++ * VOD_SECOND;
        at = after + 1;
        ok = vod_batch_add(batch, &row, decimal, ++line, error);
    }
    table->row.at = at;
    table->row.lines_before = line;
    return ok;
}
