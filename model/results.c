#include "model/results.h"

#include "model/support/memory.h"

#include <string.h>

bool vod_settings_add(vod_settings *settings, const char *name, const char *value,
                      vod_error *error) {
    const vod_setting setting = {vod_strdup(name, error), vod_strdup(value, error)};
    if (setting.name && setting.value &&
        VOD_RESERVE(settings->items, settings->room, settings->count + 1, error)) {
        settings->items[settings->count++] = setting;
        return true;
    }
    free(setting.name);
    free(setting.value);
    return false;
}

const char *vod_settings_find(const vod_settings *settings, const char *name) {
    for (size_t i = 0; i < settings->count; i++)
        if (strcmp(settings->items[i].name, name) == 0)
            return settings->items[i].value;
    return NULL;
}

void vod_settings_free(vod_settings *settings) {
    for (size_t i = 0; i < settings->count; i++) {
        free(settings->items[i].name);
        free(settings->items[i].value);
    }
    free(settings->items);
    *settings = (vod_settings){0};
}

const char *vod_run_status_name(vod_run_status status) {
    return status == VOD_RUN_COMPLETE  ? "complete"
           : status == VOD_RUN_RUNNING ? "running"
                                       : "interrupted";
}

void vod_result_free(vod_result *result) {
    for (size_t i = 0; i < result->video_count; i++)
        free(result->videos[i].video);
    for (size_t i = 0; i < result->cache_count; i++)
        free(result->caches[i].cache);
    free(result->policy);
    free(result->buckets);
    free(result->videos);
    free(result->caches);
    vod_notes_free(&result->notes);
    *result = (vod_result){0};
}

void vod_run_free(vod_run *run) {
    for (size_t i = 0; run->results && i < run->policy_count * run->replication_count; i++)
        vod_result_free(&run->results[i]);
    free(run->results);
    free(run->label);
    free(run->version);
    free(run->started_at);
    free(run->input_checksum);
    free(run->fingerprint);
    vod_settings_free(&run->parameters);
    vod_settings_free(&run->varied);
    vod_notes_free(&run->notes);
    *run = (vod_run){0};
}
