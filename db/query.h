/* Runs a user's SQL, which can read the database and do nothing else. */
#ifndef VODEMU_DB_QUERY_H
#define VODEMU_DB_QUERY_H

#include "db/database.h"
#include "model/support/asset.h"

/* The files of db/queries. */
extern const vod_asset vod_db_queries[];

typedef struct {
    enum { VOD_CELL_NULL, VOD_CELL_INTEGER, VOD_CELL_NUMBER, VOD_CELL_TEXT } type;
    union {
        int64_t integer;
        double number;
        size_t text_at; /* in the batch's `text`; a blob is its hexadecimal digits */
    };
} vod_cell;

/* Valid until the next fetch. */
typedef struct {
    const vod_cell *cells; /* row by row */
    size_t row_count;
    const char *text;
    bool last;
} vod_batch;

typedef struct vod_query vod_query;

/* `sql` is one statement, in which :run stands for `run_id`. That may be VOD_DB_LATEST. Besides
 * SQLite's functions it has the aggregate ci95(x). Close the query before the database. */
vod_query *vod_query_open(vod_db *db, const char *sql, int64_t run_id, vod_error *error);
/* A row for each view: its name, and its columns as one text. */
vod_query *vod_query_views(vod_db *db, vod_error *error);
void vod_query_close(vod_query *query);

size_t vod_query_columns(const vod_query *query);
const char *vod_query_column(const vod_query *query, size_t index);

/* A query keeps writers out until its last batch is fetched. Batches are large, so that all but
 * huge results are free of the lock before a slow reader, such as a pager, sees the first row. */
bool vod_query_fetch(vod_query *query, vod_batch *batch, vod_error *error);

#endif
