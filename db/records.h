/* Stores and loads the rows of the tables in tables.h. */
#ifndef VODEMU_DB_RECORDS_H
#define VODEMU_DB_RECORDS_H

#include "db/connection.h"
#include "db/tables.h"

/* Inserts the items from `first` up to `end` of the array that `owner` has. */
bool vod_records_insert(vod_db *db, const vod_record_type *type, int64_t owner, const void *items,
                        size_t first, size_t end, vod_error *error);

/* The rows that `owner` has, or for runs the one with this id. A run's or a result's last column is
 * its id. A record owns the text read into it, also after a failure. */
sqlite3_stmt *vod_records_select(vod_db *db, const vod_record_type *type, int64_t owner,
                                 vod_error *error);
bool vod_record_read(sqlite3_stmt *row, const vod_record_type *type, void *record,
                     vod_error *error);
/* All of them, as an array to keep even on failure, which clears *ok. Does nothing unless *ok. */
void *vod_records_load(vod_db *db, const vod_record_type *type, int64_t owner, size_t *count,
                       bool *ok, vod_error *error);

#endif
