/* The database, as commands use it. */
#ifndef VODEMU_CLI_OPTIONS_DATABASE_H
#define VODEMU_CLI_OPTIONS_DATABASE_H

#include "db/database.h"
#include "model/params.h"

/* --db and --db-wait. */
extern const vod_param cli_database_options[];

/* Opens the file that those options name. */
vod_db *cli_database_open(const vod_params *options, vod_db_mode mode, vod_error *error);

vod_db_wait cli_database_wait(const vod_params *options);

/* A run's number, or "latest" for VOD_DB_LATEST. */
bool cli_parse_run_id(const char *text, int64_t *id, vod_error *error);

/* Stores the runs and sets their ids. Failing that, it saves them in a new file wherever it can,
 * and fails with a message that says how to merge it. Print the results either way. */
bool cli_store_runs(vod_db *db, const vod_params *options, vod_run *runs, size_t count,
                    vod_error *error);

#endif
