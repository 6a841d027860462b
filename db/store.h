/* Writes a run. */
#ifndef VODEMU_DB_STORE_H
#define VODEMU_DB_STORE_H

#include "db/database.h"

/* vod_db_store inside the caller's transaction. */
bool vod_db_insert(vod_db *db, const vod_run *run, int64_t *id, vod_error *error);

/* vod_db_store for several runs: all of them, or on failure none. */
bool vod_db_store_all(vod_db *db, vod_run *runs, size_t count, vod_error *error);

#endif
