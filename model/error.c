#include "model/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

vod_error *vod_error_set(vod_error *error, vod_status status, const char *format, ...) {
    /* Formatted aside, because an argument may be the message being replaced. */
    vod_error fresh = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *error = fresh;
    return error;
}

vod_error *vod_error_prefix(vod_error *error, const char *format, ...) {
    if (error->status == VOD_INTERRUPTED)
        return error;
    char context[sizeof error->message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(context, sizeof context, format, arguments);
    va_end(arguments);
    return vod_error_set(error, error->status, "%s%s", context, error->message);
}
