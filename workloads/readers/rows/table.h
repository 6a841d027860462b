/* Rows from the bytes of any text format: decodes them, finds the layout, and checks each row's
 * shape. The bytes come from a stream, or are fed in as a log grows. */
#ifndef VODEMU_WORKLOADS_READERS_ROWS_TABLE_H
#define VODEMU_WORKLOADS_READERS_ROWS_TABLE_H

#include "workloads/readers/cells/log_values.h"
#include "workloads/readers/cells/stream.h"
#include "workloads/readers/cells/text.h"
#include "workloads/readers/rows/layout.h"
#include "workloads/workload.h"

/* What was passed over, in one file or in all those of a trace. Start with {0}. */
typedef struct {
    uint64_t title_lines, comments, other_events, bad_rows, legacy_ids;
    uint64_t run_on_rows, first_run_on_line; /* whose quotes enclose what looks like other rows */
    char first_bad_row[512];
} vod_passed_over;

typedef struct {
    const char *name;   /* of the file, for messages */
    vod_stream *stream; /* NULL when it is fed; then the first few rows decide the layout */
    bool laid_out, skips_bad_rows;
    vod_layout layout;
    vod_text text;
    vod_cursor row;
    uint32_t least_cells;
    size_t sample_bytes; /* that the layout is found from */
    vod_passed_over *passed;
    vod_id_room id;
} vod_table;

/* `name`, `options` (which may be NULL) and `passed` must outlive it. */
vod_table *vod_table_create(const char *name, const vod_schema *schema, const vod_params *options,
                            vod_passed_over *passed, vod_error *error);
/* The same over a stream, which it reads until it is laid out or has ended. */
vod_table *vod_table_open(vod_stream *stream, const vod_schema *schema, const vod_params *options,
                          vod_passed_over *passed, vod_error *error);
void vod_table_free(vod_table *table);

/* Adds bytes; none means the end. Take every row before adding more. */
bool vod_table_feed(vod_table *table, const char *bytes, size_t count, vod_error *error);
/* Moves to the next row, if the stream has one or a whole one has been fed. */
bool vod_table_next(vod_table *table, bool *found, vod_error *error);

static inline vod_cell vod_table_cell(const vod_table *table, vod_role role) {
    return vod_cursor_cell(&table->row, table->layout.columns[role].index);
}

/* These read a cell of the row. If it is malformed they fail; call vod_table_reject then. An id is
 * valid until the next is read. An amount (watch, length or size) is negative when unknown. */
bool vod_table_id(vod_table *table, vod_role role, vod_cell *id, vod_error *error);
bool vod_table_amount(const vod_table *table, vod_role role, int64_t *amount, vod_error *error);
/* As vod_read_range. */
bool vod_table_range(const vod_table *table, vod_byte_range *range, vod_error *error);
vod_outcome vod_table_outcome(const vod_table *table);
/* Refuses a peer that `listed` lacks, unless that is NULL. */
bool vod_table_peer(vod_table *table, const vod_topology *listed, vod_peer *peer, vod_error *error);
/* Fails with the cell and its `fault`, unless that is NULL. */
bool vod_table_check(const vod_table *table, vod_role role, const char *fault, vod_error *error);

/* The row is malformed, as `error` says. True if it is to be skipped; else adds file and line. */
bool vod_table_reject(vod_table *table, vod_error *error);
/* Adds file and line to an error that no option skips, and is false. */
bool vod_table_locate(const vod_table *table, vod_error *error);

/* A note on the format and the columns, under `name` unless that is NULL, and any warnings. */
bool vod_table_describe(const vod_table *table, const char *name, vod_notes *notes,
                        vod_error *error);
/* Notes whose names start with `prefix`. */
bool vod_passed_over_describe(const vod_passed_over *passed, const char *prefix, vod_notes *notes,
                              vod_error *error);

/* What to do with a whole file other than a trace. */
typedef struct {
    const vod_schema *schema;
    void *context;
    bool (*take_row)(vod_table *table, void *context, vod_error *error);
    /* Adds notes of its own after the last row; may be NULL. */
    bool (*describe)(const vod_table *table, void *context, vod_notes *notes, vod_error *error);
    bool may_be_empty; /* of rows; it must still have its header */
} vod_table_job;

/* `options` and `inputs` may be NULL. */
bool vod_table_read(const char *path, const vod_table_job *job, const vod_params *options,
                    vod_inputs *inputs, vod_error *error);

/* The note "SUBJECT: COUNT" and any `more`, unless the count is zero. */
typedef struct {
    const char *name;
    uint64_t count;
    const char *subject, *more;
} vod_count_note;

bool vod_note_counts(vod_notes *notes, const vod_count_note *list, vod_error *error);
#define VOD_NOTE_COUNTS(notes, error, ...)                                                         \
    vod_note_counts(notes, (const vod_count_note[]){__VA_ARGS__, {0}}, error)

#endif
