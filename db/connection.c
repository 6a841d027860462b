#include "db/connection.h"

#include "model/support/units.h"
#include "model/support/wall_clock.h"

#include <stdio.h>

extern const vod_asset vod_db_statements[];

enum { NOTICED_SECONDS = 2, LONGEST_PAUSE_MS = 25 };

/* sqlite3_busy_timeout waits in silence, and its pauses grow until a writer that has waited long
 * loses to every newcomer. */
int vod_db_on_locked(void *context, int tries) {
    vod_db *db = context;
    const double now = vod_wall_seconds();
    if (tries == 0) {
        db->locked_since = now;
        db->notified = false;
    }
    if (!(now - db->locked_since < db->wait.seconds))
        return 0;
    if (db->wait.notify && !db->notified && now - db->locked_since >= NOTICED_SECONDS) {
        db->notified = true;
        db->wait.notify(db->wait.context, db->path, db->wait.seconds);
    }
    sqlite3_sleep(1 + tries % LONGEST_PAUSE_MS);
    return 1;
}

sqlite3_file *vod_db_file(const vod_db *db) {
    sqlite3_file *file = NULL;
    sqlite3_file_control(db->sqlite, "main", SQLITE_FCNTL_FILE_POINTER, (void *)&file);
    return file;
}

bool vod_db_damaged(const vod_db *db, const char *cause, vod_error *error) {
    return vod_fail(error, "%s is damaged (%s); restore it from a copy, or use another file",
                    db->path, cause);
}

static const char *why_read_only(int code) {
    switch (code) {
    case SQLITE_READONLY_DBMOVED:
        return "it was moved or deleted while it was open";
    case SQLITE_READONLY_DIRECTORY:
        return "its folder is read-only, and a journal must be written there";
    case SQLITE_READONLY_ROLLBACK:
        return "it is read-only, and a crash left a change to undo; copy it and its -journal file "
               "to a folder of your own";
    default:
        return "it is read-only";
    }
}

vod_error *vod_db_explain(const vod_db *db, vod_error *error) {
    const int code = sqlite3_extended_errcode(db->sqlite);
    const int cause = db->sqlite ? sqlite3_system_errno(db->sqlite) : 0;
    const char *message = sqlite3_errmsg(db->sqlite);
    switch (code == SQLITE_IOERR_NOMEM ? SQLITE_NOMEM : code & 0xFF) {
    case SQLITE_NOMEM:
        vod_no_memory(error);
        break;
    case SQLITE_BUSY:
        vod_fail(error, "%s is still locked by another program after %s s", db->path,
                 vod_format_number(db->wait.seconds).text);
        if (db->locks_by_folder)
            vod_fail(error,
                     "%s. This file system has no file locks, so the folder %s.lock stands for "
                     "one; remove it if the program that made it was killed",
                     error->message, db->path);
        break;
    case SQLITE_CORRUPT:
    case SQLITE_NOTADB:
        vod_db_damaged(db, message, error);
        break;
    case SQLITE_READONLY:
        vod_fail(error, "cannot write %s: %s", db->path, why_read_only(code));
        break;
    case SQLITE_FULL:
        vod_fail(error, "cannot write %s: the disk is full", db->path);
        break;
    case SQLITE_CANTOPEN:
        vod_fail(error, "cannot open %s: %s", db->path, cause ? strerror(cause) : message);
        break;
    case SQLITE_IOERR:
        vod_fail(error, "%s: %s%s%s", db->path, message, cause ? ": " : "",
                 cause ? strerror(cause) : "");
        break;
    default:
        vod_fail(error, "%s: %s", db->path, message);
    }
    return error;
}

const char *vod_db_sql(const char *name) {
    char heading[64];
    const int length = snprintf(heading, sizeof heading, "-- name: %s\n", name);
    return strstr(vod_db_statements[0].text, heading) + length;
}

sqlite3_stmt *vod_db_prepare(vod_db *db, const char *sql, vod_error *error) {
    sqlite3_stmt *statement = NULL;
    if (sqlite3_prepare_v2(db->sqlite, sql, -1, &statement, NULL) != SQLITE_OK)
        vod_db_explain(db, error);
    return statement;
}

void vod_bind_text(sqlite3_stmt *statement, int parameter, const char *text) {
    sqlite3_bind_text(statement, parameter, text ? text : "", -1, SQLITE_STATIC);
}

bool vod_db_execute(vod_db *db, const char *sql, vod_error *error) {
    return sqlite3_exec(db->sqlite, sql, NULL, NULL, NULL) == SQLITE_OK || vod_db_fail(db, error);
}

bool vod_db_next(vod_db *db, sqlite3_stmt *statement, bool *ok, vod_error *error) {
    if (!*ok)
        return false;
    const int code = sqlite3_step(statement);
    if (code != SQLITE_ROW && code != SQLITE_DONE)
        *ok = vod_db_fail(db, error);
    return code == SQLITE_ROW;
}

bool vod_db_integer(vod_db *db, sqlite3_stmt *statement, int64_t *value, vod_error *error) {
    bool ok = statement != NULL;
    *value = vod_db_next(db, statement, &ok, error) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_finalize(statement);
    return ok;
}

bool vod_db_begin(vod_db *db, const char *sql, vod_error *error) {
    db->undo = vod_db_prepare(db, "ROLLBACK", error);
    return db->undo && vod_db_execute(db, sql, error);
}

bool vod_db_end(vod_db *db, bool ok, vod_error *error) {
    ok = ok && vod_db_execute(db, "COMMIT", error);
    /* After some failures SQLite has rolled back already. */
    if (!sqlite3_get_autocommit(db->sqlite))
        sqlite3_step(db->undo);
    sqlite3_finalize(db->undo);
    db->undo = NULL;
    return ok;
}
