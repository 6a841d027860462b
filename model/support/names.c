/* Most ids are decimal numbers, so those are found by value and never compared as text: small ones
 * in a plain array, the others in a hash table that holds the value itself. */
#include "model/support/names.h"

#include "model/support/memory.h"

#include <string.h>
#include <xxhash.h>

enum { SMALL_VALUES = 1 << 22, FOURFOLD_BELOW = 1 << 20, LOOK_AHEAD = 32 };

/* The key is in halves so that a slot takes 12 bytes. */
typedef struct {
    uint32_t key_low, key_high;
    uint32_t number_plus_one; /* 0: empty */
} slot;

typedef struct {
    slot *slots;
    size_t mask, used;
    unsigned shift; /* 64 minus the bits of `mask` */
} hash_table;

struct vod_names {
    char *text; /* every name, each with its terminator */
    size_t text_bytes, text_room;
    size_t *offsets; /* count + 1 of them */
    size_t offset_room;
    uint32_t count;
    uint32_t *small; /* by value: the number plus one */
    size_t small_room;
    hash_table large, words; /* keyed by value, and by the hash of the text */
};

static uint64_t key_of(const slot *at) {
    return (uint64_t)at->key_high << 32 | at->key_low;
}

/* The top bits of a product, so doubling the table keeps the slots in order. */
static size_t home(const hash_table *table, uint64_t key) {
    return (size_t)(((key ^ key >> 29) * UINT64_C(0x9e3779b97f4a7c15)) >> table->shift);
}

/* The first slot from `i` on that is empty or has this key. */
static slot *probe(const hash_table *table, size_t i, uint64_t key) {
    while (table->slots[i].number_plus_one && key_of(&table->slots[i]) != key)
        i = (i + 1) & table->mask;
    return &table->slots[i];
}

static bool resize(hash_table *table, unsigned shift, vod_error *error) {
    hash_table grown = {.mask = (size_t)(UINT64_MAX >> shift), .used = table->used, .shift = shift};
    grown.slots = vod_alloc(grown.mask + 1, sizeof *grown.slots, error);
    if (!grown.slots)
        return false;
    for (size_t i = 0; table->slots && i <= table->mask; i++) {
        if (!table->slots[i].number_plus_one)
            continue;
        size_t to = home(&grown, key_of(&table->slots[i]));
        while (grown.slots[to].number_plus_one)
            to = (to + 1) & grown.mask;
        grown.slots[to] = table->slots[i];
    }
    free(table->slots);
    *table = grown;
    return true;
}

/* Gives the empty slot `at` to the newest name. A table that cannot grow keeps an empty slot. */
static bool occupy(hash_table *table, slot *at, uint64_t key, uint32_t count, vod_error *error) {
    if (table->used < table->mask) {
        *at = (slot){(uint32_t)key, (uint32_t)(key >> 32), count};
        table->used++;
    }
    /* Growing is what costs, so a table grows fourfold until memory matters more. */
    const unsigned bits = table->mask < FOURFOLD_BELOW ? 2 : 1;
    return table->used <= table->mask / 2 || resize(table, table->shift - bits, error);
}

vod_names *vod_names_create(vod_error *error) {
    vod_names *names = vod_alloc(1, sizeof *names, error);
    if (names && resize(&names->large, 59, error) && resize(&names->words, 59, error) &&
        VOD_RESERVE(names->offsets, names->offset_room, 1, error)) {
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
    free(names->small);
    free(names->large.slots);
    free(names->words.slots);
    free(names);
}

static bool append(vod_names *names, const char *text, size_t length, vod_error *error) {
    if (names->count == INT32_MAX)
        return vod_fail(error, "more than %d distinct ids", INT32_MAX);
    if (!VOD_RESERVE(names->text, names->text_room, names->text_bytes + length + 1, error) ||
        !VOD_RESERVE(names->offsets, names->offset_room, (size_t)names->count + 2, error))
        return false;
    memcpy(names->text + names->text_bytes, text, length);
    names->text_bytes += length;
    names->text[names->text_bytes++] = '\0';
    names->offsets[++names->count] = names->text_bytes;
    return true;
}

static bool append_decimal(vod_names *names, uint64_t value, vod_error *error) {
    char digits[20];
    size_t first = sizeof digits;
    for (; value >= 100; value /= 100) {
        const unsigned pair = (unsigned)(value % 100);
        digits[--first] = (char)('0' + pair % 10);
        digits[--first] = (char)('0' + pair / 10);
    }
    digits[--first] = (char)('0' + value % 10);
    if (value >= 10)
        digits[--first] = (char)('0' + value / 10);
    return append(names, digits + first, sizeof digits - first, error);
}

/* A fresh array rather than a resized one, so that pages without an id are never touched. */
static bool cover_small(vod_names *names, uint64_t value, vod_error *error) {
    size_t room = 64;
    while (room <= value)
        room *= 4;
    uint32_t *small = vod_alloc(room, sizeof *small, error);
    if (!small)
        return false;
    if (names->small)
        memcpy(small, names->small, names->small_room * sizeof *small);
    free(names->small);
    names->small = small;
    names->small_room = room;
    return true;
}

/* The number plus one, or 0. */
static inline uint32_t find_decimal(const vod_names *names, uint64_t value) {
    if (value < names->small_room)
        return names->small[value];
    return probe(&names->large, home(&names->large, value), value)->number_plus_one;
}

static bool add_new_decimal(vod_names *names, uint64_t value, vod_error *error) {
    hash_table *large = &names->large;
    if (value >= SMALL_VALUES)
        return append_decimal(names, value, error) &&
               occupy(large, probe(large, home(large, value), value), value, names->count, error);
    if ((value >= names->small_room && !cover_small(names, value, error)) ||
        !append_decimal(names, value, error))
        return false;
    names->small[value] = names->count;
    return true;
}

bool vod_names_add_decimals(vod_names *names, uint64_t *values, size_t count, vod_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count) {
            const uint64_t coming = values[i + LOOK_AHEAD];
            if (coming < names->small_room)
                VOD_PREFETCH(&names->small[coming]);
            else
                VOD_PREFETCH(&names->large.slots[home(&names->large, coming)]);
        }
        const uint32_t found = find_decimal(names, values[i]);
        if (!found && !add_new_decimal(names, values[i], error))
            return false;
        values[i] = (found ? found : names->count) - 1;
    }
    return true;
}

static slot *probe_word(const vod_names *names, const char *text, size_t length, uint64_t hash) {
    const hash_table *words = &names->words;
    for (size_t i = home(words, hash);;) {
        slot *at = probe(words, i, hash);
        if (!at->number_plus_one)
            return at;
        const size_t *offset = &names->offsets[at->number_plus_one - 1];
        if (offset[1] - offset[0] == length + 1 &&
            memcmp(names->text + offset[0], text, length) == 0)
            return at;
        i = ((size_t)(at - words->slots) + 1) & words->mask;
    }
}

bool vod_names_add(vod_names *names, const char *text, size_t length, uint32_t *number,
                   vod_error *error) {
    uint64_t value = 0;
    if (vod_is_decimal(text, length, &value)) {
        const bool ok = vod_names_add_decimals(names, &value, 1, error);
        *number = (uint32_t)value;
        return ok;
    }
    const uint64_t hash = XXH3_64bits(text, length);
    slot *at = probe_word(names, text, length, hash);
    *number = at->number_plus_one ? at->number_plus_one - 1 : names->count;
    return at->number_plus_one || (append(names, text, length, error) &&
                                   occupy(&names->words, at, hash, names->count, error));
}

uint32_t vod_names_find(const vod_names *names, const char *text, size_t length) {
    uint64_t value = 0;
    const uint32_t found =
        vod_is_decimal(text, length, &value)
            ? find_decimal(names, value)
            : probe_word(names, text, length, XXH3_64bits(text, length))->number_plus_one;
    return found ? found - 1 : VOD_NONE;
}

uint32_t vod_names_count(const vod_names *names) {
    return names->count;
}

const char *vod_names_text(const vod_names *names, uint32_t number) {
    return names->text + names->offsets[number];
}

vod_names *vod_names_sequence(uint32_t first, uint32_t count, vod_error *error) {
    vod_names *names = vod_names_create(error);
    for (uint32_t i = 0; names && i < count; i++)
        if (!add_new_decimal(names, (uint64_t)first + i, error)) {
            vod_names_free(names);
            return NULL;
        }
    return names;
}
