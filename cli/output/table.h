/* Rows of results on standard output, as --format table, csv or json. */
#ifndef VODEMU_CLI_OUTPUT_TABLE_H
#define VODEMU_CLI_OUTPUT_TABLE_H

#include "model/estimate.h"
#include "model/params.h"
#include "model/support/buffer.h"

typedef enum { CLI_FORMAT_TABLE, CLI_FORMAT_CSV, CLI_FORMAT_JSON } cli_format;

/* --format. */
extern const vod_param cli_format_options[];
cli_format cli_format_of(const vod_params *options);

/* Start with {.format = ...}, add the columns, then the cells row by row, then finish. A failure
 * sticks until cli_table_finish. CSV and JSON are written as they come, so they take no memory. */
typedef struct {
    cli_format format;
    vod_buffer *into; /* NULL: standard output */
    struct cli_column *columns;
    size_t column_count, column_room;
    size_t cell_count;
    vod_buffer text;
    int write_errno;
} cli_table;

/* `name` heads CSV and keys JSON. `heading`, or the name when that is NULL, heads the table for
 * people, and may hold one newline. */
void cli_table_column(cli_table *table, const char *name, const char *heading);

/* Several, from "served=peers\nserved,copies": names, each perhaps with its heading. */
void cli_table_columns(cli_table *table, const char *list);

/* NULL, NaN and infinities are empty cells, and null in JSON. */
void cli_table_text(cli_table *table, const char *text);
/* Frees `text`. */
void cli_table_buffer(cli_table *table, vod_buffer *text);
void cli_table_integer(cli_table *table, int64_t value);
/* CSV and JSON always get the exact value; people get `decimals` places, or `shown`. */
void cli_table_number(cli_table *table, double value, int decimals);
void cli_table_percent(cli_table *table, double ratio, int decimals);
/* People also get its interval. */
void cli_table_estimate(cli_table *table, vod_estimate estimate, int decimals);
void cli_table_shown(cli_table *table, double value, const char *shown);

/* Whether more rows are pointless, because writing or an allocation has failed. */
bool cli_table_failed(const cli_table *table);
/* Frees the table. If `ok`, it prints what is left first; if not, `error` stays as it is. */
bool cli_table_finish(cli_table *table, bool ok, vod_error *error);

#endif
