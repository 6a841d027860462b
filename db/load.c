/* Reads runs back. */
#include "db/records.h"
#include "model/support/memory.h"

#include <inttypes.h>

static sqlite3_stmt *select_by_id(vod_db *db, const char *name, int64_t id, vod_error *error) {
    sqlite3_stmt *statement = vod_db_prepare(db, vod_db_sql(name), error);
    if (statement)
        sqlite3_bind_int64(statement, 1, id);
    return statement;
}

/* The items, for the owner to keep even on failure, which clears *ok. Does nothing unless *ok. */
static void *read_list(vod_db *db, const vod_record_list *list, int64_t owner, size_t *count,
                       bool *ok, vod_error *error) {
    sqlite3_stmt *statement = *ok ? select_by_id(db, list->select, owner, error) : NULL;
    *ok = statement != NULL;
    char *items = NULL;
    size_t room = 0;
    while (vod_db_next(db, statement, ok, error)) {
        if (*count == room)
            items = vod_grow(items, &room, *count + 1, list->item_bytes, error);
        *ok = *count < room;
        if (*ok) {
            void *item = memset(items + (*count)++ * list->item_bytes, 0, list->item_bytes);
            *ok = vod_record_read(statement, 0, list->fields, item, error);
        }
    }
    sqlite3_finalize(statement);
    return items;
}

static bool read_settings(vod_db *db, const vod_record_list *list, int64_t owner,
                          vod_settings *settings, vod_error *error) {
    bool ok = true;
    settings->items = read_list(db, list, owner, &settings->count, &ok, error);
    settings->room = settings->count;
    return ok;
}

static bool read_notes(vod_db *db, const vod_record_list *list, int64_t owner, vod_notes *notes,
                       vod_error *error) {
    bool ok = true;
    notes->items = read_list(db, list, owner, &notes->count, &ok, error);
    notes->room = notes->count;
    return ok;
}

bool vod_db_load_varied(vod_db *db, int64_t id, vod_settings *varied, vod_error *error) {
    return read_settings(db, &vod_varied_list, id, varied, error);
}

static bool read_result(vod_db *db, sqlite3_stmt *row, bool whole, vod_result *result,
                        vod_error *error) {
    const int64_t id = sqlite3_column_int64(row, 0);
    bool ok = vod_record_read(row, 1, vod_result_fields, result, error) &&
              read_notes(db, &vod_result_note_list, id, &result->notes, error);
    if (whole) {
        result->buckets = read_list(db, &vod_bucket_list, id, &result->bucket_count, &ok, error);
        result->videos = read_list(db, &vod_video_list, id, &result->video_count, &ok, error);
        result->caches = read_list(db, &vod_cache_list, id, &result->cache_count, &ok, error);
    }
    return ok;
}

static bool read_results(vod_db *db, bool whole, vod_run *run, vod_error *error) {
    int64_t stored = 0;
    if (!vod_db_integer(db, select_by_id(db, "count_results", run->id, error), &stored, error))
        return false;
    const size_t count = (size_t)stored;
    static const char cause[] = "a run has lost some of its results";
    if (count == 0 || run->policy_count == 0 || count % run->policy_count != 0 ||
        count / run->policy_count != run->replication_count)
        return vod_db_damaged(db, cause, error);
    run->results = vod_alloc(count, sizeof *run->results, error);
    sqlite3_stmt *rows = run->results ? select_by_id(db, "select_results", run->id, error) : NULL;
    bool ok = rows != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = vod_db_next(db, rows, &ok, error)
                 ? read_result(db, rows, whole, &run->results[i], error)
                 : ok && vod_db_damaged(db, cause, error);
    sqlite3_finalize(rows);
    return ok;
}

/* Whatever is not known to be complete or running counts as interrupted. */
static bool read_status(sqlite3_stmt *row, int column, vod_run *run, vod_error *error) {
    const char *text = (const char *)sqlite3_column_text(row, column);
    if (!text)
        return vod_no_memory(error);
    run->status = strcmp(text, vod_run_status_name(VOD_RUN_COMPLETE)) == 0  ? VOD_RUN_COMPLETE
                  : strcmp(text, vod_run_status_name(VOD_RUN_RUNNING)) == 0 ? VOD_RUN_RUNNING
                                                                            : VOD_RUN_INTERRUPTED;
    return true;
}

/* While the statement stands on the run's row it holds a read lock, so the parts are consistent. */
static bool load(vod_db *db, int64_t id, bool whole, vod_run *run, vod_error *error) {
    *run = (vod_run){0};
    sqlite3_stmt *row = select_by_id(db, "select_run", id, error);
    bool ok = row != NULL;
    if (vod_db_next(db, row, &ok, error)) {
        run->id = sqlite3_column_int64(row, 0);
        ok = read_status(row, 1, run, error) &&
             vod_record_read(row, 2, vod_run_fields, run, error) &&
             read_settings(db, &vod_parameter_list, run->id, &run->parameters, error) &&
             vod_db_load_varied(db, run->id, &run->varied, error) &&
             read_notes(db, &vod_note_list, run->id, &run->notes, error) &&
             read_results(db, whole, run, error);
    } else if (ok) {
        ok = id == VOD_DB_LATEST ? vod_fail(error, "%s holds no runs yet", db->path)
                                 : vod_fail(error, "%s has no run %" PRId64, db->path, id);
    }
    sqlite3_finalize(row);
    if (!ok)
        vod_run_free(run);
    return ok;
}

bool vod_db_load(vod_db *db, int64_t id, vod_run *run, vod_error *error) {
    return load(db, id, true, run, error);
}

bool vod_db_load_summary(vod_db *db, int64_t id, vod_run *run, vod_error *error) {
    return load(db, id, false, run, error);
}

bool vod_db_list(vod_db *db, int64_t **ids, size_t *count, vod_error *error) {
    static const vod_field id_field[] = {{VOD_FIELD_UINT64, 0}, {0}};
    static const vod_record_list id_list = {NULL, "select_ids", sizeof **ids, id_field};
    bool ok = true;
    *count = 0;
    *ids = read_list(db, &id_list, 0, count, &ok, error);
    if (!ok) {
        free(*ids);
        *ids = NULL;
        *count = 0;
    }
    return ok;
}
