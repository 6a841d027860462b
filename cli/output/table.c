#include "cli/output/table.h"

#include "cli/output/terminal.h"
#include "model/support/memory.h"
#include "model/support/units.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { WRITTEN_BYTES = 4096 }; /* of CSV or JSON at a time, as stdio would */

struct cli_column {
    char *name;
    size_t width;
    bool numeric;
    vod_buffer heading[2];
};

const vod_param cli_format_options[] = {
    {"format", VOD_PARAM_CHOICE, "table", "how results are printed", .choices = "table|csv|json"},
    {0}};

cli_format cli_format_of(const vod_params *options) {
    return vod_params_is(options, "format", "csv")    ? CLI_FORMAT_CSV
           : vod_params_is(options, "format", "json") ? CLI_FORMAT_JSON
                                                      : CLI_FORMAT_TABLE;
}

bool cli_table_failed(const cli_table *table) {
    return table->text.failed || table->write_errno;
}

void cli_table_column(cli_table *table, const char *name, const char *heading) {
    vod_error ignored;
    struct cli_column column = {.name = vod_strdup(name, &ignored)};
    char *lines = vod_strdup(heading ? heading : name, &ignored);
    if (column.name && lines &&
        VOD_RESERVE(table->columns, table->column_room, table->column_count + 1, &ignored)) {
        char *newline = heading ? strchr(lines, '\n') : NULL;
        if (newline) {
            *newline = '\0';
            vod_buffer_plain(&column.heading[0], lines);
        }
        vod_buffer_plain(&column.heading[1], newline ? newline + 1 : lines);
        column.width = VOD_MAX(vod_count_characters(vod_buffer_text(&column.heading[0])),
                               vod_count_characters(vod_buffer_text(&column.heading[1])));
        table->text.failed |= column.heading[0].failed || column.heading[1].failed;
        table->columns[table->column_count++] = column;
    } else {
        free(column.name);
        table->text.failed = true;
    }
    free(lines);
}

void cli_table_columns(cli_table *table, const char *list) {
    while (*list) {
        const int length = (int)strcspn(list, ",");
        char item[96], *heading = item;
        snprintf(item, sizeof item, "%.*s", length, list);
        strsep(&heading, "=");
        cli_table_column(table, item, heading);
        list += length + (list[length] == ',');
    }
}

static void write_out(cli_table *table, vod_buffer *text) {
    table->text.failed |= text->failed;
    if (table->into)
        vod_buffer_add(table->into, vod_buffer_text(text));
    else if (!cli_table_failed(table) && !cli_put(vod_buffer_text(text), stdout))
        table->write_errno = errno;
    vod_buffer_clear(text);
}

static void add_csv_header(cli_table *table) {
    for (size_t i = 0; i < table->column_count; i++) {
        vod_buffer_csv(&table->text, table->columns[i].name);
        vod_buffer_add(&table->text, i + 1 < table->column_count ? "," : "\n");
    }
}

/* `text` is what the format shows, or NULL for an empty cell. For people, the cells wait in
 * table->text, each with its terminator, until the widths are known. */
static void add_cell(cli_table *table, const char *text, bool numeric) {
    if (cli_table_failed(table) || table->column_count == 0)
        return;
    const size_t index = table->cell_count % table->column_count;
    const bool first_cell = table->cell_count++ == 0, last = index + 1 == table->column_count;
    struct cli_column *column = &table->columns[index];
    vod_buffer *out = &table->text;
    if (table->format == CLI_FORMAT_TABLE) {
        const size_t start = out->length;
        vod_buffer_plain(out, text ? text : "");
        column->width = VOD_MAX(column->width, vod_count_characters(vod_buffer_text(out) + start));
        column->numeric |= numeric;
        vod_buffer_append(out, "", 1);
        return;
    }
    if (table->format == CLI_FORMAT_CSV) {
        if (first_cell)
            add_csv_header(table);
        (numeric ? vod_buffer_add : vod_buffer_csv)(out, text ? text : "");
        vod_buffer_add(out, last ? "\n" : ",");
    } else {
        vod_buffer_add(out, first_cell ? "[\n{" : index == 0 ? ",\n{" : ", ");
        vod_buffer_json(out, column->name);
        vod_buffer_add(out, ": ");
        (numeric || !text ? vod_buffer_add : vod_buffer_json)(out, text ? text : "null");
        vod_buffer_add(out, last ? "}" : "");
    }
    if (last && out->length >= WRITTEN_BYTES)
        write_out(table, out);
}

void cli_table_text(cli_table *table, const char *text) {
    add_cell(table, text, false);
}

void cli_table_buffer(cli_table *table, vod_buffer *text) {
    add_cell(table, vod_buffer_text(text), false);
    table->text.failed |= text->failed;
    vod_buffer_free(text);
}

void cli_table_integer(cli_table *table, int64_t value) {
    char text[24];
    snprintf(text, sizeof text, "%" PRId64, value);
    add_cell(table, text, true);
}

void cli_table_shown(cli_table *table, double value, const char *shown) {
    if (!isfinite(value))
        add_cell(table, NULL, true);
    else if (table->format == CLI_FORMAT_TABLE)
        add_cell(table, shown, true);
    else
        add_cell(table, vod_format_number(value).text, true);
}

void cli_table_number(cli_table *table, double value, int decimals) {
    cli_table_shown(table, value, vod_format_grouped(value, decimals).text);
}

void cli_table_percent(cli_table *table, double ratio, int decimals) {
    char shown[sizeof(vod_word) + 1];
    snprintf(shown, sizeof shown, "%s%%", vod_format_grouped(100 * ratio, decimals).text);
    cli_table_shown(table, ratio, shown);
}

void cli_table_estimate(cli_table *table, vod_estimate estimate, int decimals) {
    char shown[2 * sizeof(vod_word) + 8];
    const bool interval = !isnan(estimate.margin);
    snprintf(shown, sizeof shown, "%s%s%s", vod_format_grouped(estimate.mean, decimals).text,
             interval ? " ± " : "",
             interval ? vod_format_grouped(estimate.margin, decimals).text : "");
    cli_table_shown(table, estimate.mean, shown);
}

static void align(cli_table *table, vod_buffer *line, size_t index, const char *text) {
    const struct cli_column *column = &table->columns[index];
    const int padding = (int)(column->width - vod_count_characters(text));
    vod_buffer_printf(line, "%*s%s%*s  ", column->numeric ? padding : 0, "", text,
                      column->numeric ? 0 : padding, "");
    if (index + 1 < table->column_count)
        return;
    while (line->length > 0 && line->bytes[line->length - 1] == ' ')
        line->length--;
    vod_buffer_add(line, "\n");
    write_out(table, line);
}

static void print_aligned(cli_table *table) {
    vod_buffer line = {0};
    size_t first_line = 1;
    for (size_t i = 0; i < table->column_count; i++)
        if (table->columns[i].heading[0].length > 0)
            first_line = 0;
    for (size_t row = first_line; row < 2; row++)
        for (size_t i = 0; i < table->column_count; i++)
            align(table, &line, i, vod_buffer_text(&table->columns[i].heading[row]));
    const char *cell = vod_buffer_text(&table->text);
    for (size_t i = 0, column = 0; i < table->cell_count && !cli_table_failed(table); i++) {
        align(table, &line, column, cell);
        column = column + 1 < table->column_count ? column + 1 : 0;
        cell += strlen(cell) + 1;
    }
    vod_buffer_free(&line);
}

static bool print_rest(cli_table *table, vod_error *error) {
    if (table->format != CLI_FORMAT_TABLE) {
        if (table->format == CLI_FORMAT_JSON)
            vod_buffer_add(&table->text, table->cell_count ? "\n]\n" : "[]\n");
        else if (table->cell_count == 0)
            add_csv_header(table);
        write_out(table, &table->text);
    } else if (table->column_count > 0 && !cli_table_failed(table)) {
        print_aligned(table);
    }
    if (!table->write_errno && fflush(stdout) != 0)
        table->write_errno = errno;
    return vod_buffer_check(&table->text, error) &&
           (!table->write_errno ||
            vod_fail(error, "cannot write to standard output: %s", strerror(table->write_errno)));
}

bool cli_table_finish(cli_table *table, bool ok, vod_error *error) {
    ok = ok && print_rest(table, error);
    for (size_t i = 0; i < table->column_count; i++) {
        free(table->columns[i].name);
        vod_buffer_free(&table->columns[i].heading[0]);
        vod_buffer_free(&table->columns[i].heading[1]);
    }
    free(table->columns);
    vod_buffer_free(&table->text);
    return ok;
}
