/* Checked allocation. Release everything from here with free(). */
#ifndef VODEMU_MODEL_MEMORY_H
#define VODEMU_MODEL_MEMORY_H

#include "model/error.h"

#include <stddef.h>
#include <stdlib.h>

#define VOD_COUNT(array) (sizeof(array) / sizeof((array)[0]))
#define VOD_MIN(a, b) ((a) < (b) ? (a) : (b))
#define VOD_MAX(a, b) ((a) > (b) ? (a) : (b))

#if defined(__GNUC__)
#define VOD_PREFETCH(address) __builtin_prefetch(address)
#define VOD_ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define VOD_PREFETCH(address) ((void)(address))
#define VOD_ALWAYS_INLINE inline
#endif

/* Zeroed room for `count` items; a count of zero is allowed. NULL means `error` is set. */
void *vod_alloc(size_t count, size_t item_bytes, vod_error *error);
char *vod_strdup(const char *text, vod_error *error);

/* Behind VOD_RESERVE. Returns `items` itself, with `room` unchanged, when it fails. */
void *vod_grow(void *items, size_t *room, size_t needed, size_t item_bytes, vod_error *error);

/* Makes `items`, which has `room` (a size_t) slots, hold at least `needed`; true on success.
 * New slots are not zeroed. The arguments are evaluated more than once. */
#define VOD_RESERVE(items, room, needed, error)                                                    \
    ((size_t)(needed) <= (room) ||                                                                 \
     ((items) = vod_grow(items, &(room), needed, sizeof *(items), error),                          \
      (size_t)(needed) <= (room)))

#endif
