#include "model/support/arena.h"

#include <stdint.h>

/* Stands before each array, and is aligned as malloc's results are. */
typedef struct vod_arena_block {
    _Alignas(max_align_t) size_t index;
} block;

static size_t block_bytes(size_t count, size_t item_bytes) {
    return count < (SIZE_MAX - sizeof(block)) / item_bytes ? sizeof(block) + count * item_bytes
                                                           : SIZE_MAX;
}

void *vod_arena_alloc(vod_arena *arena, size_t count, size_t item_bytes, vod_error *error) {
    // NOLINTNEXTLINE(bugprone-sizeof-expression): an array of pointers
    const bool listed = VOD_RESERVE(arena->blocks, arena->room, arena->count + 1, error);
    block *fresh = listed ? vod_alloc(1, block_bytes(count, item_bytes), error) : NULL;
    if (!fresh) {
        arena->failed = true;
        return NULL;
    }
    fresh->index = arena->count;
    arena->blocks[arena->count++] = fresh;
    return fresh + 1;
}

void *vod_arena_grow(vod_arena *arena, void *items, size_t *room, size_t needed, size_t item_bytes,
                     vod_error *error) {
    items = items ? items : vod_arena_alloc(arena, 0, item_bytes, error);
    if (!items)
        return NULL;
    size_t bytes = block_bytes(*room, item_bytes);
    block *grown = vod_grow((block *)items - 1, &bytes, block_bytes(needed, item_bytes), 1, error);
    arena->blocks[grown->index] = grown;
    *room = (bytes - sizeof(block)) / item_bytes;
    return grown + 1;
}

void vod_arena_free(vod_arena *arena) {
    for (size_t i = 0; i < arena->count; i++)
        free(arena->blocks[i]);
    free(arena->blocks);
    *arena = (vod_arena){0};
}
