#include "model/params.h"

#include "model/support/memory.h"
#include "model/support/suggest.h"
#include "model/support/units.h"

#include <math.h>
#include <string.h>
#include <strings.h>

typedef struct {
    const vod_param *row;
    char **values;
    size_t count, room;
} setting;

struct vod_params {
    setting *settings;
    size_t count, room;
};

static setting *find(const vod_params *params, const char *name) {
    for (size_t i = 0; i < params->count; i++)
        if (strcmp(params->settings[i].row->name, name) == 0)
            return &params->settings[i];
    return NULL;
}

static bool add_row(vod_params *params, const vod_param *row, vod_error *error) {
    if (find(params, row->name))
        return true;
    if (!VOD_RESERVE(params->settings, params->room, params->count + 1, error))
        return false;
    params->settings[params->count++] = (setting){.row = row};
    return true;
}

static void forget_values(setting *entry) {
    while (entry->count > 0)
        free(entry->values[--entry->count]);
}

vod_params *vod_params_create(const vod_param *const *tables, vod_error *error) {
    vod_params *params = vod_alloc(1, sizeof *params, error);
    for (; params && *tables; tables++)
        for (const vod_param *row = *tables; row->name; row++)
            if (!add_row(params, row, error)) {
                vod_params_free(params);
                return NULL;
            }
    return params;
}

vod_params *vod_params_copy(const vod_params *params, vod_error *error) {
    vod_params *copy = vod_alloc(1, sizeof *copy, error);
    bool ok = copy != NULL;
    for (size_t i = 0; ok && i < params->count; i++) {
        const setting *entry = &params->settings[i];
        ok = add_row(copy, entry->row, error);
        for (size_t j = 0; ok && j < entry->count; j++)
            ok = vod_params_set(copy, entry->row->name, entry->values[j], error);
    }
    if (ok)
        return copy;
    vod_params_free(copy);
    return NULL;
}

void vod_params_free(vod_params *params) {
    if (!params)
        return;
    for (size_t i = 0; i < params->count; i++) {
        forget_values(&params->settings[i]);
        free(params->settings[i].values);
    }
    free(params->settings);
    free(params);
}

static bool among(const char *choices, const char *text,
                  int (*compare)(const char *, const char *, size_t)) {
    const size_t length = strlen(text);
    while (choices && *choices) {
        const size_t choice = strcspn(choices, "|");
        if (choice == length && compare(choices, text, length) == 0)
            return true;
        choices += choice + (choices[choice] == '|');
    }
    return false;
}

static bool is_true(const char *text) {
    return among("true|yes|on|1", text, strncasecmp);
}

/* The value of a type that has a range. */
static bool parse_ranged(vod_param_type type, const char *text, double *value) {
    if (type == VOD_PARAM_BITRATE)
        return vod_parse_bitrate(text, value);
    if (type != VOD_PARAM_DURATION)
        return vod_parse_number(text, value) &&
               (type != VOD_PARAM_INTEGER || *value == floor(*value));
    vod_time duration = 0;
    const bool ok = vod_parse_duration(text, &duration);
    *value = vod_seconds(duration);
    return ok;
}

static bool check_ranged(const vod_param *row, const char *text, const char *expected,
                         vod_error *error) {
    double value = 0;
    if (!parse_ranged(row->type, text, &value))
        return vod_misuse(error, "%s: '%s' is not %s", row->name, text, expected);
    const char *unit = row->type == VOD_PARAM_DURATION  ? " s"
                       : row->type == VOD_PARAM_BITRATE ? " bit/s"
                                                        : "";
    /* Beyond 2^53 a double no longer tells whole numbers apart. */
    const double largest = row->type == VOD_PARAM_INTEGER ? 0x1p53 - 1 : INFINITY;
    const double max = fmin(row->max == 0 && row->min >= 0 ? INFINITY : row->max, largest);
    if (value >= row->min && value <= max)
        return true;
    return vod_misuse(error, "%s: %s is out of range; it must be at %s %s%s", row->name, text,
                      value > max ? "most" : "least",
                      vod_format_number(value > max ? max : row->min).text, unit);
}

static bool check(const vod_param *row, const char *text, vod_error *error) {
    vod_amount amount;
    switch (row->type) {
    case VOD_PARAM_TEXT:
        return true;
    case VOD_PARAM_FILE:
    case VOD_PARAM_OUTPUT:
        return *text || vod_misuse(error, "%s: the file name is empty", row->name);
    case VOD_PARAM_FLAG:
        return is_true(text) || among("false|no|off|0", text, strncasecmp) ||
               vod_misuse(error, "%s: '%s' is not true or false", row->name, text);
    case VOD_PARAM_CHOICE:
        return among(row->choices, text, strncmp) ||
               vod_misuse(error, "%s: '%s' is not one of %s", row->name, text,
                          row->choices ? row->choices : "");
    case VOD_PARAM_INTEGER:
        return check_ranged(row, text, "a whole number", error);
    case VOD_PARAM_NUMBER:
        return check_ranged(row, text, "a finite number", error);
    case VOD_PARAM_DURATION:
        return check_ranged(row, text, "a duration such as 90s, 15m, 2h or 7d, up to 100 years",
                            error);
    case VOD_PARAM_BITRATE:
        return check_ranged(row, text, "a bitrate such as 5Mbit/s", error);
    case VOD_PARAM_AMOUNT:
        return vod_parse_amount(text, &amount) ||
               vod_misuse(error,
                          "%s: '%s' is not an amount; give videos (100), a share of the "
                          "catalogue (2%%) or bytes (2TB)",
                          row->name, text);
    }
    return vod_misuse(error, "%s has an unknown type", row->name);
}

static bool refuse_name(const vod_params *params, const char *name, vod_error *error) {
    vod_suggestion nearest = {.typed = name};
    for (size_t i = 0; i < params->count; i++)
        vod_suggest(&nearest, params->settings[i].row->name);
    if (nearest.best)
        return vod_misuse(error, "%s: unknown setting; did you mean '%s'?", name, nearest.best);
    return vod_misuse(error, "%s: unknown setting", name);
}

bool vod_params_set(vod_params *params, const char *name, const char *text, vod_error *error) {
    setting *entry = find(params, name);
    if (!entry)
        return refuse_name(params, name, error);
    if (!check(entry->row, text, error) ||
        !VOD_RESERVE(entry->values, entry->room, entry->count + 1, error))
        return false;
    char *copy = vod_strdup(text, error);
    if (!copy)
        return false;
    if (!entry->row->repeats)
        forget_values(entry);
    entry->values[entry->count++] = copy;
    return true;
}

void vod_params_unset(vod_params *params, const char *name) {
    setting *entry = find(params, name);
    if (entry)
        forget_values(entry);
}

const vod_param *vod_params_row(const vod_params *params, size_t index) {
    return index < params->count ? params->settings[index].row : NULL;
}

const vod_param *vod_params_find(const vod_params *params, const char *name) {
    const setting *entry = find(params, name);
    return entry ? entry->row : NULL;
}

size_t vod_params_given(const vod_params *params, const char *name) {
    const setting *entry = find(params, name);
    return entry ? entry->count : 0;
}

const char *vod_params_item(const vod_params *params, const char *name, size_t index) {
    const setting *entry = find(params, name);
    return entry && index < entry->count ? entry->values[index] : NULL;
}

const char *vod_params_text(const vod_params *params, const char *name) {
    const setting *entry = find(params, name);
    if (!entry)
        return NULL;
    return entry->count ? entry->values[entry->count - 1] : entry->row->fallback;
}

double vod_params_number(const vod_params *params, const char *name) {
    const setting *entry = find(params, name);
    const char *text = vod_params_text(params, name);
    double value = 0;
    return entry && text && parse_ranged(entry->row->type, text, &value) ? value : 0;
}

int64_t vod_params_integer(const vod_params *params, const char *name) {
    return (int64_t)fmax(-0x1p53, fmin(vod_params_number(params, name), 0x1p53));
}

vod_time vod_params_time(const vod_params *params, const char *name) {
    const char *text = vod_params_text(params, name);
    vod_time duration = 0;
    return text && vod_parse_duration(text, &duration) ? duration : 0;
}

bool vod_params_flag(const vod_params *params, const char *name) {
    const char *text = vod_params_text(params, name);
    return text && is_true(text);
}

bool vod_params_is(const vod_params *params, const char *name, const char *text) {
    const char *value = vod_params_text(params, name);
    return value && strcmp(value, text) == 0;
}

/* The colon before the next NAME=. Others are part of a value, as in window=02:00-06:00. */
static char *next_parameter(char *text) {
    for (char *colon = strchr(text, ':'); colon; colon = strchr(colon + 1, ':'))
        if (colon[1 + strcspn(colon + 1, ":=")] == '=')
            return colon;
    return NULL;
}

bool vod_params_set_fields(vod_params *params, char *text, vod_error *error) {
    while (text) {
        char *value = text + strcspn(text, ":=");
        if (*value != '=')
            return vod_misuse(error, "write parameters as NAME=VALUE, not '%s'", text);
        *value++ = '\0';
        char *next = next_parameter(value);
        if (next)
            *next++ = '\0';
        if (vod_params_given(params, text) && !vod_params_find(params, text)->repeats)
            return vod_misuse(error, "%s is given twice", text);
        if (!vod_params_set(params, text, value, error))
            return false;
        text = next;
    }
    return true;
}
