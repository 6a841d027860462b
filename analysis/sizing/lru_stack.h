/* The order in which pieces were last asked for, with their sizes. A piece's stack distance is its
 * own size and that of all the pieces asked for since. LRU holds it exactly when its capacity is no
 * less (Mattson, Gecsei, Slutz and Traiger, 1970), provided that every piece fits by itself. */
#ifndef VODEMU_ANALYSIS_SIZING_LRU_STACK_H
#define VODEMU_ANALYSIS_SIZING_LRU_STACK_H

#include "model/error.h"

#include <stddef.h>
#include <stdint.h>

/* The distance of a piece that is asked for the first time. */
#define VOD_INFINITE_DISTANCE UINT64_MAX

enum { VOD_STACK_LEVELS = 11 }; /* of eight branches each, for 2^32 slots */

/* Start with {0}. */
typedef struct {
    struct vod_stack_entry *entries; /* a hash table of 2^bits */
    unsigned bits;
    uint32_t count;
    uint32_t slots, used_slots;
    uint64_t pushed;
    uint64_t *tree, *levels[VOD_STACK_LEVELS];
    unsigned level_count;
} vod_lru_stack;

void vod_lru_stack_free(vod_lru_stack *stack);

/* Moves a piece to the top, and gives the distance that it had. Its size is the same each time, and
 * the sizes of all pieces add up to less than 2^64. */
bool vod_lru_stack_ask(vod_lru_stack *stack, uint32_t piece, uint64_t size, uint64_t *distance,
                       vod_error *error);

/* Hints that fetch the memory for a piece that is soon asked for: call the first for a few dozen
 * pieces, and then the second. */
void vod_lru_stack_expect(const vod_lru_stack *stack, uint32_t piece);
void vod_lru_stack_approach(const vod_lru_stack *stack, uint32_t piece);

#endif
