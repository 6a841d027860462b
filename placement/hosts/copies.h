/* The whole copies that a reactive policy holds or remembers, found by cache and video. */
#ifndef VODEMU_PLACEMENT_HOSTS_COPIES_H
#define VODEMU_PLACEMENT_HOSTS_COPIES_H

#include "model/support/memory.h"
#include "model/support/random.h"
#include "placement/policy.h"

#include <string.h>

typedef struct {
    uint64_t key;
    vod_copy *copy; /* NULL: empty */
} vod_copy_slot;

/* Stands before each copy. */
typedef struct {
    vod_video owner; /* the video that a segment is part of */
    double bytes;
} vod_copy_label;

static inline vod_copy_label *vod_copy_label_of(vod_copy *copy) {
    return (vod_copy_label *)(void *)copy - 1;
}

static inline vod_video vod_copy_owner(const vod_copy *copy) {
    return ((const vod_copy_label *)(const void *)copy)[-1].owner;
}

/* Start with {0}. A plain table by video and cache while that is small, else a hash table. */
typedef struct {
    uint32_t caches;
    vod_copy **table;
    vod_copy_slot *slots;
    size_t slot_count; /* of the table or of the hash table, where it is a power of two */
    size_t count;      /* in the hash table */

    size_t copy_bytes; /* a multiple of a vod_copy's, and at least two */
    char **blocks;     /* copies are carved from these and never move */
    size_t block_count, block_room, carved;
    vod_copy **spare;
    size_t spare_count, spare_room;
} vod_copies;

bool vod_copies_open(vod_copies *copies, uint32_t caches, const vod_catalog *catalog,
                     size_t copy_bytes, vod_error *error);
void vod_copies_close(vod_copies *copies);

/* The slow paths of the functions below. */
bool vod_copies_make_spare(vod_copies *copies, vod_error *error);
bool vod_copies_hash(vod_copies *copies, uint64_t key, vod_copy *copy, vod_error *error);
void vod_copies_unhash(vod_copies *copies, uint64_t key);

/* For visiting all: `index` is below slot_count, and most give NULL. */
static inline vod_copy *vod_copies_at(const vod_copies *copies, size_t index) {
    return copies->table ? copies->table[index] : copies->slots[index].copy;
}

static inline uint64_t vod_copies_key(const vod_copies *copies, vod_cache cache, vod_video video) {
    return (uint64_t)video * copies->caches + cache;
}

static inline vod_copy_slot *vod_copies_probe(const vod_copies *copies, uint64_t key) {
    const size_t mask = copies->slot_count - 1;
    size_t i = vod_mix(key) & mask;
    while (copies->slots[i].copy && copies->slots[i].key != key)
        i = (i + 1) & mask;
    return &copies->slots[i];
}

static inline vod_copy *vod_copies_find(const vod_copies *copies, vod_cache cache,
                                        vod_video video) {
    const uint64_t key = vod_copies_key(copies, cache, video);
    return copies->table ? copies->table[key] : vod_copies_probe(copies, key)->copy;
}

/* Warms the processor's cache for a search that is about to come. */
static VOD_ALWAYS_INLINE void vod_copies_expect(const vod_copies *copies, vod_cache cache,
                                                vod_video video) {
    const uint64_t key = vod_copies_key(copies, cache, video);
    if (copies->table)
        VOD_PREFETCH(&copies->table[key]);
    else
        VOD_PREFETCH(&copies->slots[vod_mix(key) & (copies->slot_count - 1)]);
}

/* A zeroed copy, which must not be there yet. */
static inline vod_copy *vod_copies_add(vod_copies *copies, vod_cache cache, vod_video video,
                                       double bytes, vod_error *error) {
    if (copies->spare_count == 0 && !vod_copies_make_spare(copies, error))
        return NULL;
    vod_copy *copy = copies->spare[--copies->spare_count];
    /* Most rules need no more than two links, which are cleared without a call. */
    copy[0] = (vod_copy){video, cache};
    if (copies->copy_bytes == 2 * sizeof *copy)
        memset(copy + 1, 0, sizeof *copy);
    else
        memset(copy + 1, 0, copies->copy_bytes - sizeof *copy);
    vod_copy_label_of(copy)->bytes = bytes;
    const uint64_t key = vod_copies_key(copies, cache, video);
    if (!copies->table)
        return vod_copies_hash(copies, key, copy, error) ? copy : NULL;
    return copies->table[key] = copy;
}

static inline void vod_copies_remove(vod_copies *copies, vod_copy *copy) {
    const uint64_t key = vod_copies_key(copies, copy->cache, copy->video);
    if (copies->table)
        copies->table[key] = NULL;
    else
        vod_copies_unhash(copies, key);
    copies->spare[copies->spare_count++] = copy;
}

#endif
