/* Opening a database, beyond the ways that database.h offers. */
#ifndef VODEMU_DB_OPEN_H
#define VODEMU_DB_OPEN_H

#include "db/database.h"
#include "model/support/asset.h"

/* The files of db/migrations, in order. */
extern const vod_asset vod_db_migrations[];

/* vod_db_open_waiting, for the format that `migrations` lead to. */
vod_db *vod_db_open_format(const char *path, vod_db_mode mode, vod_db_wait wait,
                           const vod_asset *migrations, vod_error *error);

/* A database without runs or a file, to ask about the format itself. */
vod_db *vod_db_open_empty(vod_error *error);

#endif
