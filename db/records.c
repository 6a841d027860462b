#include "db/records.h"

#include "model/support/memory.h"

#include <math.h>

#define FIELD(type, record, member)                                                                \
    { VOD_FIELD_##type, offsetof(record, member) }

const vod_field vod_run_fields[] = {FIELD(TEXT, vod_run, label),
                                    FIELD(TEXT, vod_run, version),
                                    FIELD(TEXT, vod_run, started_at),
                                    FIELD(TEXT, vod_run, input_checksum),
                                    FIELD(TEXT, vod_run, fingerprint),
                                    FIELD(DOUBLE, vod_run, wall_seconds),
                                    FIELD(DOUBLE, vod_run, warmup_seconds),
                                    FIELD(DOUBLE, vod_run, interval_seconds),
                                    FIELD(DOUBLE, vod_run, origin_unix_seconds),
                                    FIELD(SIZE, vod_run, policy_count),
                                    FIELD(SIZE, vod_run, replication_count),
                                    {0}};

const vod_field vod_result_fields[] = {FIELD(TEXT, vod_result, policy),
                                       FIELD(UINT64, vod_result, seed),
                                       FIELD(BOOL, vod_result, sees_future),
                                       FIELD(DOUBLE, vod_result, summary.measured_seconds),
                                       FIELD(UINT64, vod_result, summary.requests),
                                       FIELD(UINT64, vod_result, summary.hits),
                                       FIELD(DOUBLE, vod_result, summary.demand_seconds),
                                       FIELD(DOUBLE, vod_result, summary.cache_seconds),
                                       FIELD(DOUBLE, vod_result, summary.server_seconds),
                                       FIELD(DOUBLE, vod_result, summary.fill_seconds),
                                       FIELD(DOUBLE, vod_result, summary.demand_bytes),
                                       FIELD(DOUBLE, vod_result, summary.server_bytes),
                                       FIELD(DOUBLE, vod_result, summary.fill_bytes),
                                       FIELD(DOUBLE, vod_result, summary.peak_server_load),
                                       FIELD(DOUBLE, vod_result, summary.p95_total_load),
                                       {0}};

static const vod_field setting_fields[] = {
    FIELD(TEXT, vod_setting, name), FIELD(TEXT, vod_setting, value), {0}};

static const vod_field note_fields[] = {
    FIELD(TEXT, vod_note, name), FIELD(DOUBLE, vod_note, value), FIELD(TEXT, vod_note, text), {0}};

static const vod_field bucket_fields[] = {
    FIELD(DOUBLE, vod_bucket, start_seconds),    FIELD(DOUBLE, vod_bucket, length_seconds),
    FIELD(DOUBLE, vod_bucket, demand),           FIELD(DOUBLE, vod_bucket, cache_load),
    FIELD(DOUBLE, vod_bucket, server_load),      FIELD(DOUBLE, vod_bucket, fill_load),
    FIELD(DOUBLE, vod_bucket, peak_server_load), {0}};

static const vod_field video_fields[] = {FIELD(TEXT, vod_video_result, video),
                                         FIELD(UINT32, vod_video_result, rank),
                                         FIELD(UINT64, vod_video_result, requests),
                                         FIELD(DOUBLE, vod_video_result, copies),
                                         {0}};

static const vod_field cache_fields[] = {FIELD(TEXT, vod_cache_result, cache),
                                         FIELD(DOUBLE, vod_cache_result, served_seconds),
                                         FIELD(DOUBLE, vod_cache_result, fill_seconds),
                                         FIELD(DOUBLE, vod_cache_result, stored_bytes),
                                         {0}};

#define LIST(table, item, fields)                                                                  \
    { "insert_" table, "select_" table, sizeof(item), fields }

const vod_record_list vod_parameter_list = LIST("parameters", vod_setting, setting_fields);
const vod_record_list vod_varied_list = LIST("varied", vod_setting, setting_fields);
const vod_record_list vod_note_list = LIST("notes", vod_note, note_fields);
const vod_record_list vod_result_note_list = LIST("result_notes", vod_note, note_fields);
const vod_record_list vod_bucket_list = LIST("buckets", vod_bucket, bucket_fields);
const vod_record_list vod_video_list = LIST("videos", vod_video_result, video_fields);
const vod_record_list vod_cache_list = LIST("caches", vod_cache_result, cache_fields);

void vod_bind_text(sqlite3_stmt *statement, int parameter, const char *text) {
    sqlite3_bind_text(statement, parameter, text ? text : "", -1, SQLITE_STATIC);
}

/* Binding copies nothing, so it cannot run out of memory. SQLite binds NaN as NULL. */
int vod_record_bind(sqlite3_stmt *statement, int parameter, const vod_field *fields,
                    const void *record) {
    for (; fields->type != VOD_FIELD_END; fields++, parameter++) {
        const void *value = (const char *)record + fields->offset;
        if (fields->type == VOD_FIELD_TEXT)
            vod_bind_text(statement, parameter, *(char *const *)value);
        else if (fields->type == VOD_FIELD_DOUBLE)
            sqlite3_bind_double(statement, parameter, *(const double *)value);
        else if (fields->type == VOD_FIELD_UINT64)
            sqlite3_bind_int64(statement, parameter, (int64_t)(*(const uint64_t *)value));
        else if (fields->type == VOD_FIELD_UINT32)
            sqlite3_bind_int64(statement, parameter, *(const uint32_t *)value);
        else if (fields->type == VOD_FIELD_SIZE)
            sqlite3_bind_int64(statement, parameter, (int64_t)(*(const size_t *)value));
        else
            sqlite3_bind_int(statement, parameter, *(const bool *)value);
    }
    return parameter;
}

static bool read_text(sqlite3_stmt *statement, int column, char **value, vod_error *error) {
    const bool null = sqlite3_column_type(statement, column) == SQLITE_NULL;
    const char *text = null ? "" : (const char *)sqlite3_column_text(statement, column);
    if (!text)
        return vod_no_memory(error);
    *value = vod_strdup(text, error);
    return *value != NULL;
}

bool vod_record_read(sqlite3_stmt *statement, int column, const vod_field *fields, void *record,
                     vod_error *error) {
    bool ok = true;
    for (; ok && fields->type != VOD_FIELD_END; fields++, column++) {
        void *value = (char *)record + fields->offset;
        if (fields->type == VOD_FIELD_TEXT)
            ok = read_text(statement, column, (char **)value, error);
        else if (fields->type == VOD_FIELD_DOUBLE)
            *(double *)value = sqlite3_column_type(statement, column) == SQLITE_NULL
                                   ? NAN
                                   : sqlite3_column_double(statement, column);
        else if (fields->type == VOD_FIELD_UINT64)
            *(uint64_t *)value = (uint64_t)sqlite3_column_int64(statement, column);
        else if (fields->type == VOD_FIELD_UINT32)
            *(uint32_t *)value = (uint32_t)sqlite3_column_int64(statement, column);
        else if (fields->type == VOD_FIELD_SIZE)
            *(size_t *)value = (size_t)sqlite3_column_int64(statement, column);
        else
            *(bool *)value = sqlite3_column_int64(statement, column) != 0;
    }
    return ok;
}
