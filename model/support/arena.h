/* Arrays that are freed together, and whose allocation is checked once for all. */
#ifndef VODEMU_MODEL_SUPPORT_ARENA_H
#define VODEMU_MODEL_SUPPORT_ARENA_H

#include "model/support/memory.h"

/* Start with {0}. */
typedef struct {
    struct vod_arena_block **blocks;
    size_t count, room;
    bool failed; /* some allocation has, and has set its error */
} vod_arena;

/* As vod_alloc and vod_grow, but what they return belongs to the arena. */
void *vod_arena_alloc(vod_arena *arena, size_t count, size_t item_bytes, vod_error *error);
void *vod_arena_grow(vod_arena *arena, void *items, size_t *room, size_t needed, size_t item_bytes,
                     vod_error *error);
void vod_arena_free(vod_arena *arena);

/* Points `items` at `count` zeroed slots, or at NULL. */
#define VOD_ARENA_NEW(arena, items, count, error)                                                  \
    ((items) = vod_arena_alloc(arena, count, sizeof *(items), error))

/* As VOD_RESERVE. `items` is NULL at first. */
#define VOD_ARENA_RESERVE(arena, items, room, needed, error)                                       \
    ((size_t)(needed) <= (room) ||                                                                 \
     ((items) = vod_arena_grow(arena, items, &(room), needed, sizeof *(items), error),             \
      (size_t)(needed) <= (room)))

#endif
