/* Named, checked settings: the program's options, scenario keys and policy parameters alike. */
#ifndef VODEMU_MODEL_PARAMS_H
#define VODEMU_MODEL_PARAMS_H

#include "request.h"

VOD_BEGIN_C

typedef enum {
    VOD_PARAM_TEXT,
    VOD_PARAM_FILE,     /* a path that is read */
    VOD_PARAM_FLAG,     /* true or false */
    VOD_PARAM_CHOICE,   /* one of `choices` */
    VOD_PARAM_INTEGER,  /* from min to max */
    VOD_PARAM_NUMBER,   /* from min to max */
    VOD_PARAM_DURATION, /* 90, 15m, 2h, 7d; from min to max seconds */
    VOD_PARAM_BITRATE,  /* 5Mbit/s; from min to max bits a second */
    VOD_PARAM_AMOUNT,   /* 100 videos, 2% of the catalogue, or 2TB */
    VOD_PARAM_OUTPUT    /* a path that is written to */
} vod_param_type;

/* One row of a table of settings. A row without a name ends the table. */
typedef struct {
    const char *name;
    vod_param_type type;
    const char *fallback; /* the default as a user would type it, or NULL */
    const char *help;
    double min, max;     /* both 0: any value from 0 up */
    const char *choices; /* "live|history"; for other types, an optional word for the value */
    bool repeats;        /* each use adds a value instead of replacing the last */
} vod_param;

typedef struct vod_params vod_params;

/* `tables` ends with NULL. Its rows must outlive the result. Of two rows with one name, the first
 * counts. */
VOD_API vod_params *vod_params_create(const vod_param *const *tables, vod_error *error);
VOD_API vod_params *vod_params_copy(const vod_params *params, vod_error *error);
VOD_API void vod_params_free(vod_params *params);

/* Checks and keeps a value. An unknown name is refused with the nearest known one. */
VOD_API bool vod_params_set(vod_params *params, const char *name, const char *text,
                            vod_error *error);
/* Sets each of `NAME=VALUE:NAME=VALUE`, taking `text` apart. NULL sets none. */
VOD_API bool vod_params_set_fields(vod_params *params, char *text, vod_error *error);
/* Returns a setting to its default. */
VOD_API void vod_params_unset(vod_params *params, const char *name);

/* The rows in order, then NULL. */
VOD_API const vod_param *vod_params_row(const vod_params *params, size_t index);
VOD_API const vod_param *vod_params_find(const vod_params *params, const char *name);

/* How many values were set; the default does not count. */
VOD_API size_t vod_params_given(const vod_params *params, const char *name);
VOD_API const char *vod_params_item(const vod_params *params, const char *name, size_t index);

/* The last value set, else the default, else NULL, 0 or false. */
VOD_API const char *vod_params_text(const vod_params *params, const char *name);
VOD_API double vod_params_number(const vod_params *params, const char *name);
VOD_API int64_t vod_params_integer(const vod_params *params, const char *name);
VOD_API vod_time vod_params_time(const vod_params *params, const char *name);
VOD_API bool vod_params_flag(const vod_params *params, const char *name);
VOD_API bool vod_params_is(const vod_params *params, const char *name, const char *text);

VOD_END_C
#endif
