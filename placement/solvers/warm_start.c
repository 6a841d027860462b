/* Rows come and go, so each is known by a hash of its video and links. A collision only costs a
 * good first guess. */
#include "placement/solvers/warm_start.h"

#include "model/support/memory.h"
#include "model/support/random.h"

#include <string.h>

struct vod_lp_slot {
    uint32_t tag; /* 0 when empty */
    float multiplier;
};

static uint64_t hash_row(const vod_program *program, uint32_t row) {
    const size_t *first = program->demand->first_link + row;
    uint64_t hash = program->pairs[program->link_pairs[first[0]]].video;
    for (size_t link = first[0]; link < first[1]; link++)
        hash = (hash + 1) * UINT64_C(0x9e3779b97f4a7c15) + program->demand->links[link];
    return vod_mix(hash);
}

/* The row's slot, or the empty one where it belongs. */
static inline struct vod_lp_slot *find(const vod_program *program, uint32_t row, uint32_t *tag) {
    const vod_warm_start *warm_start = program->options->warm_start;
    const uint64_t hash = program->row_hashes[row];
    *tag = (uint32_t)(hash >> 32) | 1;
    size_t index = hash & (warm_start->count - 1);
    while (warm_start->slots[index].tag != 0 && warm_start->slots[index].tag != *tag)
        index = (index + 1) & (warm_start->count - 1);
    return &warm_start->slots[index];
}

void vod_warm_start_recall(vod_program *program) {
    const vod_warm_start *warm_start = program->options->warm_start;
    for (uint32_t row = 0; warm_start && row < program->rows; row++)
        program->row_hashes[row] = hash_row(program, row);
    for (uint32_t row = 0; row < program->rows; row++) {
        uint32_t tag = 0;
        const struct vod_lp_slot *slot =
            warm_start && warm_start->count ? find(program, row, &tag) : NULL;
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

bool vod_warm_start_remember(const vod_program *program, vod_error *error) {
    vod_warm_start *warm_start = program->options->warm_start;
    if (!warm_start)
        return true;
    size_t count = 2;
    while (count < 2 * (size_t)program->rows)
        count *= 2;
    if (!VOD_RESERVE(warm_start->slots, warm_start->room, count, error))
        return false;
    warm_start->count = count;
    memset(warm_start->slots, 0, count * sizeof *warm_start->slots);
    for (uint32_t row = 0; row < program->rows; row++) {
        uint32_t tag = 0;
        struct vod_lp_slot *slot = find(program, row, &tag);
        *slot = (struct vod_lp_slot){tag, (float)program->multipliers[row]};
    }
    return true;
}
