#include "model/names.h"

#include "model/memory.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <xxhash.h>

typedef struct {
    uint32_t hash;
    uint32_t number_plus_one; /* 0: empty */
} slot;

struct vod_names {
    char *text; /* every name, each with its terminator */
    size_t text_bytes, text_room;
    size_t *offsets; /* count + 1 of them */
    size_t offset_room;
    uint32_t count;
    slot *slots;
    size_t mask;
};

vod_names *vod_names_create(vod_error *error) {
    vod_names *names = vod_alloc(1, sizeof *names, error);
    if (!names)
        return NULL;
    names->mask = 15;
    names->slots = vod_alloc(names->mask + 1, sizeof *names->slots, error);
    if (names->slots && VOD_RESERVE(names->offsets, names->offset_room, 1, error)) {
        names->offsets[0] = 0;
        return names;
    }
    vod_names_free(names);
    return NULL;
}

void vod_names_free(vod_names *names) {
    if (!names)
        return;
    free(names->text);
    free(names->offsets);
    free(names->slots);
    free(names);
}

static slot *probe(const vod_names *names, const char *text, size_t length, uint32_t hash) {
    for (size_t i = hash & names->mask;; i = (i + 1) & names->mask) {
        slot *at = &names->slots[i];
        if (!at->number_plus_one)
            return at;
        const size_t *offset = &names->offsets[at->number_plus_one - 1];
        if (at->hash == hash && offset[1] - offset[0] == length + 1 &&
            memcmp(names->text + offset[0], text, length) == 0)
            return at;
    }
}

static bool double_slots(vod_names *names, vod_error *error) {
    const size_t mask = 2 * names->mask + 1;
    slot *slots = vod_alloc(mask + 1, sizeof *slots, error);
    if (!slots)
        return false;
    for (size_t i = 0; i <= names->mask; i++) {
        size_t to = names->slots[i].hash & mask;
        while (names->slots[i].number_plus_one && slots[to].number_plus_one)
            to = (to + 1) & mask;
        if (names->slots[i].number_plus_one)
            slots[to] = names->slots[i];
    }
    free(names->slots);
    names->slots = slots;
    names->mask = mask;
    return true;
}

bool vod_names_add(vod_names *names, const char *text, size_t length, uint32_t *number,
                   vod_error *error) {
    if (names->count > names->mask / 2 && !double_slots(names, error))
        return false;
    const uint32_t hash = (uint32_t)XXH3_64bits(text, length);
    slot *at = probe(names, text, length, hash);
    if (!at->number_plus_one) {
        if (names->count == INT32_MAX)
            return vod_fail(error, "more than %d distinct ids", INT32_MAX);
        if (!VOD_RESERVE(names->text, names->text_room, names->text_bytes + length + 1, error) ||
            !VOD_RESERVE(names->offsets, names->offset_room, (size_t)names->count + 2, error))
            return false;
        memcpy(names->text + names->text_bytes, text, length);
        names->text_bytes += length;
        names->text[names->text_bytes++] = '\0';
        names->offsets[++names->count] = names->text_bytes;
        *at = (slot){hash, names->count};
    }
    *number = at->number_plus_one - 1;
    return true;
}

uint32_t vod_names_find(const vod_names *names, const char *text, size_t length) {
    const slot *at = probe(names, text, length, (uint32_t)XXH3_64bits(text, length));
    return at->number_plus_one ? at->number_plus_one - 1 : VOD_NONE;
}

uint32_t vod_names_count(const vod_names *names) {
    return names->count;
}

const char *vod_names_text(const vod_names *names, uint32_t number) {
    return names->text + names->offsets[number];
}

vod_names *vod_names_sequence(uint32_t first, uint32_t count, vod_error *error) {
    vod_names *names = vod_names_create(error);
    for (uint32_t i = 0; names && i < count; i++) {
        char text[24];
        const int length = snprintf(text, sizeof text, "%" PRIu64, (uint64_t)first + i);
        uint32_t number = 0;
        if (!vod_names_add(names, text, (size_t)length, &number, error)) {
            vod_names_free(names);
            return NULL;
        }
    }
    return names;
}
