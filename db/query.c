#include "db/query.h"

#include "db/connection.h"
#include "model/estimate.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"

enum { BATCH_BYTES = 16 << 20 };

struct vod_query {
    vod_db *db;
    sqlite3_stmt *statement;
    vod_cell *cells;
    size_t cell_count, cell_room;
    vod_buffer text;
};

typedef struct {
    double *values;
    size_t count, room;
} samples;

static void add_sample(sqlite3_context *context, int count, sqlite3_value **arguments) {
    (void)count;
    samples *seen = sqlite3_aggregate_context(context, sizeof *seen);
    vod_error ignored;
    if (!seen || !VOD_RESERVE(seen->values, seen->room, seen->count + 1, &ignored))
        sqlite3_result_error_nomem(context);
    else if (sqlite3_value_type(arguments[0]) != SQLITE_NULL)
        seen->values[seen->count++] = sqlite3_value_double(arguments[0]);
}

static void give_margin(sqlite3_context *context) {
    samples *seen = sqlite3_aggregate_context(context, 0);
    if (!seen)
        return;
    if (seen->count > 1)
        sqlite3_result_double(context, vod_estimate_mean(seen->values, seen->count).margin);
    free(seen->values);
}

static bool only_describes(const char *pragma, const char *argument) {
    static const char *const always[] = {"table_info", "table_xinfo",     "table_list",
                                         "index_list", "integrity_check", "quick_check"};
    for (size_t i = 0; i < VOD_COUNT(always); i++)
        if (sqlite3_stricmp(pragma, always[i]) == 0)
            return true;
    return !argument && (sqlite3_stricmp(pragma, "user_version") == 0 ||
                         sqlite3_stricmp(pragma, "application_id") == 0);
}

/* sqlite3_stmt_readonly passes these, and some pragmas act as soon as they are prepared. */
static int authorize(void *context, int action, const char *first, const char *second,
                     const char *schema, const char *view) {
    (void)context;
    (void)schema;
    (void)view;
    const bool denied = action == SQLITE_ATTACH || action == SQLITE_DETACH ||
                        action == SQLITE_TRANSACTION || action == SQLITE_SAVEPOINT ||
                        (action == SQLITE_PRAGMA && !only_describes(first, second));
    return denied ? SQLITE_DENY : SQLITE_OK;
}

static bool refuse_change(vod_error *error) {
    return vod_fail(error, "query is read-only, and this statement is not a SELECT; use the "
                           "sqlite3 shell to change a database");
}

static bool explain(const vod_query *query, vod_error *error) {
    const int code = sqlite3_errcode(query->db->sqlite);
    const char *message = sqlite3_errmsg(query->db->sqlite);
    /* SQLite has no code of its own for a change to a view. */
    if (code == SQLITE_AUTH || (code == SQLITE_ERROR && strstr(message, "because it is a view")))
        return refuse_change(error);
    if (code != SQLITE_ERROR)
        return vod_db_fail(query->db, error);
    return vod_fail(error, "SQL: %s%s", message,
                    strncmp(message, "no such ", strlen("no such ")) == 0
                        ? "; 'vodemu query --list' shows the views and their columns"
                        : "");
}

/* Lets SQLite say whether anything but comments and semicolons is left. */
static bool check_nothing_follows(vod_db *db, const char *rest, vod_error *error) {
    sqlite3_stmt *second = NULL;
    const bool alone =
        sqlite3_prepare_v2(db->sqlite, rest, -1, &second, NULL) == SQLITE_OK && !second;
    sqlite3_finalize(second);
    return alone || vod_misuse(error, "give one SQL statement at a time");
}

static bool prepare(vod_query *query, const char *sql, vod_error *error) {
    sqlite3 *sqlite = query->db->sqlite;
    const char *rest = NULL;
    if (sqlite3_create_function(sqlite, "ci95", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC, NULL, NULL,
                                add_sample, give_margin) != SQLITE_OK ||
        sqlite3_prepare_v2(sqlite, sql, -1, &query->statement, &rest) != SQLITE_OK)
        return explain(query, error);
    if (!query->statement)
        return vod_misuse(error, "the query is empty");
    if (!sqlite3_stmt_readonly(query->statement) || vod_query_columns(query) == 0)
        return refuse_change(error);
    for (size_t i = 0; i < vod_query_columns(query); i++)
        if (!vod_query_column(query, i))
            return vod_no_memory(error);
    return check_nothing_follows(query->db, rest, error);
}

/* An unbound parameter would silently be NULL, and an unused run silently ignored. */
static bool bind_run(vod_query *query, int64_t run_id, vod_error *error) {
    const int index = sqlite3_bind_parameter_index(query->statement, ":run");
    if (sqlite3_bind_parameter_count(query->statement) > (index > 0))
        return vod_misuse(error, "the only parameter that a query may have is :run");
    if (index == 0)
        return run_id == VOD_DB_LATEST ||
               vod_misuse(error, "the query does not use the run; add WHERE run_id = :run");
    vod_run run;
    if (!vod_db_load_summary(query->db, run_id, &run, error))
        return false;
    sqlite3_bind_int64(query->statement, index, run.id);
    vod_run_free(&run);
    return true;
}

vod_query *vod_query_open(vod_db *db, const char *sql, int64_t run_id, vod_error *error) {
    vod_query *query = vod_alloc(1, sizeof *query, error);
    if (!query)
        return NULL;
    query->db = db;
    sqlite3_set_authorizer(db->sqlite, authorize, NULL);
    if (prepare(query, sql, error) && bind_run(query, run_id, error))
        return query;
    vod_query_close(query);
    return NULL;
}

vod_query *vod_query_views(vod_db *db, vod_error *error) {
    return vod_query_open(db, vod_db_sql("select_views"), VOD_DB_LATEST, error);
}

void vod_query_close(vod_query *query) {
    if (!query)
        return;
    sqlite3_finalize(query->statement);
    sqlite3_set_authorizer(query->db->sqlite, NULL, NULL);
    vod_buffer_free(&query->text);
    free(query->cells);
    free(query);
}

size_t vod_query_columns(const vod_query *query) {
    return (size_t)sqlite3_column_count(query->statement);
}

const char *vod_query_column(const vod_query *query, size_t index) {
    return sqlite3_column_name(query->statement, (int)index);
}

static vod_cell take_cell(vod_query *query, int column) {
    sqlite3_stmt *row = query->statement;
    const int type = sqlite3_column_type(row, column);
    if (type == SQLITE_NULL)
        return (vod_cell){VOD_CELL_NULL};
    if (type == SQLITE_INTEGER)
        return (vod_cell){VOD_CELL_INTEGER, .integer = sqlite3_column_int64(row, column)};
    if (type == SQLITE_FLOAT)
        return (vod_cell){VOD_CELL_NUMBER, .number = sqlite3_column_double(row, column)};
    const vod_cell cell = {VOD_CELL_TEXT, .text_at = query->text.length};
    const unsigned char *bytes = sqlite3_column_blob(row, column);
    const size_t length = (size_t)sqlite3_column_bytes(row, column);
    if (!bytes)
        query->text.failed |= sqlite3_errcode(query->db->sqlite) == SQLITE_NOMEM;
    else if (type == SQLITE_TEXT)
        vod_buffer_append(&query->text, (const char *)bytes, length);
    else
        for (size_t i = 0; i < length; i++)
            vod_buffer_printf(&query->text, "%02X", bytes[i]);
    vod_buffer_append(&query->text, "", 1);
    return cell;
}

bool vod_query_fetch(vod_query *query, vod_batch *batch, vod_error *error) {
    const size_t columns = vod_query_columns(query);
    *batch = (vod_batch){0};
    query->cell_count = 0;
    vod_buffer_clear(&query->text);
    while (query->cell_count * sizeof(vod_cell) + query->text.length < BATCH_BYTES) {
        const int code = sqlite3_step(query->statement);
        batch->last = code == SQLITE_DONE;
        if (batch->last)
            break;
        if (code != SQLITE_ROW)
            return explain(query, error);
        if (!VOD_RESERVE(query->cells, query->cell_room, query->cell_count + columns, error))
            return false;
        for (size_t i = 0; i < columns; i++)
            query->cells[query->cell_count++] = take_cell(query, (int)i);
        batch->row_count++;
    }
    batch->cells = query->cells;
    batch->text = vod_buffer_text(&query->text);
    return vod_buffer_check(&query->text, error);
}
