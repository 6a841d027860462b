/* Keeps runs in one SQLite file. A run is stored whole or not at all, and any number of processes
 * may use the file at once. A vod_db is for one thread at a time. */
#ifndef VODEMU_DB_DATABASE_H
#define VODEMU_DB_DATABASE_H

#include "../model/results.h"

VOD_BEGIN_C

typedef struct vod_db vod_db;

typedef enum {
    VOD_DB_READ, /* the file must exist; one in an older format is read through a private copy */
    VOD_DB_WRITE /* creates or upgrades the file, and proves at once that it can be written */
} vod_db_mode;

#define VOD_DB_WAIT_SECONDS 30

/* What to do while another program has the file locked. */
typedef struct {
    double seconds; /* before giving up */
    /* May be NULL. Called once in each wait that lasts long enough to notice. */
    void (*notify)(void *context, const char *path, double seconds);
    void *context;
} vod_db_wait;

/* `path` is always a file's name, even ":memory:" or "file:...". Another program's file, or a later
 * release's, is refused untouched. A lock is waited for up to VOD_DB_WAIT_SECONDS. */
VOD_API vod_db *vod_db_open(const char *path, vod_db_mode mode, vod_error *error);
VOD_API vod_db *vod_db_open_waiting(const char *path, vod_db_mode mode, vod_db_wait wait,
                                    vod_error *error);
/* NULL is allowed. */
VOD_API void vod_db_close(vod_db *db);

/* Appends the run and sets run->id. */
VOD_API bool vod_db_store(vod_db *db, vod_run *run, vod_error *error);

/* The ids of all runs, oldest first. Release *ids with free(). */
VOD_API bool vod_db_list(vod_db *db, int64_t **ids, size_t *count, vod_error *error);

/* An id that stands for the run stored last. */
#define VOD_DB_LATEST 0

/* These overwrite `run`, and leave it zeroed on failure. The second is quick, since it leaves out
 * the results' buckets, videos and caches. */
VOD_API bool vod_db_load(vod_db *db, int64_t id, vod_run *run, vod_error *error);
VOD_API bool vod_db_load_summary(vod_db *db, int64_t id, vod_run *run, vod_error *error);

/* Sets *id to a complete run with the fingerprint, label and sweep point of `run`, or to 0. */
VOD_API bool vod_db_find_complete(vod_db *db, const vod_run *run, int64_t *id, vod_error *error);

typedef struct {
    size_t added, present;
} vod_merge_counts;

/* Appends the runs of the files in `paths` that `db` does not have yet: all of them, or on failure
 * none. They get new ids. */
VOD_API bool vod_db_merge(vod_db *db, const char *const *paths, size_t path_count,
                          vod_merge_counts *counts, vod_error *error);

VOD_END_C
#endif
