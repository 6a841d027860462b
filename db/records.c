#include "db/records.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <math.h>

/* Rows to a statement. Times the widest list's columns, it stays below the 999 parameters that
 * every SQLite allows. */
enum { BATCH_ROWS = 48 };

/* Frees `sql`. */
static sqlite3_stmt *prepare(vod_db *db, vod_buffer *sql, vod_error *error) {
    sqlite3_stmt *statement =
        vod_buffer_check(sql, error) ? vod_db_prepare(db, sql->bytes, error) : NULL;
    vod_buffer_free(sql);
    return statement;
}

static void add_columns(vod_buffer *sql, const vod_record_type *type, bool as_parameters) {
    for (const vod_field *one = type->fields; one->column; one++)
        vod_buffer_printf(sql, "%s%s", as_parameters ? "?" : one->column, one[1].column ? "," : "");
}

/* OR FAIL spares SQLite a journal for each statement; any failure undoes the whole transaction. */
static sqlite3_stmt *prepare_insert(vod_db *db, const vod_record_type *type, size_t rows,
                                    vod_error *error) {
    vod_buffer sql = {0};
    vod_buffer_printf(&sql, "INSERT OR FAIL INTO %s (", type->table);
    if (type->owner)
        vod_buffer_printf(&sql, "%s, position, ", type->owner);
    add_columns(&sql, type, false);
    for (size_t i = 0; i < rows; i++) {
        vod_buffer_printf(&sql, ")%s(%s", i ? "," : " VALUES ", type->owner ? "?,?," : "");
        add_columns(&sql, type, true);
    }
    vod_buffer_add(&sql, ")");
    return prepare(db, &sql, error);
}

/* Binding copies nothing, so it cannot run out of memory. SQLite binds NaN as NULL. */
static void bind_field(sqlite3_stmt *statement, int parameter, const vod_field *one,
                       const char *record) {
    const void *value = record + one->offset;
    if (one->type == VOD_FIELD_TEXT)
        vod_bind_text(statement, parameter, *(char *const *)value);
    else if (one->type == VOD_FIELD_STATUS)
        vod_bind_text(statement, parameter, vod_run_status_name(*(const vod_run_status *)value));
    else if (one->type == VOD_FIELD_DOUBLE)
        sqlite3_bind_double(statement, parameter, *(const double *)value);
    else if (one->type == VOD_FIELD_UINT64)
        sqlite3_bind_int64(statement, parameter, (int64_t)(*(const uint64_t *)value));
    else if (one->type == VOD_FIELD_UINT32)
        sqlite3_bind_int64(statement, parameter, *(const uint32_t *)value);
    else if (one->type == VOD_FIELD_SIZE)
        sqlite3_bind_int64(statement, parameter, (int64_t)(*(const size_t *)value));
    else
        sqlite3_bind_int(statement, parameter, *(const bool *)value);
}

static bool insert_range(vod_db *db, const vod_record_type *type, int64_t owner, const char *items,
                         size_t first, size_t end, size_t rows, vod_error *error) {
    if (first == end)
        return true;
    sqlite3_stmt *statement = prepare_insert(db, type, rows, error);
    bool ok = statement != NULL;
    for (size_t position = first; ok && position < end;) {
        int parameter = 1;
        for (size_t i = 0; i < rows; i++, position++) {
            if (type->owner) {
                sqlite3_bind_int64(statement, parameter++, owner);
                sqlite3_bind_int64(statement, parameter++, (int64_t)position);
            }
            for (const vod_field *one = type->fields; one->column; one++)
                bind_field(statement, parameter++, one, items + position * type->bytes);
        }
        vod_db_next(db, statement, &ok, error);
        sqlite3_reset(statement);
    }
    sqlite3_finalize(statement);
    return ok;
}

bool vod_records_insert(vod_db *db, const vod_record_type *type, int64_t owner, const void *items,
                        size_t first, size_t end, vod_error *error) {
    /* Preparing a batch takes about as long as running it a few times. */
    const size_t count = end - first,
                 rest = count < 8 * BATCH_ROWS ? first : end - count % BATCH_ROWS;
    return insert_range(db, type, owner, items, first, rest, BATCH_ROWS, error) &&
           insert_range(db, type, owner, items, rest, end, 1, error);
}

static bool read_field(sqlite3_stmt *row, int column, const vod_field *one, char *record,
                       vod_error *error) {
    void *value = record + one->offset;
    const bool null = sqlite3_column_type(row, column) == SQLITE_NULL;
    if (one->type == VOD_FIELD_TEXT || one->type == VOD_FIELD_STATUS) {
        const char *text = null ? "" : (const char *)sqlite3_column_text(row, column);
        if (!text)
            return vod_no_memory(error);
        if (one->type == VOD_FIELD_TEXT) {
            *(char **)value = vod_strdup(text, error);
            return *(char **)value != NULL;
        }
        /* Whatever is not known to be complete or running counts as interrupted. */
        vod_run_status status = VOD_RUN_RUNNING;
        while (status < VOD_RUN_INTERRUPTED && strcmp(text, vod_run_status_name(status)) != 0)
            status++;
        *(vod_run_status *)value = status;
    } else if (one->type == VOD_FIELD_DOUBLE)
        *(double *)value = null ? NAN : sqlite3_column_double(row, column);
    else if (one->type == VOD_FIELD_UINT64)
        *(uint64_t *)value = (uint64_t)sqlite3_column_int64(row, column);
    else if (one->type == VOD_FIELD_UINT32)
        *(uint32_t *)value = (uint32_t)sqlite3_column_int64(row, column);
    else if (one->type == VOD_FIELD_SIZE)
        *(size_t *)value = (size_t)sqlite3_column_int64(row, column);
    else
        *(bool *)value = sqlite3_column_int64(row, column) != 0;
    return true;
}

sqlite3_stmt *vod_records_select(vod_db *db, const vod_record_type *type, int64_t owner,
                                 vod_error *error) {
    vod_buffer sql = {0};
    vod_buffer_add(&sql, "SELECT ");
    add_columns(&sql, type, false);
    vod_buffer_printf(&sql, "%s FROM %s WHERE ", type->has_id ? ", id" : "", type->table);
    if (type->owner)
        vod_buffer_printf(&sql, "%s = ? ORDER BY position", type->owner);
    else
        vod_buffer_add(&sql, "id = coalesce(nullif(?, 0), (SELECT max(id) FROM runs))");
    sqlite3_stmt *statement = prepare(db, &sql, error);
    if (statement)
        sqlite3_bind_int64(statement, 1, owner);
    return statement;
}

bool vod_record_read(sqlite3_stmt *row, const vod_record_type *type, void *record,
                     vod_error *error) {
    bool ok = true;
    for (int i = 0; ok && type->fields[i].column; i++)
        ok = read_field(row, i, &type->fields[i], record, error);
    return ok;
}

void *vod_records_load(vod_db *db, const vod_record_type *type, int64_t owner, size_t *count,
                       bool *ok, vod_error *error) {
    sqlite3_stmt *rows = *ok ? vod_records_select(db, type, owner, error) : NULL;
    *ok = rows != NULL;
    char *items = NULL;
    size_t room = 0;
    while (vod_db_next(db, rows, ok, error)) {
        if (*count == room)
            items = vod_grow(items, &room, *count + 1, type->bytes, error);
        *ok = *count < room;
        if (*ok) {
            void *item = memset(items + (*count)++ * type->bytes, 0, type->bytes);
            *ok = vod_record_read(rows, type, item, error);
        }
    }
    sqlite3_finalize(rows);
    return items;
}
