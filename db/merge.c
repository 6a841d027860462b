/* Finds runs that are stored already, and copies the others from file to file. */
#include "db/format.h"
#include "db/records.h"
#include "db/store.h"

#include <stdlib.h>
#include <sys/stat.h>

/* In any order, so that reordering a sweep's options does not start it afresh. */
static bool same_point(const vod_settings *a, const vod_settings *b) {
    bool same = a->count == b->count;
    for (size_t i = 0; same && i < a->count; i++) {
        const char *value = vod_settings_find(b, a->items[i].name);
        same = value && strcmp(value, a->items[i].value) == 0;
    }
    return same;
}

static sqlite3_stmt *select_alike(vod_db *db, const char *name, const vod_run *run,
                                  vod_error *error) {
    sqlite3_stmt *statement = vod_db_prepare(db, vod_db_sql(name), error);
    if (statement) {
        vod_bind_text(statement, 1, run->fingerprint);
        vod_bind_text(statement, 2, run->label);
    }
    return statement;
}

bool vod_db_find_complete(vod_db *db, const vod_run *run, int64_t *id, vod_error *error) {
    sqlite3_stmt *rows = select_alike(db, "find_complete", run, error);
    bool ok = rows != NULL;
    for (*id = 0; *id == 0 && vod_db_next(db, rows, &ok, error);) {
        const int64_t candidate = sqlite3_column_int64(rows, 0);
        vod_settings varied = {0};
        varied.items =
            vod_records_load(db, &vod_varied_record, candidate, &varied.count, &ok, error);
        if (ok && same_point(&varied, &run->varied))
            *id = candidate;
        vod_settings_free(&varied);
    }
    sqlite3_finalize(rows);
    return ok;
}

/* A sweep's point also counts as present when another shard has computed it too. */
static bool is_present(vod_db *db, const vod_run *run, bool *present, vod_error *error) {
    sqlite3_stmt *copies = select_alike(db, "find_copy", run, error);
    if (copies) {
        vod_bind_text(copies, 3, run->started_at);
        sqlite3_bind_double(copies, 4, run->wall_seconds);
    }
    int64_t found = 0;
    const bool ok =
        vod_db_integer(db, copies, &found, error) &&
        (found || run->varied.count == 0 || vod_db_find_complete(db, run, &found, error));
    *present = found != 0;
    return ok;
}

static bool merge_run(vod_db *db, vod_db *source, int64_t id, vod_merge_counts *counts,
                      vod_error *error) {
    vod_run run;
    bool present = false;
    bool ok = vod_db_load_summary(source, id, &run, error) && is_present(db, &run, &present, error);
    vod_run_free(&run);
    if (ok && !present) {
        int64_t new_id = 0;
        ok = vod_db_load(source, id, &run, error) && vod_db_insert(db, &run, &new_id, error);
        vod_run_free(&run);
    }
    counts->added += !present;
    counts->present += present;
    return ok;
}

static bool is_own_file(const vod_db *db, const char *path) {
    struct stat own, other;
    return stat(sqlite3_db_filename(db->sqlite, "main"), &own) == 0 && stat(path, &other) == 0 &&
           own.st_dev == other.st_dev && own.st_ino == other.st_ino;
}

static bool merge_file(vod_db *db, const char *path, vod_merge_counts *counts, vod_error *error) {
    /* As in `merge --db all.db *.db`. Opening it again would wait for our own lock. */
    if (is_own_file(db, path))
        return true;
    vod_db *source = vod_db_open_waiting(path, VOD_DB_READ, db->wait, error);
    int64_t *ids = NULL;
    size_t count = 0;
    bool ok = source && vod_db_list(source, &ids, &count, error);
    for (size_t i = 0; ok && i < count; i++)
        ok = merge_run(db, source, ids[i], counts, error);
    free(ids);
    vod_db_close(source);
    return ok;
}

bool vod_db_merge(vod_db *db, const char *const *paths, size_t path_count, vod_merge_counts *counts,
                  vod_error *error) {
    vod_merge_counts counted = {0};
    bool ok = vod_db_begin_writing(db, error);
    for (size_t i = 0; ok && i < path_count; i++)
        ok = merge_file(db, paths[i], &counted, error);
    ok = vod_db_end(db, ok, error);
    *counts = ok ? counted : (vod_merge_counts){0};
    return ok;
}
