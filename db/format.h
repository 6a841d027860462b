/* Recognises the file format and brings older files up to date. */
#ifndef VODEMU_DB_FORMAT_H
#define VODEMU_DB_FORMAT_H

#include "db/connection.h"

/* Refuses a foreign or newer file by its first bytes. Call it before any statement: merely reading
 * lets SQLite replay a journal or a write-ahead log into the file. */
bool vod_format_screen(vod_db *db, vod_error *error);

/* Sets *current to whether the file needs no migration; refuses a foreign or newer one. */
bool vod_format_check(vod_db *db, bool *current, vod_error *error);

/* Writes the application id and the newest version into the header, inside a transaction. */
bool vod_format_stamp(vod_db *db, vod_error *error);

/* Starts a transaction with the file to itself, and migrates the file if need be. Whatever the
 * outcome, vod_db_end must follow. */
bool vod_db_begin_writing(vod_db *db, vod_error *error);

#endif
