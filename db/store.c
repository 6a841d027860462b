/* Writes a run. */
#include "db/format.h"
#include "db/records.h"
#include "model/support/buffer.h"

/* Rows to a statement. Times the widest list's columns, it stays below the 999 parameters that
 * every SQLite allows. */
enum { BATCH_ROWS = 64 };

static sqlite3_stmt *prepare_batch(vod_db *db, const char *name, size_t rows, vod_error *error) {
    const char *one = vod_db_sql(name), *end = strchr(one, ';');
    const char *row = memrchr(one, '(', (size_t)(end - one));
    vod_buffer sql = {0};
    vod_buffer_append(&sql, one, (size_t)(end - one));
    for (size_t i = 1; i < rows; i++) {
        vod_buffer_add(&sql, ",");
        vod_buffer_append(&sql, row, (size_t)(end - row));
    }
    sqlite3_stmt *statement =
        vod_buffer_check(&sql, error) ? vod_db_prepare(db, sql.bytes, error) : NULL;
    vod_buffer_free(&sql);
    return statement;
}

static bool execute(vod_db *db, sqlite3_stmt *statement, vod_error *error) {
    bool ok = true;
    vod_db_next(db, statement, &ok, error);
    sqlite3_reset(statement);
    return ok;
}

/* Items `first` to `end`, `rows` at a time. */
static bool insert_range(vod_db *db, const vod_record_list *list, int64_t owner, const char *items,
                         size_t first, size_t end, size_t rows, vod_error *error) {
    if (first == end)
        return true;
    sqlite3_stmt *statement = prepare_batch(db, list->insert, rows, error);
    bool ok = statement != NULL;
    for (size_t position = first; ok && position < end;) {
        int parameter = 1;
        for (size_t i = 0; i < rows; i++, position++) {
            sqlite3_bind_int64(statement, parameter, owner);
            sqlite3_bind_int64(statement, parameter + 1, (int64_t)position);
            parameter = vod_record_bind(statement, parameter + 2, list->fields,
                                        items + position * list->item_bytes);
        }
        ok = execute(db, statement, error);
    }
    sqlite3_finalize(statement);
    return ok;
}

static bool insert_list(vod_db *db, const vod_record_list *list, int64_t owner, const void *items,
                        size_t count, vod_error *error) {
    /* Preparing a batch takes about as long as running it a few times. */
    const size_t batched = count < 8 * BATCH_ROWS ? 0 : count - count % BATCH_ROWS;
    return insert_range(db, list, owner, items, 0, batched, BATCH_ROWS, error) &&
           insert_range(db, list, owner, items, batched, count, 1, error);
}

static bool insert_details(vod_db *db, int64_t id, const vod_result *result, vod_error *error) {
    return insert_list(db, &vod_result_note_list, id, result->notes.items, result->notes.count,
                       error) &&
           insert_list(db, &vod_bucket_list, id, result->buckets, result->bucket_count, error) &&
           insert_list(db, &vod_video_list, id, result->videos, result->video_count, error) &&
           insert_list(db, &vod_cache_list, id, result->caches, result->cache_count, error);
}

static bool insert_results(vod_db *db, int64_t run_id, const vod_run *run, vod_error *error) {
    sqlite3_stmt *statement = vod_db_prepare(db, vod_db_sql("insert_result"), error);
    bool ok = statement != NULL;
    for (size_t i = 0; ok && i < run->policy_count * run->replication_count; i++) {
        sqlite3_bind_int64(statement, 1, run_id);
        sqlite3_bind_int64(statement, 2, (int64_t)i);
        vod_record_bind(statement, 3, vod_result_fields, &run->results[i]);
        ok = execute(db, statement, error) &&
             insert_details(db, sqlite3_last_insert_rowid(db->sqlite), &run->results[i], error);
    }
    sqlite3_finalize(statement);
    return ok;
}

bool vod_db_insert(vod_db *db, const vod_run *run, int64_t *id, vod_error *error) {
    if (!run->results || run->policy_count == 0 || run->replication_count == 0)
        return vod_fail(error, "a run without results cannot be stored");
    sqlite3_stmt *statement = vod_db_prepare(db, vod_db_sql("insert_run"), error);
    if (!statement)
        return false;
    vod_bind_text(statement, 1, vod_run_status_name(run->status));
    vod_record_bind(statement, 2, vod_run_fields, run);
    const bool ok = execute(db, statement, error);
    sqlite3_finalize(statement);
    *id = sqlite3_last_insert_rowid(db->sqlite);
    return ok &&
           insert_list(db, &vod_parameter_list, *id, run->parameters.items, run->parameters.count,
                       error) &&
           insert_list(db, &vod_varied_list, *id, run->varied.items, run->varied.count, error) &&
           insert_list(db, &vod_note_list, *id, run->notes.items, run->notes.count, error) &&
           insert_results(db, *id, run, error);
}

bool vod_db_store(vod_db *db, vod_run *run, vod_error *error) {
    int64_t id = 0;
    const bool ok = vod_db_begin_writing(db, error) && vod_db_insert(db, run, &id, error);
    if (!vod_db_end(db, ok, error))
        return false;
    run->id = id;
    return true;
}
