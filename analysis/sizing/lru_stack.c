/* Each request takes the next slot, and vacates the one that its piece had. So a distance is all
 * that was pushed from the piece's slot on, less what was vacated after it.
 *
 * Vacated sizes are summed in a tree whose nodes are a cache line of eight words. A word holds what
 * was vacated under the later words of its node, and a leaf also what had been pushed before it. A
 * distance thus reads one word a level, and vacating adds to one line a level, without a branch.
 * Sums wrap around, and their differences are exact. */
#include "analysis/sizing/lru_stack.h"

#include "model/support/memory.h"

enum { BRANCH_BITS = 3, BRANCHES = 1 << BRANCH_BITS, FIRST_BITS = 4 };
/* More slots make compacting rarer, and take more memory. */
enum { SLOTS_PER_PIECE = 4, MOST_PIECES = UINT32_MAX / SLOTS_PER_PIECE - BRANCHES };

typedef struct vod_stack_entry {
    uint32_t piece_plus_one; /* 0 in a free entry */
    uint32_t slot;
} entry;

void vod_lru_stack_free(vod_lru_stack *stack) {
    free(stack->entries);
    free(stack->tree);
    *stack = (vod_lru_stack){0};
}

static size_t table_size(const vod_lru_stack *stack) {
    return stack->entries ? (size_t)1 << stack->bits : 0;
}

/* Fibonacci hashing, under which numbers in a row hardly ever collide. */
static inline size_t home_of(const vod_lru_stack *stack, uint32_t piece) {
    return (size_t)(piece * UINT64_C(0x9e3779b97f4a7c15) >> (64 - stack->bits));
}

static inline entry *find(const vod_lru_stack *stack, uint32_t piece) {
    size_t at = home_of(stack, piece);
    while (stack->entries[at].piece_plus_one != piece + 1 && stack->entries[at].piece_plus_one)
        at = (at + 1) & (((size_t)1 << stack->bits) - 1);
    return &stack->entries[at];
}

static bool double_table(vod_lru_stack *stack, vod_error *error) {
    vod_lru_stack larger = *stack;
    larger.bits = stack->entries ? stack->bits + 1 : FIRST_BITS;
    larger.entries = vod_alloc((size_t)1 << larger.bits, sizeof(entry), error);
    if (!larger.entries)
        return false;
    for (size_t i = 0; i < table_size(stack); i++)
        if (stack->entries[i].piece_plus_one)
            *find(&larger, stack->entries[i].piece_plus_one - 1) = stack->entries[i];
    free(stack->entries);
    *stack = larger;
    return true;
}

static bool plant_tree(vod_lru_stack *stack, vod_error *error) {
    size_t words[VOD_STACK_LEVELS], all = 0;
    size_t below = stack->slots;
    for (stack->level_count = 0; below > 1; stack->level_count++) {
        below = (below + BRANCHES - 1) / BRANCHES;
        words[stack->level_count] = below * BRANCHES;
        all += below * BRANCHES;
    }
    stack->tree = vod_alloc(all + BRANCHES, sizeof *stack->tree, error);
    if (!stack->tree)
        return false;
    uint64_t *line = stack->tree + -((uintptr_t)stack->tree / sizeof *line) % BRANCHES;
    for (unsigned level = 0; level < stack->level_count; level++) {
        stack->levels[level] = line;
        line += words[level];
    }
    return true;
}

static inline uint64_t distance_of(const vod_lru_stack *stack, uint32_t slot) {
    uint64_t distance = stack->pushed;
    for (unsigned level = 0; level < stack->level_count; level++, slot >>= BRANCH_BITS)
        distance -= stack->levels[level][slot];
    return distance;
}

/* Which of 32 slots are taken, and how many are before them. */
typedef struct {
    uint32_t taken, before;
} census;

/* Moves the pieces, in their order, to the first slots of a new tree. */
static bool compact(vod_lru_stack *stack, vod_error *error) {
    if (stack->count > MOST_PIECES)
        return vod_fail(error,
                        "a cache is asked for over a billion different pieces; try --sample");
    vod_lru_stack fresh = *stack;
    fresh.slots = SLOTS_PER_PIECE * (stack->count + BRANCHES);
    fresh.used_slots = stack->count;
    const uint32_t group_count = stack->slots / 32 + 1;
    census *groups = vod_alloc(group_count, sizeof *groups, error);
    if (!groups || !plant_tree(&fresh, error)) {
        free(groups);
        return false;
    }
    entry *const end = stack->entries + table_size(stack);
    for (const entry *at = stack->entries; at < end; at++)
        groups[at->slot / 32].taken |= (uint32_t)(at->piece_plus_one != 0) << at->slot % 32;
    uint32_t moved = 0;
    for (uint32_t i = 0; i < group_count; i++) {
        groups[i].before = moved;
        for (uint32_t left = groups[i].taken; left; left &= left - 1) {
            const uint32_t slot = 32 * i + (uint32_t)__builtin_ctz(left);
            fresh.levels[0][moved++] = stack->pushed - distance_of(stack, slot);
        }
    }
    /* A free entry has slot 0, and keeps it. */
    for (entry *at = stack->entries; at < end; at++) {
        const census group = groups[at->slot / 32];
        const uint32_t earlier = group.taken & ((UINT32_C(1) << at->slot % 32) - 1);
        at->slot = group.before + (uint32_t)__builtin_popcount(earlier);
    }
    free(groups);
    free(stack->tree);
    *stack = fresh;
    return true;
}

/* Returns the slot's distance. */
static inline uint64_t vacate(const vod_lru_stack *stack, uint32_t slot, uint64_t size) {
    /* From its word BRANCHES - n on, this masks all but the first n words of a node. */
    static const uint64_t masks[2 * BRANCHES] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX,
                                                 UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    uint64_t distance = stack->pushed;
    for (unsigned level = 0; level < stack->level_count; level++, slot >>= BRANCH_BITS) {
        const uint32_t branch = slot % BRANCHES;
        uint64_t *restrict node = stack->levels[level] + (slot - branch);
        const uint64_t *mask = masks + BRANCHES - branch;
        distance -= node[branch];
#pragma GCC unroll 4
        for (unsigned i = 0; i < BRANCHES; i++)
            node[i] += size & mask[i];
    }
    return distance;
}

bool vod_lru_stack_ask(vod_lru_stack *stack, uint32_t piece, uint64_t size, uint64_t *distance,
                       vod_error *error) {
    if ((stack->count >= table_size(stack) / 2 && !double_table(stack, error)) ||
        (stack->used_slots == stack->slots && !compact(stack, error)))
        return false;
    entry *found = find(stack, piece);
    *distance = found->piece_plus_one ? vacate(stack, found->slot, size) : VOD_INFINITE_DISTANCE;
    stack->count += !found->piece_plus_one;
    *found = (entry){piece + 1, stack->used_slots++};
    stack->levels[0][found->slot] = stack->pushed;
    stack->pushed += size;
    return true;
}

void vod_lru_stack_expect(const vod_lru_stack *stack, uint32_t piece) {
    if (stack->entries)
        VOD_PREFETCH(&stack->entries[home_of(stack, piece)]);
}

void vod_lru_stack_approach(const vod_lru_stack *stack, uint32_t piece) {
    if (!stack->tree)
        return;
    const uint32_t slot = find(stack, piece)->slot;
    VOD_PREFETCH(&stack->levels[0][slot]);
    VOD_PREFETCH(&stack->levels[1][slot >> BRANCH_BITS]);
}
