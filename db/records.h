/* How the structs of model/results.h map to columns, for storing and loading alike. */
#ifndef VODEMU_DB_RECORDS_H
#define VODEMU_DB_RECORDS_H

#include "db/connection.h"

/* A row of type VOD_FIELD_END ends a table of these. */
typedef struct {
    enum {
        VOD_FIELD_END,
        VOD_FIELD_TEXT,
        VOD_FIELD_DOUBLE,
        VOD_FIELD_UINT64,
        VOD_FIELD_UINT32,
        VOD_FIELD_SIZE,
        VOD_FIELD_BOOL
    } type;
    size_t offset;
} vod_field;

/* An array that a run or a result owns, and the names of its statements. */
typedef struct {
    const char *insert, *select;
    size_t item_bytes;
    const vod_field *fields;
} vod_record_list;

extern const vod_field vod_run_fields[], vod_result_fields[];
extern const vod_record_list vod_parameter_list, vod_varied_list, vod_note_list,
    vod_result_note_list, vod_bucket_list, vod_video_list, vod_cache_list;

/* Binds from `parameter` on, without copying text, and returns the next parameter. */
int vod_record_bind(sqlite3_stmt *statement, int parameter, const vod_field *fields,
                    const void *record);
/* Reads from `column` on. The record owns its text, also after a failure. */
bool vod_record_read(sqlite3_stmt *statement, int column, const vod_field *fields, void *record,
                     vod_error *error);

/* NULL is bound as empty text. */
void vod_bind_text(sqlite3_stmt *statement, int parameter, const char *text);

/* vod_db_store inside the caller's transaction. */
bool vod_db_insert(vod_db *db, const vod_run *run, int64_t *id, vod_error *error);
/* Adds a stored run's point in a sweep to `varied`. */
bool vod_db_load_varied(vod_db *db, int64_t id, vod_settings *varied, vod_error *error);

#endif
