/* A block holds each run's start once, then four columns, each as one word if it is the same in all
 * rows, then the videos. A video's top bit says that the next start applies from this request on.
 */
#include "workloads/readers/trace/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { SMALLEST_SLAB = 1 << 16, LARGEST_SLAB = 1 << 25 };
enum { WATCHES, PEERS, OFFSETS, TAGS, COLUMNS };

typedef struct vod_block {
    uint64_t *words; /* NULL when it is in the file */
    uint64_t offset;
    uint32_t count, starts;
    uint32_t words_in[COLUMNS]; /* 1, or `count` */
} block;

static size_t block_bytes(const block *one) {
    size_t words = one->starts;
    for (int column = 0; column < COLUMNS; column++)
        words += one->words_in[column];
    return sizeof(uint64_t) * words + sizeof(uint32_t) * one->count;
}

void vod_spool_free(vod_spool *spool) {
    vod_arena_free(&spool->arena);
    if (spool->has_file)
        close(spool->descriptor);
    *spool = (vod_spool){.memory_limit = spool->memory_limit};
}

/* /tmp is often memory itself. */
static const char *temporary_folder(void) {
    const char *folder = getenv("TMPDIR");
    return folder && *folder ? folder : access("/var/tmp", W_OK) == 0 ? "/var/tmp" : "/tmp";
}

static bool fail_in_file(const char *verb, vod_error *error) {
    const int cause = errno;
    return vod_fail(error,
                    "cannot %s the temporary file in %s that holds this large trace: %s; set "
                    "TMPDIR to a folder with room",
                    verb, temporary_folder(), strerror(cause));
}

static bool open_file(vod_spool *spool, vod_error *error) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/vodemu-XXXXXX", temporary_folder());
    spool->descriptor = mkostemp(path, O_CLOEXEC);
    spool->has_file = spool->descriptor >= 0;
    return (spool->has_file && unlink(path) == 0) || fail_in_file("create", error);
}

/* Between `packed` and the block's place in the file. */
static bool move_block(int descriptor, const block *one, char *packed, bool writes,
                       vod_error *error) {
    for (size_t done = 0, bytes = block_bytes(one); done < bytes;) {
        const off_t at = (off_t)(one->offset + done);
        errno = EIO; /* for a file that ends early */
        const ssize_t moved = writes ? pwrite(descriptor, packed + done, bytes - done, at)
                                     : pread(descriptor, packed + done, bytes - done, at);
        if (moved <= 0 && errno != EINTR)
            return fail_in_file(writes ? "write" : "read", error);
        done += moved > 0 ? (size_t)moved : 0;
    }
    return true;
}

static bool write_block(vod_spool *spool, block *one, vod_error *error) {
    one->offset = spool->file_bytes;
    spool->file_bytes += block_bytes(one);
    return (spool->has_file || open_file(spool, error)) &&
           move_block(spool->descriptor, one, (char *)spool->packed, true, error);
}

/* Large slabs get huge pages, where an allocation a block would spend its time in page faults. */
static bool keep_block(vod_spool *spool, block *one, vod_error *error) {
    const size_t bytes = (block_bytes(one) + 7) / 8 * 8;
    if (spool->slab_used + bytes > spool->slab_bytes) {
        spool->slab_bytes = VOD_MIN(VOD_MAX(8 * spool->slab_bytes, SMALLEST_SLAB), LARGEST_SLAB);
        spool->slab_used = 0;
        if (!VOD_ARENA_NEW(&spool->arena, spool->slab, spool->slab_bytes, error))
            return false;
    }
    one->words = memcpy(spool->slab + spool->slab_used, spool->packed, block_bytes(one));
    spool->slab_used += bytes;
    spool->memory_bytes += bytes;
    return true;
}

static inline uint64_t word_of(const vod_play *request, int column) {
    return column == WATCHES   ? (uint64_t)request->watch
           : column == PEERS   ? request->peer
           : column == OFFSETS ? (uint64_t)request->offset
                               : request->piece | (uint64_t)request->continues << 32 |
                                     (uint64_t)request->observed_hit << 33;
}

static block pack(vod_spool *spool, const vod_play *requests, uint32_t count) {
    uint64_t *words = (void *)spool->packed;
    uint32_t videos[VOD_BLOCK_ROWS];
    const vod_play first = requests[0];
    vod_time previous = first.start;
    uint64_t differ[COLUMNS] = {0};
    uint32_t run = 0, steps_back = spool->count > 0 && first.start < spool->last_start;
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t changed = requests[i].start != previous;
        steps_back += requests[i].start < previous;
        previous = requests[i].start;
        run += changed;
        words[run] = (uint64_t)previous;
        videos[i] = requests[i].video | changed << 31;
        differ[WATCHES] |= (uint64_t)(requests[i].watch ^ first.watch);
        differ[PEERS] |= requests[i].peer ^ first.peer;
        /* These are kept in full unless they are all zero, as in most traces. */
        differ[OFFSETS] |= (uint64_t)requests[i].offset;
        differ[TAGS] |= requests[i].piece | requests[i].continues | requests[i].observed_hit;
    }
    spool->steps_back += steps_back;
    spool->last_start = previous;
    block one = {.count = count, .starts = run + 1};
    words += one.starts;
    for (int column = 0; column < COLUMNS; column++) {
        one.words_in[column] = differ[column] ? count : 1;
        for (uint32_t i = 0; i < one.words_in[column]; i++)
            *words++ = word_of(&requests[i], column);
    }
    memcpy(words, videos, count * sizeof *videos);
    return one;
}

bool vod_spool_add(vod_spool *spool, const vod_play *requests, size_t count, vod_error *error) {
    if (!spool->packed && !(spool->packed = vod_arena_alloc(&spool->arena, VOD_PACKED_WORDS,
                                                            sizeof(uint64_t), error)))
        return false;
    for (size_t done = 0; done < count; done += VOD_BLOCK_ROWS) {
        if (!VOD_ARENA_RESERVE(&spool->arena, spool->blocks, spool->block_room,
                               spool->block_count + 1, error))
            return false;
        block one = pack(spool, requests + done, (uint32_t)VOD_MIN(count - done, VOD_BLOCK_ROWS));
        const bool fits = spool->memory_bytes + block_bytes(&one) <= spool->memory_limit;
        if (!(fits ? keep_block : write_block)(spool, &one, error))
            return false;
        spool->blocks[spool->block_count++] = one;
        spool->count += one.count;
    }
    return true;
}

void vod_spool_from(vod_spool_cursor *cursor, const vod_spool *spool, size_t first) {
    cursor->spool = spool;
    cursor->block = first;
    cursor->row = cursor->start_index = 0;
}

bool vod_spool_read(vod_spool_cursor *cursor, vod_play *requests, size_t room, size_t *count,
                    vod_error *error) {
    *count = 0;
    if (cursor->block >= cursor->spool->block_count)
        return true;
    const block *one = &cursor->spool->blocks[cursor->block];
    if (!one->words && cursor->row == 0 &&
        !move_block(cursor->spool->descriptor, one, (char *)cursor->packed, false, error))
        return false;
    const uint64_t *starts = one->words ? one->words : cursor->packed;
    const uint64_t *columns[COLUMNS + 1] = {starts + one->starts};
    size_t masks[COLUMNS];
    for (int column = 0; column < COLUMNS; column++) {
        columns[column + 1] = columns[column] + one->words_in[column];
        masks[column] = one->words_in[column] > 1 ? SIZE_MAX : 0;
    }
    const char *videos = (const char *)columns[COLUMNS];
    const size_t first = cursor->row, end = first + VOD_MIN(room, one->count - first);
    uint32_t run = cursor->start_index;
    for (size_t row = first; row < end; row++) {
        uint32_t video = 0;
        memcpy(&video, videos + row * sizeof video, sizeof video);
        run += video >> 31;
        requests[row - first] =
            (vod_play){.start = (vod_time)starts[run],
                       .watch = (vod_time)columns[WATCHES][row & masks[WATCHES]],
                       .peer = columns[PEERS][row & masks[PEERS]],
                       .video = video & INT32_MAX};
    }
    /* Most traces have neither offsets nor pieces. */
    const bool more = masks[OFFSETS] || masks[TAGS] || *columns[OFFSETS] || *columns[TAGS];
    for (size_t row = first; more && row < end; row++) {
        const uint64_t tag = columns[TAGS][row & masks[TAGS]];
        vod_play *request = &requests[row - first];
        request->offset = (vod_time)columns[OFFSETS][row & masks[OFFSETS]];
        request->piece = (uint32_t)tag;
        request->continues = tag >> 32 & 1;
        request->observed_hit = tag >> 33;
    }
    *count = end - first;
    cursor->row = (uint32_t)end;
    cursor->start_index = run;
    if (end == one->count)
        vod_spool_from(cursor, cursor->spool, cursor->block + 1);
    return true;
}

bool vod_spool_start_at(const vod_spool *spool, uint64_t index, vod_time *start, vod_error *error) {
    size_t first = 0, count = 0;
    for (; index >= spool->blocks[first].count; first++)
        index -= spool->blocks[first].count;
    vod_spool_cursor cursor;
    vod_play requests[VOD_BLOCK_ROWS];
    vod_spool_from(&cursor, spool, first);
    const bool ok = vod_spool_read(&cursor, requests, VOD_BLOCK_ROWS, &count, error);
    *start = ok ? requests[index].start : 0;
    return ok;
}

bool vod_spool_visit(const vod_spool *spool, vod_spool_visitor *visit, void *context,
                     vod_error *error) {
    vod_spool_cursor cursor;
    vod_play requests[VOD_BLOCK_ROWS];
    vod_spool_from(&cursor, spool, 0);
    for (size_t count = 0; cursor.block < spool->block_count;)
        if (!vod_spool_read(&cursor, requests, VOD_BLOCK_ROWS, &count, error) ||
            !visit(context, requests, count, error))
            return false;
    return true;
}
