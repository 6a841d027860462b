/* What a run measured. The emulator fills these, the database keeps them, reports draw them. */
#ifndef VODEMU_MODEL_RESULTS_H
#define VODEMU_MODEL_RESULTS_H

#include "notes.h"

#include <stdint.h>

VOD_BEGIN_C

/* The time after the warm-up. Names ending in _seconds are stream-seconds, but for the first. */
typedef struct {
    double measured_seconds;
    uint64_t requests, hits;
    double demand_seconds, cache_seconds, server_seconds, fill_seconds;
    double demand_bytes, server_bytes, fill_bytes;
    double peak_server_load; /* streams, instantaneous */
    double p95_total_load;   /* streams, nearest rank over buckets */
} vod_summary;

/* Loads are mean streams over the bucket; only the last one may be shorter than the interval. */
typedef struct {
    double start_seconds, length_seconds;
    double demand, cache_load, server_load, fill_load, peak_server_load;
} vod_bucket;

/* A video that is stored when the run ends. */
typedef struct {
    char *video;
    uint32_t rank; /* 1 is the most requested over the whole run */
    uint64_t requests;
    double copies;
} vod_video_result;

typedef struct {
    char *cache;
    double served_seconds, fill_seconds; /* after the warm-up */
    double stored_bytes;                 /* when the run ends */
} vod_cache_result;

/* One policy in one replication. Owns everything it points to. */
typedef struct {
    char *policy; /* as typed */
    uint64_t seed;
    bool sees_future;
    vod_summary summary;
    vod_bucket *buckets;
    size_t bucket_count;
    vod_video_result *videos; /* by rank */
    size_t video_count;
    vod_cache_result *caches;
    size_t cache_count;
    vod_notes notes;
} vod_result;

typedef struct {
    char *name, *value;
} vod_setting;

/* In order; a name may repeat. Start with {0}. */
typedef struct {
    vod_setting *items;
    size_t count, room;
} vod_settings;

typedef enum { VOD_RUN_RUNNING, VOD_RUN_COMPLETE, VOD_RUN_INTERRUPTED } vod_run_status;

/* Every policy and replication of one scenario. Start with {0}; owns everything it points to. */
typedef struct {
    int64_t id; /* in its database; 0 until stored */
    vod_run_status status;
    char *label;          /* may be empty */
    char *version;        /* of the program */
    char *started_at;     /* ISO 8601, UTC */
    char *input_checksum; /* of the input files; empty when there are none */
    char *fingerprint;    /* equal for runs that must give equal results */
    double wall_seconds;
    double warmup_seconds, interval_seconds;
    double origin_unix_seconds; /* the real time of time zero; NaN when there is none */
    vod_settings parameters;    /* every option that bears on the results, defaults resolved */
    vod_settings varied;        /* this run's point in a sweep */
    vod_notes notes;
    /* Policy p of replication r is results[r * policy_count + p]. */
    vod_result *results;
    size_t policy_count, replication_count;
} vod_run;

VOD_API bool vod_settings_add(vod_settings *settings, const char *name, const char *value,
                              vod_error *error);
/* The first value under this name, or NULL. */
VOD_API const char *vod_settings_find(const vod_settings *settings, const char *name);
VOD_API void vod_settings_free(vod_settings *settings);

/* "running", "complete" or "interrupted". */
VOD_API const char *vod_run_status_name(vod_run_status status);

/* These release the contents and leave the struct zeroed. */
VOD_API void vod_result_free(vod_result *result);
VOD_API void vod_run_free(vod_run *run);

VOD_END_C
#endif
