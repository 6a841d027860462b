/* Targets for the formats of logs, from bytes to the values in their cells. */
#include "tests/fuzz/targets.h"

#include "model/support/memory.h"
#include "workloads/readers/rows/notation.h"
#include "workloads/readers/rows/table.h"
#include "workloads/readers/trace/trace.h"

#include <string.h>

static void check_row(const vod_table *table) {
    const vod_layout *layout = &table->layout;
    const char *text = table->text.bytes;
    for (vod_role role = 0; role < VOD_ROLES; role++) {
        const vod_cell cell = vod_table_cell(table, role);
        /* HAProxy does not write the kind of a line, so its splitter supplies that word. */
        const bool supplied =
            role == VOD_ROLE_EVENT && strcmp(layout->format->name, "haproxy") == 0;
        PROMISE(cell.length == 0 || supplied ||
                (cell.text >= table->row.start &&
                 cell.text + cell.length <= text + table->text.length));
        vod_moment moment;
        int64_t amount = 0;
        vod_error error;
        if (!vod_layout_has(layout, role))
            continue;
        if (vod_role_is_moment(role))
            vod_row_moment(layout, &layout->columns[role], &table->row, &moment);
        else if (vod_role_is_quantity(role))
            vod_table_amount(table, role, &amount, &error);
    }
    vod_byte_range range;
    vod_error error;
    if (vod_table_range(table, &range, &error))
        PROMISE(range.first >= -1 && range.last >= -1 && range.total >= -1);
    PROMISE(vod_table_outcome(table) <= VOD_OUTCOME_MISS);
}

static void read_log(const char *option, const char *value, const char *bytes, size_t length) {
    vod_error error;
    vod_passed_over passed = {0};
    vod_params *options = vod_params_create((const vod_param *[]){vod_trace_options, NULL}, &error);
    PROMISE(options && vod_params_set(options, "skip-bad-rows", "true", &error));
    vod_table *table = vod_table_create("log", &vod_trace_schema, options, &passed, &error);
    PROMISE(table);
    bool ok = vod_params_set(options, option, value, &error);
    for (int end = length == 0; ok && end < 2; end++) {
        ok = vod_table_feed(table, bytes, end ? 0 : length, &error);
        for (bool found = true; ok && found;) {
            ok = vod_table_next(table, &found, &error);
            if (ok && found)
                check_row(table);
        }
    }
    vod_table_free(table);
    vod_params_free(options);
}

void fuzz_formats(const char *bytes, size_t length) {
    size_t count = 0;
    while (vod_format_at(count))
        count++;
    read_log("trace-format", "auto", bytes, length);
    read_log("trace-format", vod_format_at(length % VOD_MAX(count, 1))->name, bytes, length);
}

void fuzz_log_format(const char *bytes, size_t length) {
    const char *end = memchr(bytes, '\n', length);
    char *format = end ? strndup(bytes, (size_t)(end - bytes)) : NULL;
    if (format)
        read_log("log-format", format, end + 1, length - (size_t)(end + 1 - bytes));
    free(format);
}
