/* Reads runs back. */
#include "db/records.h"
#include "model/support/memory.h"

#include <inttypes.h>

/* Loads into a vod_settings or a vod_notes. */
#define LOAD(list, type, owner)                                                                    \
    ((list).items = vod_records_load(db, &(type), owner, &(list).count, &ok, error),               \
     (list).room = (list).count)

static bool read_result(vod_db *db, sqlite3_stmt *row, bool whole, vod_result *result,
                        vod_error *error) {
    const int64_t id = sqlite3_column_int64(row, sqlite3_column_count(row) - 1);
    bool ok = vod_record_read(row, &vod_result_record, result, error);
    LOAD(result->notes, vod_result_note_record, id);
    if (whole) {
        result->buckets =
            vod_records_load(db, &vod_bucket_record, id, &result->bucket_count, &ok, error);
        result->videos =
            vod_records_load(db, &vod_video_record, id, &result->video_count, &ok, error);
        result->caches =
            vod_records_load(db, &vod_cache_record, id, &result->cache_count, &ok, error);
    }
    return ok;
}

static bool read_results(vod_db *db, bool whole, vod_run *run, vod_error *error) {
    sqlite3_stmt *counted = vod_db_prepare(db, vod_db_sql("count_results"), error);
    if (counted)
        sqlite3_bind_int64(counted, 1, run->id);
    int64_t stored = 0;
    if (!vod_db_integer(db, counted, &stored, error))
        return false;
    const size_t count = (size_t)stored;
    static const char cause[] = "a run has lost some of its results";
    if (count == 0 || run->policy_count == 0 || count % run->policy_count != 0 ||
        count / run->policy_count != run->replication_count)
        return vod_db_damaged(db, cause, error);
    run->results = vod_alloc(count, sizeof *run->results, error);
    sqlite3_stmt *rows =
        run->results ? vod_records_select(db, &vod_result_record, run->id, error) : NULL;
    bool ok = rows != NULL;
    for (size_t i = 0; ok && i < count; i++)
        ok = vod_db_next(db, rows, &ok, error)
                 ? read_result(db, rows, whole, &run->results[i], error)
                 : ok && vod_db_damaged(db, cause, error);
    sqlite3_finalize(rows);
    return ok;
}

/* While the statement stands on the run's row it holds a read lock, so the parts are consistent. */
static bool load(vod_db *db, int64_t id, bool whole, vod_run *run, vod_error *error) {
    *run = (vod_run){0};
    sqlite3_stmt *row = vod_records_select(db, &vod_run_record, id, error);
    bool ok = row != NULL;
    if (vod_db_next(db, row, &ok, error)) {
        run->id = sqlite3_column_int64(row, sqlite3_column_count(row) - 1);
        ok = vod_record_read(row, &vod_run_record, run, error);
        LOAD(run->parameters, vod_parameter_record, run->id);
        LOAD(run->varied, vod_varied_record, run->id);
        LOAD(run->notes, vod_note_record, run->id);
        ok = ok && read_results(db, whole, run, error);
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
    sqlite3_stmt *rows = vod_db_prepare(db, vod_db_sql("select_ids"), error);
    bool ok = rows != NULL;
    size_t room = 0;
    *ids = NULL;
    *count = 0;
    while (vod_db_next(db, rows, &ok, error)) {
        ok = VOD_RESERVE(*ids, room, *count + 1, error);
        if (ok)
            (*ids)[(*count)++] = sqlite3_column_int64(rows, 0);
    }
    sqlite3_finalize(rows);
    if (!ok) {
        free(*ids);
        *ids = NULL;
        *count = 0;
    }
    return ok;
}
