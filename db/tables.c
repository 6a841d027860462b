#include "db/tables.h"

#include "model/figures.h"

/* A column has the name of its member. */
#define FIELD(type, record, member)                                                                \
    { #member, VOD_FIELD_##type, offsetof(record, member) }
#define TOTAL(type, member)                                                                        \
    { #member, VOD_FIELD_##type, offsetof(vod_result, summary.member) }

static const vod_field run_fields[] = {FIELD(STATUS, vod_run, status),
                                       FIELD(TEXT, vod_run, label),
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

static const vod_field result_fields[] = {FIELD(TEXT, vod_result, policy),
                                          FIELD(UINT64, vod_result, seed),
                                          FIELD(BOOL, vod_result, sees_future),
                                          TOTAL(DOUBLE, measured_seconds),
                                          TOTAL(UINT64, requests),
                                          TOTAL(UINT64, hits),
                                          TOTAL(DOUBLE, demand_seconds),
                                          TOTAL(DOUBLE, cache_seconds),
                                          TOTAL(DOUBLE, server_seconds),
                                          TOTAL(DOUBLE, fill_seconds),
                                          TOTAL(DOUBLE, demand_bytes),
                                          TOTAL(DOUBLE, server_bytes),
                                          TOTAL(DOUBLE, fill_bytes),
                                          TOTAL(DOUBLE, peak_server_load),
                                          TOTAL(DOUBLE, p95_total_load),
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

static const vod_field totals_fields[] = {FIELD(DOUBLE, vod_totals, fetches),
                                          FIELD(DOUBLE, vod_totals, fetch_hits),
                                          FIELD(DOUBLE, vod_totals, overflow_seconds),
                                          FIELD(DOUBLE, vod_totals, parent_seconds),
                                          FIELD(DOUBLE, vod_totals, internal_fill_seconds),
                                          FIELD(DOUBLE, vod_totals, overflow_bytes),
                                          FIELD(DOUBLE, vod_totals, parent_bytes),
                                          FIELD(DOUBLE, vod_totals, internal_fill_bytes),
                                          FIELD(DOUBLE, vod_totals, peak_total_load),
                                          FIELD(DOUBLE, vod_totals, peak_total_gbps),
                                          FIELD(DOUBLE, vod_totals, peak_server_gbps),
                                          FIELD(DOUBLE, vod_totals, p95_total_gbps),
                                          FIELD(DOUBLE, vod_totals, bound_bytes),
                                          {0}};

static const vod_field bucket_figures_fields[] = {
    FIELD(DOUBLE, vod_bucket_figures, demand_gbps),
    FIELD(DOUBLE, vod_bucket_figures, server_gbps),
    FIELD(DOUBLE, vod_bucket_figures, fill_gbps),
    FIELD(DOUBLE, vod_bucket_figures, parent_load),
    FIELD(DOUBLE, vod_bucket_figures, parent_gbps),
    FIELD(DOUBLE, vod_bucket_figures, overflow_load),
    FIELD(DOUBLE, vod_bucket_figures, overflow_gbps),
    FIELD(DOUBLE, vod_bucket_figures, internal_fill_load),
    FIELD(DOUBLE, vod_bucket_figures, internal_fill_gbps),
    FIELD(DOUBLE, vod_bucket_figures, peak_total_load),
    {0}};

static const vod_field cache_figures_fields[] = {
    FIELD(DOUBLE, vod_cache_figures, tier),
    FIELD(DOUBLE, vod_cache_figures, parent),
    FIELD(DOUBLE, vod_cache_figures, capacity_bytes),
    FIELD(DOUBLE, vod_cache_figures, bandwidth_gbps),
    FIELD(DOUBLE, vod_cache_figures, served_bytes),
    FIELD(DOUBLE, vod_cache_figures, peak_gbps),
    FIELD(DOUBLE, vod_cache_figures, overflow_seconds),
    FIELD(DOUBLE, vod_cache_figures, overflow_bytes),
    FIELD(DOUBLE, vod_cache_figures, internal_fill_seconds),
    FIELD(DOUBLE, vod_cache_figures, saturated_seconds),
    {0}};

static const vod_field tier_load_fields[] = {
    FIELD(DOUBLE, vod_tier_load, tier),        FIELD(DOUBLE, vod_tier_load, bucket),
    FIELD(DOUBLE, vod_tier_load, served_load), FIELD(DOUBLE, vod_tier_load, served_gbps),
    FIELD(DOUBLE, vod_tier_load, fill_gbps),   {0}};

static const vod_field saturation_fields[] = {FIELD(DOUBLE, vod_saturation, cache),
                                              FIELD(DOUBLE, vod_saturation, bucket),
                                              FIELD(DOUBLE, vod_saturation, seconds),
                                              {0}};

static const vod_field stretch_fields[] = {
    FIELD(TEXT, vod_held_stretch, video),          FIELD(DOUBLE, vod_held_stretch, rank),
    FIELD(DOUBLE, vod_held_stretch, from_seconds), FIELD(DOUBLE, vod_held_stretch, to_seconds),
    FIELD(DOUBLE, vod_held_stretch, copies),       {0}};

const vod_record_type
    vod_run_record = {"runs", NULL, sizeof(vod_run), run_fields, true},
    vod_parameter_record = {"parameters", "run_id", sizeof(vod_setting), setting_fields},
    vod_varied_record = {"varied", "run_id", sizeof(vod_setting), setting_fields},
    vod_note_record = {"notes", "run_id", sizeof(vod_note), note_fields},
    vod_result_record = {"results", "run_id", sizeof(vod_result), result_fields, true},
    vod_result_note_record = {"result_notes", "result_id", sizeof(vod_note), note_fields},
    vod_bucket_record = {"buckets", "result_id", sizeof(vod_bucket), bucket_fields},
    vod_video_record = {"videos", "result_id", sizeof(vod_video_result), video_fields},
    vod_cache_record = {"caches", "result_id", sizeof(vod_cache_result), cache_fields};

const vod_record_type
    vod_totals_record = {"result_figures", "result_id", sizeof(vod_totals), totals_fields},
    vod_bucket_figures_record = {"bucket_figures", "result_id", sizeof(vod_bucket_figures),
                                 bucket_figures_fields},
    vod_cache_figures_record = {"cache_figures", "result_id", sizeof(vod_cache_figures),
                                cache_figures_fields},
    vod_tier_load_record = {"tier_loads", "result_id", sizeof(vod_tier_load), tier_load_fields},
    vod_saturation_record = {"saturations", "result_id", sizeof(vod_saturation), saturation_fields},
    vod_stretch_record = {"stretches", "result_id", sizeof(vod_held_stretch), stretch_fields};
