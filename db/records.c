#include "db/records.h"

#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <math.h>

/* Rows to a statement. Times the widest list's columns, it stays below the 999 parameters that
 * every SQLite allows. */
enum { BATCH_ROWS = 48 };

/* A row without a column ends a table of these. */
typedef struct {
    const char *column;
    enum { TEXT, DOUBLE, UINT64, UINT32, SIZE, BOOL, STATUS } type;
    size_t offset;
} field;

struct vod_record_type {
    const char *table;
    const char *owner; /* the column of the owner's id, beside `position`; NULL for runs */
    size_t bytes;
    const field *fields;
    bool has_id;
};

/* A column has the name of its member. */
#define FIELD(type, record, member)                                                                \
    { #member, type, offsetof(record, member) }
#define TOTAL(type, member)                                                                        \
    { #member, type, offsetof(vod_result, summary.member) }

static const field run_fields[] = {FIELD(STATUS, vod_run, status),
                                   FIELD(TEXT, vod_run, label),
                                   FIELD(TEXT, vod_run, version),
                                   FIELD(TEXT, vod_run, started_at),
                                   FIELD(TEXT, vod_run, input_checksum),
                                   FIELD(TEXT, vod_run, fingerprint),
                                   FIELD(DOUBLE, vod_run, wall_seconds),
                                   FIELD(DOUBLE, vod_run, warmup_seconds),
                                   FIELD(DOUBLE, vod_run, interval_seconds),
                                   FIELD(DOUBLE, vod_run, origin_unix_seconds),
                                   FIELD(SIZE, vod_run, policy_count),
                                   FIELD(SIZE, vod_run, replication_count),
                                   {0}};

static const field result_fields[] = {FIELD(TEXT, vod_result, policy),
                                      FIELD(UINT64, vod_result, seed),
                                      FIELD(BOOL, vod_result, sees_future),
                                      TOTAL(DOUBLE, measured_seconds),
                                      TOTAL(UINT64, requests),
                                      TOTAL(UINT64, hits),
                                      TOTAL(DOUBLE, demand_seconds),
                                      TOTAL(DOUBLE, cache_seconds),
                                      TOTAL(DOUBLE, server_seconds),
                                      TOTAL(DOUBLE, fill_seconds),
                                      TOTAL(DOUBLE, demand_bytes),
                                      TOTAL(DOUBLE, server_bytes),
                                      TOTAL(DOUBLE, fill_bytes),
                                      TOTAL(DOUBLE, peak_server_load),
                                      TOTAL(DOUBLE, p95_total_load),
                                      {0}};

static const field setting_fields[] = {
    FIELD(TEXT, vod_setting, name), FIELD(TEXT, vod_setting, value), {0}};

static const field note_fields[] = {
    FIELD(TEXT, vod_note, name), FIELD(DOUBLE, vod_note, value), FIELD(TEXT, vod_note, text), {0}};

static const field bucket_fields[] = {
    FIELD(DOUBLE, vod_bucket, start_seconds),    FIELD(DOUBLE, vod_bucket, length_seconds),
    FIELD(DOUBLE, vod_bucket, demand),           FIELD(DOUBLE, vod_bucket, cache_load),
    FIELD(DOUBLE, vod_bucket, server_load),      FIELD(DOUBLE, vod_bucket, fill_load),
    FIELD(DOUBLE, vod_bucket, peak_server_load), {0}};

static const field video_fields[] = {FIELD(TEXT, vod_video_result, video),
                                     FIELD(UINT32, vod_video_result, rank),
                                     FIELD(UINT64, vod_video_result, requests),
                                     FIELD(DOUBLE, vod_video_result, copies),
                                     {0}};

static const field cache_fields[] = {FIELD(TEXT, vod_cache_result, cache),
                                     FIELD(DOUBLE, vod_cache_result, served_seconds),
                                     FIELD(DOUBLE, vod_cache_result, fill_seconds),
                                     FIELD(DOUBLE, vod_cache_result, stored_bytes),
                                     {0}};

const vod_record_type
    vod_run_record = {"runs", NULL, sizeof(vod_run), run_fields, true},
    vod_parameter_record = {"parameters", "run_id", sizeof(vod_setting), setting_fields},
    vod_varied_record = {"varied", "run_id", sizeof(vod_setting), setting_fields},
    vod_note_record = {"notes", "run_id", sizeof(vod_note), note_fields},
    vod_result_record = {"results", "run_id", sizeof(vod_result), result_fields, true},
    vod_result_note_record = {"result_notes", "result_id", sizeof(vod_note), note_fields},
    vod_bucket_record = {"buckets", "result_id", sizeof(vod_bucket), bucket_fields},
    vod_video_record = {"videos", "result_id", sizeof(vod_video_result), video_fields},
    vod_cache_record = {"caches", "result_id", sizeof(vod_cache_result), cache_fields};

/* Frees `sql`. */
static sqlite3_stmt *prepare(vod_db *db, vod_buffer *sql, vod_error *error) {
    sqlite3_stmt *statement =
        vod_buffer_check(sql, error) ? vod_db_prepare(db, sql->bytes, error) : NULL;
    vod_buffer_free(sql);
    return statement;
}

static void add_columns(vod_buffer *sql, const vod_record_type *type, bool as_parameters) {
    for (const field *one = type->fields; one->column; one++)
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
static void bind_field(sqlite3_stmt *statement, int parameter, const field *one,
                       const char *record) {
    const void *value = record + one->offset;
    if (one->type == TEXT)
        vod_bind_text(statement, parameter, *(char *const *)value);
    else if (one->type == STATUS)
        vod_bind_text(statement, parameter, vod_run_status_name(*(const vod_run_status *)value));
    else if (one->type == DOUBLE)
        sqlite3_bind_double(statement, parameter, *(const double *)value);
    else if (one->type == UINT64)
        sqlite3_bind_int64(statement, parameter, (int64_t)(*(const uint64_t *)value));
    else if (one->type == UINT32)
        sqlite3_bind_int64(statement, parameter, *(const uint32_t *)value);
    else if (one->type == SIZE)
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
            for (const field *one = type->fields; one->column; one++)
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

static bool read_field(sqlite3_stmt *row, int column, const field *one, char *record,
                       vod_error *error) {
    void *value = record + one->offset;
    const bool null = sqlite3_column_type(row, column) == SQLITE_NULL;
    if (one->type == TEXT || one->type == STATUS) {
        const char *text = null ? "" : (const char *)sqlite3_column_text(row, column);
        if (!text)
            return vod_no_memory(error);
        if (one->type == TEXT) {
            *(char **)value = vod_strdup(text, error);
            return *(char **)value != NULL;
        }
        /* Whatever is not known to be complete or running counts as interrupted. */
        vod_run_status status = VOD_RUN_RUNNING;
        while (status < VOD_RUN_INTERRUPTED && strcmp(text, vod_run_status_name(status)) != 0)
            status++;
        *(vod_run_status *)value = status;
    } else if (one->type == DOUBLE)
        *(double *)value = null ? NAN : sqlite3_column_double(row, column);
    else if (one->type == UINT64)
        *(uint64_t *)value = (uint64_t)sqlite3_column_int64(row, column);
    else if (one->type == UINT32)
        *(uint32_t *)value = (uint32_t)sqlite3_column_int64(row, column);
    else if (one->type == SIZE)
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
