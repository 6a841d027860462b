/* Checked allocation. Release everything from here with free(). */
#ifndef VODEMU_MODEL_SUPPORT_MEMORY_H
#define VODEMU_MODEL_SUPPORT_MEMORY_H

#include "model/error.h"
#include "model/support/macros.h"

#include <stddef.h>
#include <stdlib.h>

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
