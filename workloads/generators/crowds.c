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

static bool refuse_form(vod_error *error) {
    return vod_misuse(error, "write at=TIME:peers=N[:half-life=TIME][:video=ID], as in "
                             "at=20h:peers=10000");
}

/* A colon ends a field only if a `name=` follows it, since video ids may hold colons. */
static char *field_end(char *value) {
    char *colon = strchr(value, ':');
    while (colon && colon[1 + strcspn(colon + 1, ":=")] != '=')
        colon = strchr(colon + 1, ':');
    return colon;
}

static bool read_fields(char *text, vod_params *params, vod_error *error) {
    while (text) {
        char *value = strchr(text, '=');
        if (!value)
            return refuse_form(error);
        *value++ = '\0';
        char *next = field_end(value);
        if (next)
            *next++ = '\0';
        if (vod_params_given(params, text))
            return vod_misuse(error, "%s is given twice; repeat --flash-crowd for another", text);
        if (!vod_params_set(params, text, value, error))
            return false;
        text = next;
    }
    return (vod_params_given(params, "at") && vod_params_given(params, "peers")) ||
           refuse_form(error);
}

static bool describe(const vod_params *params, const vod_catalog *library, vod_crowd *crowd,
                     vod_error *error) {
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
    const bool ok = copy && params && read_fields(copy, params, error) &&
                    describe(params, library, crowd, error);
    vod_params_free(params);
    free(copy);
    return ok || vod_fail_in(error, "flash-crowd %s: ", text);
}
