/* How the structs of model/results.h and model/figures.h map to the rows of tables. */
#ifndef VODEMU_DB_TABLES_H
#define VODEMU_DB_TABLES_H

#include <stdbool.h>
#include <stddef.h>

/* A row without a column ends a table of these. */
typedef struct {
    const char *column;
    enum {
        VOD_FIELD_TEXT,
        VOD_FIELD_DOUBLE,
        VOD_FIELD_UINT64,
        VOD_FIELD_UINT32,
        VOD_FIELD_SIZE,
        VOD_FIELD_BOOL,
        VOD_FIELD_STATUS
    } type;
    size_t offset;
} vod_field;

typedef struct {
    const char *table;
    const char *owner; /* the column of the owner's id, beside `position`; NULL for runs */
    size_t bytes;
    const vod_field *fields;
    bool has_id;
} vod_record_type;

extern const vod_record_type vod_run_record, vod_result_record, vod_parameter_record,
    vod_varied_record, vod_note_record, vod_result_note_record, vod_bucket_record, vod_video_record,
    vod_cache_record;
extern const vod_record_type vod_totals_record, vod_bucket_figures_record, vod_cache_figures_record,
    vod_tier_load_record, vod_saturation_record, vod_stretch_record;

#endif
