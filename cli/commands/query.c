/* vodemu query */
#include "db/query.h"

#include "cli/command.h"
#include "cli/options/database.h"
#include "cli/output/file.h"
#include "cli/output/table.h"
#include "db/open.h"
#include "model/support/memory.h"
#include "model/support/suggest.h"
#include "model/support/units.h"

#include <math.h>
#include <stdio.h>

enum { MOST_SQL_BYTES = 1 << 24 }; /* far beyond any query, but an end to endless input */

static const vod_param query_options[] = {
    {"run", VOD_PARAM_TEXT, "latest", "the run that a named query is about, and :run in SQL",
     .choices = "ID"},
    {"list", VOD_PARAM_FLAG, "false", "list the named queries, and the views with their columns"},
    {"show-sql", VOD_PARAM_FLAG, "false", "print a named query's SQL instead of running it"},
    {0}};

static vod_word name_of(const vod_asset *query) {
    vod_word name;
    snprintf(name.text, sizeof name.text, "%.*s", (int)strcspn(query->name, "."), query->name);
    return name;
}

/* No SQL statement that reads is a single word. */
static bool add_named(const char *name, vod_buffer *sql, vod_error *error) {
    vod_suggestion nearest = {.typed = name};
    for (const vod_asset *query = vod_db_queries; query->name; query++) {
        if (strcmp(name_of(query).text, name) == 0) {
            vod_buffer_add(sql, query->text);
            return true;
        }
        vod_suggest(&nearest, query->name);
    }
    if (nearest.best)
        return vod_misuse(error, "there is no query named '%s'; did you mean '%s'?", name,
                          name_of(&(vod_asset){nearest.best}).text);
    return vod_misuse(error,
                      "there is no query named '%s'; give a SELECT statement in quotes, - to read "
                      "one from standard input, or a name from 'vodemu query --list'",
                      name);
}

static bool add_piped(vod_buffer *sql, vod_error *error) {
    return vod_buffer_read(sql, "-", MOST_SQL_BYTES, error) &&
           (strlen(vod_buffer_text(sql)) == sql->length ||
            vod_misuse(error, "standard input is not text; save the query as UTF-8"));
}

static bool find_sql(const cli_arguments *arguments, vod_buffer *sql, vod_error *error) {
    if (arguments->operand_count != 1)
        return vod_misuse(error, "give one SQL statement, in quotes, or the name of a query; "
                                 "'vodemu query --list' shows what there is");
    const char *text = arguments->operands[0];
    bool ok = true;
    if (strcmp(text, "-") == 0)
        ok = add_piped(sql, error);
    else if (*text && !strpbrk(text, " \t\r\n(*'\""))
        ok = add_named(text, sql, error);
    else
        vod_buffer_add(sql, text);
    return ok && vod_buffer_check(sql, error);
}

/* One count for a column, so that its points line up: five digits of its largest figure. */
static int decimals_for(const vod_batch *batch, size_t columns, size_t column) {
    double largest = 0;
    bool whole = true;
    for (size_t row = 0; row < batch->row_count; row++) {
        const vod_cell *cell = &batch->cells[row * columns + column];
        if (cell->type == VOD_CELL_NUMBER && isfinite(cell->number)) {
            largest = fmax(largest, fabs(cell->number));
            whole = whole && cell->number == floor(cell->number);
        }
    }
    return whole ? 0 : (int)fmax(3, fmin(9, 4 - floor(log10(largest))));
}

/* A figure that the column's decimals would hide or garble gets a form of its own. */
static void add_number(cli_table *table, double value, int decimals) {
    char shown[48] = "";
    const bool fits = value == 0 || (fabs(value) < 1e15 && fabs(value) >= pow(10, -decimals) &&
                                     (decimals > 0 || value == floor(value)));
    if (table->format == CLI_FORMAT_TABLE)
        snprintf(shown, sizeof shown, fits ? "%.*f" : "%.*g", fits ? decimals : 6, value);
    cli_table_shown(table, value, shown);
}

static void add_batch(cli_table *table, const vod_batch *batch, size_t columns, int *decimals) {
    for (size_t i = 0; table->cell_count == 0 && i < columns; i++)
        decimals[i] = decimals_for(batch, columns, i);
    const vod_cell *cell = batch->cells;
    for (size_t row = 0; row < batch->row_count && !cli_table_failed(table); row++)
        for (size_t i = 0; i < columns; i++, cell++)
            if (cell->type == VOD_CELL_INTEGER)
                cli_table_integer(table, cell->integer);
            else if (cell->type == VOD_CELL_NUMBER)
                add_number(table, cell->number, decimals[i]);
            else
                cli_table_text(table,
                               cell->type == VOD_CELL_TEXT ? batch->text + cell->text_at : NULL);
}

static bool print_rows(vod_query *query, cli_format format, vod_error *error) {
    const size_t columns = vod_query_columns(query);
    cli_table table = {.format = format};
    for (size_t i = 0; i < columns; i++)
        cli_table_column(&table, vod_query_column(query, i), NULL);
    int *decimals = vod_alloc(columns, sizeof *decimals, error);
    bool ok = decimals != NULL;
    for (vod_batch batch = {0}; ok && !batch.last && !cli_table_failed(&table);) {
        ok = vod_query_fetch(query, &batch, error);
        if (ok)
            add_batch(&table, &batch, columns, decimals);
    }
    free(decimals);
    return cli_table_finish(&table, ok, error);
}

static bool run_sql(const vod_params *options, const char *sql, vod_error *error) {
    int64_t run_id = 0;
    if (!cli_parse_run_id(vod_params_text(options, "run"), &run_id, error))
        return false;
    vod_db *db = cli_database_open(options, VOD_DB_READ, error);
    vod_query *query = db ? vod_query_open(db, sql, run_id, error) : NULL;
    const bool ok = query && print_rows(query, cli_format_of(options), error);
    vod_query_close(query);
    vod_db_close(db);
    return ok;
}

static void add_entry(cli_table *table, const char *kind, const char *name, const char *shows) {
    cli_table_text(table, kind);
    cli_table_text(table, name);
    cli_table_text(table, shows);
}

static bool add_views(cli_table *table, vod_error *error) {
    vod_db *db = vod_db_open_empty(error);
    vod_query *query = db ? vod_query_views(db, error) : NULL;
    vod_batch views = {0};
    const bool ok = query && vod_query_fetch(query, &views, error);
    for (size_t i = 0; ok && i < views.row_count; i++)
        add_entry(table, "view", views.text + views.cells[2 * i].text_at,
                  views.text + views.cells[2 * i + 1].text_at);
    vod_query_close(query);
    vod_db_close(db);
    return ok;
}

static bool list(cli_format format, vod_error *error) {
    cli_table table = {.format = format};
    cli_table_columns(&table, "kind,name,shows");
    for (const vod_asset *query = vod_db_queries; query->name; query++) {
        const char *comment = query->text + strlen("-- ");
        char shows[128];
        snprintf(shows, sizeof shows, "%.*s", (int)strcspn(comment, "\n"), comment);
        add_entry(&table, "query", name_of(query).text, shows);
    }
    return cli_table_finish(&table, add_views(&table, error), error);
}

static bool query_command(const cli_arguments *arguments, vod_error *error) {
    const vod_params *options = arguments->options;
    if (vod_params_flag(options, "list"))
        return arguments->operand_count == 0 ? list(cli_format_of(options), error)
                                             : vod_misuse(error, "--list takes no query");
    vod_buffer sql = {0};
    const bool ok =
        find_sql(arguments, &sql, error) &&
        (vod_params_flag(options, "show-sql") ? cli_output_save("-", &sql, error)
                                              : run_sql(options, vod_buffer_text(&sql), error));
    vod_buffer_free(&sql);
    return ok;
}

const cli_command cli_query_command = {
    .name = "query",
    .summary = "ask the stored runs a question, in SQL or by name",
    .operands = "SQL|NAME|-",
    .details = "The named queries are busiest-hours, cache-balance and policy-comparison. SQL is "
               "one SELECT statement, which cannot change the database or touch another file; - "
               "reads it from standard input. Start from the views run_summary and load_series.",
    .example = "vodemu query busiest-hours --run 3\n"
               "vodemu query 'SELECT policy, avg(offload), ci95(offload) FROM run_summary "
               "GROUP BY policy'",
    .groups = (const cli_group[]){{"Query", query_options},
                                  {"Output", cli_format_options},
                                  {NULL, cli_database_options},
                                  {0}},
    .run = query_command,
};
