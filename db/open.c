/* Opening and closing. The file keeps SQLite's default rollback journal: a write-ahead log needs
 * shared memory, which network file systems lack, and a writable folder even for readers. */
#include "db/open.h"

#include "db/format.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

/* Up to this size, checking every page takes a few milliseconds. */
enum { CHECKED_WHOLE_BYTES = 1 << 20 };

/* False sets errno. */
static bool can_create_beside(const char *path) {
    char copy[PATH_MAX];
    snprintf(copy, sizeof copy, "%s", path);
    return access(dirname(copy), W_OK | X_OK) == 0;
}

static bool check_path(const char *path, vod_db_mode mode, off_t *size_bytes, vod_error *error) {
    struct stat status;
    if (!*path)
        return vod_misuse(error, "the database's file name is empty");
    if (stat(path, &status) == 0) {
        *size_bytes = status.st_size;
        return S_ISREG(status.st_mode) ||
               vod_fail(error, "cannot use %s as a database: it is %s", path,
                        S_ISDIR(status.st_mode) ? "a folder" : "not a regular file");
    }
    if (errno != ENOENT)
        return vod_fail(error, "cannot open %s: %s", path, strerror(errno));
    if (mode == VOD_DB_READ)
        return vod_fail(error, "there is no database at %s", path);
    return can_create_beside(path) ||
           vod_fail(error, "cannot create %s in its folder: %s", path, strerror(errno));
}

static bool connect(vod_db *db, const char *name, int flags, const char *vfs, vod_error *error) {
    if (sqlite3_open_v2(name, &db->sqlite, flags | SQLITE_OPEN_NOMUTEX, vfs) != SQLITE_OK)
        return vod_db_fail(db, error);
    sqlite3_busy_handler(db->sqlite, vod_db_on_locked, db);
    /* Databases are passed around, so their views and triggers get no powers. */
    sqlite3_db_config(db->sqlite, SQLITE_DBCONFIG_DEFENSIVE, 1, NULL);
    sqlite3_db_config(db->sqlite, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, NULL);
    sqlite3_db_config(db->sqlite, SQLITE_DBCONFIG_ENABLE_FTS3_TOKENIZER, 0, NULL);
    sqlite3_limit(db->sqlite, SQLITE_LIMIT_ATTACHED, 0);
    return true;
}

/* Some cluster file systems have none, which SQLite takes for a busy file or a failing disk. */
static bool has_locks(const vod_db *db) {
    sqlite3_file *file = vod_db_file(db);
    errno = 0;
    if (file->pMethods->xLock(file, SQLITE_LOCK_SHARED) != SQLITE_OK)
        return errno != ENOSYS && errno != ENOLCK && errno != EOPNOTSUPP;
    file->pMethods->xUnlock(file, SQLITE_LOCK_NONE);
    return true;
}

/* SQLite asks this while it holds the folder, so no other program can be writing. Before 3.47 it
 * took its own folder for another's, and so never undid what a killed writer left half done. */
static int no_other_writer(sqlite3_file *file, int *found) {
    (void)file;
    *found = 0;
    return SQLITE_OK;
}

/* The folder FILE.lock stands for a lock. Where it cannot be made, neither can a writer's journal.
 */
static bool connect_without_locks(vod_db *db, const char *name, int flags, vod_error *error) {
    sqlite3_close(db->sqlite);
    db->locks_by_folder = can_create_beside(name);
    if (!connect(db, name, flags, db->locks_by_folder ? "unix-dotfile" : "unix-none", error))
        return false;
    sqlite3_file *file = vod_db_file(db);
    db->folder_locking = *file->pMethods;
    db->folder_locking.xCheckReservedLock = no_other_writer;
    file->pMethods = &db->folder_locking;
    return true;
}

/* A reader asks for write access too, because only with it can SQLite undo what a killed writer
 * left half done. It falls back to read access by itself. */
static bool connect_to_file(vod_db *db, vod_db_mode mode, vod_error *error) {
    /* The prefix keeps ":memory:" and "file:..." from meaning anything special. */
    vod_buffer name = {0};
    vod_buffer_printf(&name, "%s%s", db->path[0] == '/' ? "" : "./", db->path);
    const int flags = SQLITE_OPEN_READWRITE | (mode == VOD_DB_WRITE ? SQLITE_OPEN_CREATE : 0);
    const bool ok = vod_buffer_check(&name, error) && connect(db, name.bytes, flags, NULL, error) &&
                    (has_locks(db) || connect_without_locks(db, name.bytes, flags, error));
    vod_buffer_free(&name);
    return ok;
}

static bool upgrade(vod_db *db, vod_error *error) {
    return vod_db_end(db, vod_db_begin_writing(db, error), error);
}

/* Moves the connection to a temporary copy of the file, and upgrades that. */
static bool upgrade_copy(vod_db *db, vod_error *error) {
    sqlite3 *original = db->sqlite;
    bool ok = connect(db, "", SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL, error);
    if (ok) {
        sqlite3_backup *backup = sqlite3_backup_init(db->sqlite, "main", original, "main");
        const bool copied = backup && sqlite3_backup_step(backup, -1) == SQLITE_DONE;
        ok = (sqlite3_backup_finish(backup) == SQLITE_OK && copied) || vod_db_fail(db, error);
    }
    sqlite3_close(original);
    return ok && upgrade(db, error);
}

static bool prepare_to_read(vod_db *db, vod_error *error) {
    bool current = false;
    const bool ok = vod_db_begin(db, "BEGIN", error) && vod_format_check(db, &current, error);
    return vod_db_end(db, ok, error) && (current || upgrade_copy(db, error)) &&
           vod_db_execute(db, "PRAGMA query_only = ON", error);
}

static bool check_pages(vod_db *db, off_t size_bytes, vod_error *error) {
    int64_t last = 0;
    if (!vod_db_integer(db, vod_db_prepare(db, vod_db_sql("probe_ends"), error), &last, error))
        return false;
    if (size_bytes > CHECKED_WHOLE_BYTES)
        return true;
    sqlite3_stmt *check = vod_db_prepare(db, "PRAGMA quick_check(1)", error);
    bool ok = check != NULL;
    if (vod_db_next(db, check, &ok, error)) {
        const char *verdict = (const char *)sqlite3_column_text(check, 0);
        ok = verdict ? strcmp(verdict, "ok") == 0 ||
                           vod_db_damaged(db, "it fails SQLite's integrity check", error)
                     : vod_no_memory(error);
    }
    sqlite3_finalize(check);
    return ok;
}

/* A change that is then undone takes the lock and writes a journal, but leaves the file alone.
 * EXTRA makes the journal's removal durable, without which a power cut could undo a stored run. */
static bool prepare_to_write(vod_db *db, off_t size_bytes, vod_error *error) {
    bool current = false;
    const bool ok =
        vod_db_execute(db, "PRAGMA synchronous = EXTRA", error) &&
        vod_db_execute(db, "BEGIN IMMEDIATE", error) && vod_format_check(db, &current, error) &&
        (!current || (check_pages(db, size_bytes, error) && vod_format_stamp(db, error)));
    return ok && vod_db_execute(db, "ROLLBACK", error) && (current || upgrade(db, error));
}

static vod_db *create(const char *path, vod_db_wait wait, const vod_asset *migrations,
                      vod_error *error) {
    vod_db *db = vod_alloc(1, sizeof *db, error);
    if (db)
        *db = (vod_db){.path = vod_strdup(path, error), .wait = wait, .migrations = migrations};
    return db;
}

vod_db *vod_db_open_format(const char *path, vod_db_mode mode, vod_db_wait wait,
                           const vod_asset *migrations, vod_error *error) {
    off_t size_bytes = 0;
    vod_db *db =
        check_path(path, mode, &size_bytes, error) ? create(path, wait, migrations, error) : NULL;
    if (db && db->path && connect_to_file(db, mode, error) && vod_format_screen(db, error) &&
        (mode == VOD_DB_WRITE ? prepare_to_write(db, size_bytes, error)
                              : prepare_to_read(db, error)))
        return db;
    vod_db_close(db);
    return NULL;
}

vod_db *vod_db_open_waiting(const char *path, vod_db_mode mode, vod_db_wait wait,
                            vod_error *error) {
    return vod_db_open_format(path, mode, wait, vod_db_migrations, error);
}

vod_db *vod_db_open(const char *path, vod_db_mode mode, vod_error *error) {
    return vod_db_open_waiting(path, mode, (vod_db_wait){VOD_DB_WAIT_SECONDS}, error);
}

vod_db *vod_db_open_empty(vod_error *error) {
    vod_db *db = create(":memory:", (vod_db_wait){0}, vod_db_migrations, error);
    if (db && db->path && connect(db, db->path, SQLITE_OPEN_READWRITE, NULL, error) &&
        upgrade(db, error))
        return db;
    vod_db_close(db);
    return NULL;
}

void vod_db_close(vod_db *db) {
    if (!db)
        return;
    sqlite3_close(db->sqlite);
    free(db->path);
    free(db);
}
