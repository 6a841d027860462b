#include "placement/hosts/copies.h"

enum { BLOCK_COPIES = 1024, TABLE_LIMIT = 1 << 22 };

bool vod_copies_open(vod_copies *copies, uint32_t caches, const vod_catalog *catalog,
                     size_t copy_bytes, vod_error *error) {
    copies->caches = caches;
    copies->copy_bytes = VOD_MAX(2, (copy_bytes - 1) / sizeof(vod_copy) + 1) * sizeof(vod_copy);
    const uint64_t pairs = (uint64_t)caches * catalog->count;
    /* For one cache the table is smaller than a catalogue that lists its videos. */
    const bool plain = (caches == 1 && catalog->size_bytes) || pairs <= TABLE_LIMIT;
    const size_t slot_count = plain ? (size_t)pairs : 1024;
    if (plain)
        copies->table = vod_alloc(slot_count, sizeof(vod_copy *), error);
    else
        copies->slots = vod_alloc(slot_count, sizeof *copies->slots, error);
    if (!copies->table && !copies->slots)
        return false;
    copies->slot_count = slot_count;
    return true;
}

void vod_copies_close(vod_copies *copies) {
    for (size_t i = 0; i < copies->block_count; i++)
        free(copies->blocks[i]);
    free(copies->blocks);
    free(copies->spare);
    free(copies->table);
    free(copies->slots);
}

static bool double_slots(vod_copies *copies, vod_error *error) {
    vod_copy_slot *old = copies->slots;
    const size_t old_count = copies->slot_count;
    vod_copy_slot *slots = vod_alloc(2 * old_count, sizeof *slots, error);
    if (!slots)
        return false;
    copies->slots = slots;
    copies->slot_count = 2 * old_count;
    for (size_t i = 0; i < old_count; i++)
        if (old[i].copy)
            *vod_copies_probe(copies, old[i].key) = old[i];
    free(old);
    return true;
}

bool vod_copies_make_spare(vod_copies *copies, vod_error *error) {
    const size_t stride = sizeof(vod_copy_label) + copies->copy_bytes;
    if (copies->carved % BLOCK_COPIES == 0) {
        /* Room to list every copy as spare is made here, so that removing cannot fail. */
        // NOLINTBEGIN(bugprone-sizeof-expression): these are arrays of pointers
        if (!VOD_RESERVE(copies->blocks, copies->block_room, copies->block_count + 1, error) ||
            !VOD_RESERVE(copies->spare, copies->spare_room, copies->carved + BLOCK_COPIES, error))
            return false;
        // NOLINTEND(bugprone-sizeof-expression)
        char *block = vod_alloc(BLOCK_COPIES, stride, error);
        if (!block)
            return false;
        copies->blocks[copies->block_count++] = block;
    }
    const size_t offset = copies->carved++ % BLOCK_COPIES * stride + sizeof(vod_copy_label);
    copies->spare[copies->spare_count++] =
        (void *)(copies->blocks[copies->block_count - 1] + offset);
    return true;
}

bool vod_copies_hash(vod_copies *copies, uint64_t key, vod_copy *copy, vod_error *error) {
    if (2 * copies->count >= copies->slot_count && !double_slots(copies, error))
        return false;
    *vod_copies_probe(copies, key) = (vod_copy_slot){key, copy};
    copies->count++;
    return true;
}

/* Shifts later entries of the probe run back over the hole, so no tombstones build up. */
void vod_copies_unhash(vod_copies *copies, uint64_t key) {
    const size_t mask = copies->slot_count - 1;
    size_t hole = (size_t)(vod_copies_probe(copies, key) - copies->slots);
    for (size_t i = (hole + 1) & mask; copies->slots[i].copy; i = (i + 1) & mask)
        if (((i - vod_mix(copies->slots[i].key)) & mask) >= ((i - hole) & mask)) {
            copies->slots[hole] = copies->slots[i];
            hole = i;
        }
    copies->slots[hole].copy = NULL;
    copies->count--;
}
