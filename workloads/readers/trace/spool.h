/* Requests kept in the order they came, packed, in memory up to a limit and then in a temporary
 * file that has no name. Once it is written, any number of threads may read it. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_SPOOL_H
#define VODEMU_WORKLOADS_READERS_TRACE_SPOOL_H

#include "model/plays/play.h"
#include "model/support/arena.h"

enum { VOD_BLOCK_ROWS = 1024, VOD_PACKED_WORDS = 6 * VOD_BLOCK_ROWS };

/* Start with {.memory_limit = ...}. */
typedef struct {
    size_t memory_limit, memory_bytes;
    vod_arena arena;
    unsigned char *slab; /* the latest */
    size_t slab_bytes, slab_used;
    struct vod_block *blocks;
    size_t block_count, block_room;
    uint64_t count;
    uint64_t steps_back; /* requests that start before the one ahead of them */
    vod_time last_start;
    bool has_file;
    int descriptor;
    uint64_t file_bytes;
    unsigned char *packed; /* room for one block */
} vod_spool;

/* Leaves it empty, with its limit. */
void vod_spool_free(vod_spool *spool);
bool vod_spool_add(vod_spool *spool, const vod_play *requests, size_t count, vod_error *error);

/* Start with vod_spool_from. It holds nothing to free. */
typedef struct {
    const vod_spool *spool;
    size_t block;
    uint32_t row, start_index; /* within the block */
    uint64_t packed[VOD_PACKED_WORDS];
} vod_spool_cursor;

/* Puts the cursor before the first request of block `first`. */
void vod_spool_from(vod_spool_cursor *cursor, const vod_spool *spool, size_t first);
/* Gives up to `room` requests, all of one block; none means the end. */
bool vod_spool_read(vod_spool_cursor *cursor, vod_play *requests, size_t room, size_t *count,
                    vod_error *error);
/* The start of request `index`, which is below the count. */
bool vod_spool_start_at(const vod_spool *spool, uint64_t index, vod_time *start, vod_error *error);

/* Calls `visit` for each block in turn. It may change the requests that it is given. */
typedef bool vod_spool_visitor(void *context, vod_play *requests, size_t count, vod_error *error);
bool vod_spool_visit(const vod_spool *spool, vod_spool_visitor *visit, void *context,
                     vod_error *error);

#endif
