/* A run with something in every field, and what the database's tests ask of a file. */
#ifndef VODEMU_TESTS_DB_SAMPLE_H
#define VODEMU_TESTS_DB_SAMPLE_H

#include "db/connection.h"
#include "tests/support/check.h"

/* Two policies in two replications, each with `rows` buckets, videos and caches. format-1.sql holds
 * sample_run("first", 2), so the figures here must stay as they are. */
vod_run sample_run(const char *label, size_t rows);
/* What format 2 adds, for a result with two rows. */
void add_sample_figures(vod_result *result);
void store_sample(vod_db *db, const char *label, size_t rows);
/* Run `id` must be that sample, to the last bit. */
void require_sample(vod_db *db, int64_t id, const char *label, size_t rows);

/* A path with no file, and no journal. */
test_path fresh_path(const char *name);
vod_db *must_open(const char *path, vod_db_mode mode);
size_t run_count(vod_db *db);

/* These go round the library. The second gives the first cell. */
void raw_execute(const char *path, const char *sql);
int64_t raw_integer(const char *path, const char *sql);
/* Terminated; the caller frees it. */
char *file_bytes(const char *path, size_t *length);

#endif
