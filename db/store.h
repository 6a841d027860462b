/* Writes a run. */
#ifndef VODEMU_DB_STORE_H
#define VODEMU_DB_STORE_H

#include "db/database.h"

/* vod_db_store inside the caller's transaction. */
bool vod_db_insert(vod_db *db, const vod_run *run, int64_t *id, vod_error *error);

#endif
