/* Errors. A function that can fail takes a vod_error last and returns false or NULL. */
#ifndef VODEMU_MODEL_ERROR_H
#define VODEMU_MODEL_ERROR_H

#include "api.h"

#include <stdbool.h>

VOD_BEGIN_C

/* The values are the program's exit statuses. */
typedef enum { VOD_OK = 0, VOD_FAILED = 1, VOD_USAGE = 2, VOD_INTERRUPTED = 130 } vod_status;

typedef struct {
    vod_status status;
    char message[2048]; /* where, the cause, and what to do; no final newline */
} vod_error;

VOD_API vod_error *vod_error_set(vod_error *error, vod_status status, const char *format, ...)
    VOD_PRINTF(3, 4);

/* Puts context before the message, as in "trace.csv:12: ". */
VOD_API vod_error *vod_error_prefix(vod_error *error, const char *format, ...) VOD_PRINTF(2, 3);

/* Static analysers do not look into variadic functions; this shows them the false. */
static inline bool vod_failure(const vod_error *error) {
    (void)error;
    return false;
}

/* Each records an error and is false: `return vod_fail(error, "...", ...);`. */
#define vod_fail(error, ...) vod_failure(vod_error_set(error, VOD_FAILED, __VA_ARGS__))
#define vod_misuse(error, ...) vod_failure(vod_error_set(error, VOD_USAGE, __VA_ARGS__))
#define vod_fail_in(error, ...) vod_failure(vod_error_prefix(error, __VA_ARGS__))
#define vod_interrupted(error) vod_failure(vod_error_set(error, VOD_INTERRUPTED, "interrupted"))
#define vod_no_memory(error) vod_fail(error, "out of memory; try a smaller system or fewer threads")

VOD_END_C
#endif
