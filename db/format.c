#include "db/format.h"

#include <inttypes.h>
#include <stdio.h>

enum {
    APPLICATION_ID = 0x564F4445, /* "VODE" */
    /* Places in the header of an SQLite file. */
    USER_VERSION_AT = 60,
    APPLICATION_ID_AT = 68,
    HEADER_BYTES = 100
};

static int64_t newest_version(const vod_db *db) {
    int64_t count = 0;
    while (db->migrations[count].name)
        count++;
    return count;
}

static bool refuse_foreign(const vod_db *db, vod_error *error) {
    return vod_fail(error, "%s is not a vodemu database, and was left as it is; use another file",
                    db->path);
}

static bool accept(const vod_db *db, int64_t application, int64_t version, vod_error *error) {
    if (application != APPLICATION_ID || version < 1)
        return refuse_foreign(db, error);
    if (version > newest_version(db))
        return vod_fail(error,
                        "%s was written by a newer vodemu (format %" PRId64 "; this one knows up "
                        "to %" PRId64 "), and was left as it is; upgrade, or use another file",
                        db->path, version, newest_version(db));
    return true;
}

static int64_t big_endian(const unsigned char *bytes) {
    return (int64_t)bytes[0] << 24 | bytes[1] << 16 | bytes[2] << 8 | bytes[3];
}

bool vod_format_screen(vod_db *db, vod_error *error) {
    sqlite3_file *file = vod_db_file(db);
    static const unsigned char blank[HEADER_BYTES];
    unsigned char header[HEADER_BYTES] = {0};
    file->pMethods->xRead(file, header, sizeof header, 0);
    /* A new file, or one that cannot be read: the first statement will tell. */
    if (memcmp(header, blank, sizeof header) == 0)
        return true;
    static const char magic[] = "SQLite format 3";
    if (memcmp(header, magic, sizeof magic) != 0)
        return refuse_foreign(db, error);
    return accept(db, big_endian(header + APPLICATION_ID_AT), big_endian(header + USER_VERSION_AT),
                  error);
}

static bool ask(vod_db *db, const char *sql, int64_t *value, vod_error *error) {
    return vod_db_integer(db, vod_db_prepare(db, sql, error), value, error);
}

/* An empty file has version 0. */
static bool read_version(vod_db *db, int64_t *version, vod_error *error) {
    int64_t application = 0, objects = 0;
    if (!ask(db, "SELECT count(*) FROM sqlite_master", &objects, error) ||
        !ask(db, "PRAGMA application_id", &application, error) ||
        !ask(db, "PRAGMA user_version", version, error))
        return false;
    return (objects == 0 && application == 0 && *version == 0) ||
           accept(db, application, *version, error);
}

bool vod_format_check(vod_db *db, bool *current, vod_error *error) {
    int64_t version = 0;
    const bool ok = read_version(db, &version, error);
    *current = version == newest_version(db);
    return ok;
}

bool vod_format_stamp(vod_db *db, vod_error *error) {
    char sql[96];
    snprintf(sql, sizeof sql, "PRAGMA application_id = %d; PRAGMA user_version = %" PRId64,
             APPLICATION_ID, newest_version(db));
    return vod_db_execute(db, sql, error);
}

/* The lock is exclusive from the start. Otherwise each spill of the page cache would wait for
 * readers anew, and one idle reader could hold up a large run for hours. The version is read under
 * the lock, since another process may have created or upgraded the file meanwhile. */
bool vod_db_begin_writing(vod_db *db, vod_error *error) {
    int64_t version = 0;
    if (!vod_db_begin(db, "BEGIN EXCLUSIVE", error) || !read_version(db, &version, error))
        return false;
    if (version == newest_version(db))
        return true;
    /* Stamped first, so that no crash can leave a file that looks foreign. */
    bool ok = vod_format_stamp(db, error);
    for (const vod_asset *step = db->migrations + version; ok && step->name; step++)
        ok = vod_db_execute(db, step->text, error);
    return ok;
}
