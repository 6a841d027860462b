/* What the files of db/ share: the connection, its statements, transactions and errors. */
#ifndef VODEMU_DB_CONNECTION_H
#define VODEMU_DB_CONNECTION_H

#include "db/database.h"
#include "model/support/asset.h"

#include <sqlite3.h>

struct vod_db {
    sqlite3 *sqlite;
    sqlite3_stmt *undo; /* prepared before a change, since a failure may be for lack of memory */
    char *path;         /* as given, for messages */
    vod_db_wait wait;
    double locked_since; /* in the current wait */
    bool notified;
    bool locks_by_folder; /* since the file system has no locks */
    sqlite3_io_methods folder_locking;
    const vod_asset *migrations; /* the first makes format 1 of an empty file, and so on */
};

/* SQLite's own descriptor: closing another would drop this process's POSIX locks. */
sqlite3_file *vod_db_file(const vod_db *db);

/* The busy handler; `context` is the vod_db. */
int vod_db_on_locked(void *context, int tries);

/* Records SQLite's last failure on this connection, in the user's terms. */
vod_error *vod_db_explain(const vod_db *db, vod_error *error);
#define vod_db_fail(db, error) vod_failure(vod_db_explain(db, error))
bool vod_db_damaged(const vod_db *db, const char *cause, vod_error *error);

/* Points at the statement of this name in statements.sql; others follow its semicolon. */
const char *vod_db_sql(const char *name);
/* Prepares the first statement of `sql`. */
sqlite3_stmt *vod_db_prepare(vod_db *db, const char *sql, vod_error *error);
/* Does not copy the text. NULL is bound as empty text. */
void vod_bind_text(sqlite3_stmt *statement, int parameter, const char *text);
/* Runs every statement of `sql`. */
bool vod_db_execute(vod_db *db, const char *sql, vod_error *error);
/* False at the end of the rows, and on failure, which also clears *ok. Does nothing unless *ok. */
bool vod_db_next(vod_db *db, sqlite3_stmt *statement, bool *ok, vod_error *error);
/* Takes the first cell of a statement, which may be NULL after a failure, and finalizes it. */
bool vod_db_integer(vod_db *db, sqlite3_stmt *statement, int64_t *value, vod_error *error);

/* `sql` is a BEGIN statement. Whatever the outcome, vod_db_end must follow. */
bool vod_db_begin(vod_db *db, const char *sql, vod_error *error);
/* Commits if `ok`; otherwise, or if that fails, undoes the transaction. */
bool vod_db_end(vod_db *db, bool ok, vod_error *error);

#endif
