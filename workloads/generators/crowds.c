#include "workloads/generators/crowds.h"

#include "model/support/memory.h"
#include "model/support/names.h"

#include <string.h>

static const vod_param fields[] = {
    {"at", VOD_PARAM_DURATION, NULL, "when the crowd begins to arrive"},
    {"peers", VOD_PARAM_INTEGER, NULL, "its size", .min = 1, .max = 1e9},
    {"half-life", VOD_PARAM_DURATION, "5m", "by when half of it has arrived", .max = 1e8},
    {"video", VOD_PARAM_TEXT, NULL, "what it watches"},
    {0}};

static bool describe(const vod_params *params, const vod_catalog *library, vod_crowd *crowd,
                     vod_error *error) {
    if (!vod_params_given(params, "at") || !vod_params_given(params, "peers"))
        return vod_misuse(
            error, "write at=TIME:peers=N[:half-life=TIME][:video=ID], as in at=20h:peers=10000");
    const char *id = vod_params_text(params, "video");
    *crowd = (vod_crowd){.at = vod_params_time(params, "at"),
                         .half_life = vod_params_time(params, "half-life"),
                         .peers = (uint32_t)vod_params_integer(params, "peers"),
                         .video = id ? vod_names_find(library->names, id, strlen(id)) : VOD_NONE};
    return !id || crowd->video != VOD_NONE ||
           vod_misuse(error, "the catalogue has no video '%s'; leave video out for a premiere", id);
}

bool vod_crowd_parse(const char *text, const vod_catalog *library, vod_crowd *crowd,
                     vod_error *error) {
    char *copy = vod_strdup(text, error);
    vod_params *params = vod_params_create((const vod_param *const[]){fields, NULL}, error);
    const bool ok = copy && params &&
                    vod_params_set_fields(params, strchr(copy, '=') ? copy : NULL, error) &&
                    describe(params, library, crowd, error);
    vod_params_free(params);
    free(copy);
    return ok || vod_fail_in(error, "flash-crowd %s: ", text);
}
