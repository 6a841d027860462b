/* Rows come and go, so each is known by its key. A collision only costs a good first guess. */
#include "placement/solvers/warm_start.h"

#include "model/support/memory.h"

#include <string.h>

struct vod_lp_slot {
    uint32_t tag; /* 0 when empty */
    float multiplier, claim_bytes;
};

void vod_warm_start_free(vod_warm_start *warm_start) {
    free(warm_start->slots);
    free(warm_start->prices);
}

static inline uint32_t tag_of(uint64_t key) {
    return (uint32_t)(key >> 32) | 1;
}

/* The row's slot, or the empty one where it belongs. */
static inline struct vod_lp_slot *find(const vod_warm_start *warm_start, uint64_t key) {
    size_t index = key & (warm_start->count - 1);
    while (warm_start->slots[index].tag != tag_of(key) && warm_start->slots[index].tag != 0)
        index = (index + 1) & (warm_start->count - 1);
    return &warm_start->slots[index];
}

void vod_warm_start_recall(vod_program *program) {
    const vod_warm_start *warm_start = program->options->warm_start;
    for (uint32_t pool = 0; warm_start && program->part && pool < program->pools; pool++)
        program->prices[pool] = warm_start->level * warm_start->prices[pool];
    for (uint32_t row = 0; row < program->rows; row++) {
        const struct vod_lp_slot *slot =
            warm_start && warm_start->count ? find(warm_start, program->demand->keys[row]) : NULL;
        double multiplier = 0.5;
        if (slot && slot->tag)
            multiplier = slot->multiplier;
        else if (program->stored) {
            /* At an optimum a row that is short pays in full, and one with a surplus nothing. */
            const double sum = vod_program_sum(program, program->stored, row);
            multiplier = sum < 0.9 ? 1 : sum > 1.1 ? 0 : 0.5;
        }
        program->multipliers[row] = multiplier;
    }
}

bool vod_warm_start_has_room(const vod_warm_start *warm_start, size_t rows) {
    return warm_start->used + rows < warm_start->count / 4 * 3;
}

size_t vod_warm_start_claims(const vod_warm_start *warm_start, const uint64_t *keys, size_t count,
                             double *claims) {
    size_t unknown = 0;
    for (size_t i = 0; i < count; i++) {
        const struct vod_lp_slot *slot = find(warm_start, keys[i]);
        claims[i] = slot->claim_bytes;
        unknown += slot->tag == 0;
    }
    return unknown;
}

static bool start_anew(vod_warm_start *warm_start, const vod_program *program, vod_error *error) {
    size_t count = 2;
    while (count < 2 * (size_t)program->rows)
        count *= 2;
    if (!warm_start->prices)
        warm_start->prices = vod_alloc(program->pools, sizeof *warm_start->prices, error);
    if (!warm_start->prices || !VOD_RESERVE(warm_start->slots, warm_start->room, count, error))
        return false;
    warm_start->count = count;
    warm_start->used = 0;
    memset(warm_start->slots, 0, count * sizeof *warm_start->slots);
    for (uint32_t pool = 0; pool < program->pools; pool++)
        warm_start->prices[pool] =
            warm_start->level > 0 ? program->prices[pool] / warm_start->level : 1;
    return true;
}

bool vod_warm_start_remember(const vod_program *program, vod_error *error) {
    vod_warm_start *warm_start = program->options->warm_start;
    if (!warm_start)
        return true;
    double worth = 0;
    for (uint32_t pool = 0; pool < program->pools; pool++)
        worth += program->prices[pool] * program->capacities[pool];
    warm_start->level = worth > 0 ? worth / program->all_bytes : 0;
    if (!program->part && !start_anew(warm_start, program, error))
        return false;
    const double bytes_per_gain = worth > 0 ? 1 / warm_start->level : 0;
    for (uint32_t row = 0; row < program->rows; row++) {
        const uint64_t key = program->demand->keys[row];
        const double multiplier = program->multipliers[row];
        struct vod_lp_slot *slot = find(warm_start, key);
        warm_start->used += slot->tag == 0;
        *slot = (struct vod_lp_slot){tag_of(key), (float)multiplier,
                                     (float)(multiplier * program->gains[row] * bytes_per_gain)};
    }
    return true;
}
