#include "model/support/wheel.h"

#include "model/support/memory.h"

enum { DIGIT_BITS = 6, CHUNK_EVENTS = 31 };

/* Only the first chunk of a bucket can be part full. */
typedef struct vod_chunk {
    uint32_t count, next;
    vod_event events[CHUNK_EVENTS];
} chunk;

void vod_wheel_free(vod_wheel *wheel) {
    free(wheel->chunks);
}

static vod_time bucket_start(vod_time time, unsigned level) {
    return time >> (DIGIT_BITS * level) << (DIGIT_BITS * level);
}

static unsigned digit(vod_time time, unsigned level) {
    return (unsigned)(time >> (DIGIT_BITS * level)) % VOD_WHEEL_SPOKES;
}

/* Returns the level. */
static inline unsigned file(vod_wheel *wheel, vod_event event) {
    const uint64_t differing = (uint64_t)(event.time ^ wheel->base);
    const unsigned level = (unsigned)(63 - __builtin_clzll(differing)) / DIGIT_BITS;
    const unsigned spoke = digit(event.time, level);
    uint32_t *first = &wheel->buckets[level][spoke];
    if (!*first || wheel->chunks[*first].count == CHUNK_EVENTS) {
        const uint32_t fresh = wheel->free_chunk ? wheel->free_chunk : ++wheel->chunks_used;
        wheel->free_chunk = wheel->free_chunk ? wheel->chunks[fresh].next : 0;
        wheel->chunks[fresh].count = 0;
        wheel->chunks[fresh].next = *first;
        wheel->occupied[level] |= UINT64_C(1) << spoke;
        *first = fresh;
    }
    chunk *into = &wheel->chunks[*first];
    into->events[into->count++] = event;
    return level;
}

bool vod_wheel_add(vod_wheel *wheel, vod_event event, vod_error *error) {
    /* Enough however the events come to be spread: the full chunks, one more for each bucket, the
     * one being split, and number 0. */
    const size_t count = wheel->count + 1, buckets = (size_t)VOD_WHEEL_LEVELS * VOD_WHEEL_SPOKES;
    if (!VOD_RESERVE(wheel->chunks, wheel->chunk_room,
                     count / CHUNK_EVENTS + VOD_MIN(count, buckets) + 2, error))
        return false;
    const vod_time start = bucket_start(event.time, file(wheel, event));
    wheel->start = wheel->count ? VOD_MIN(wheel->start, start) : start;
    wheel->count = count;
    return true;
}

static unsigned lowest_level(const vod_wheel *wheel) {
    unsigned level = 0;
    while (!wheel->occupied[level])
        level++;
    return level;
}

static void find_start(vod_wheel *wheel) {
    const unsigned level = lowest_level(wheel);
    const chunk *first =
        &wheel->chunks[wheel->buckets[level][__builtin_ctzll(wheel->occupied[level])]];
    wheel->start = bucket_start(first->events[0].time, level);
}

size_t vod_wheel_turn(vod_wheel *wheel, vod_event *taken) {
    const unsigned level = lowest_level(wheel), spoke = digit(wheel->start, level);
    uint32_t index = wheel->buckets[level][spoke];
    wheel->buckets[level][spoke] = 0;
    wheel->occupied[level] &= ~(UINT64_C(1) << spoke);

    /* A bucket of one chunk is taken whole. */
    wheel->base = wheel->start;
    for (uint32_t i = 0; !wheel->chunks[index].next && i < wheel->chunks[index].count; i++)
        wheel->base = VOD_MAX(wheel->base, wheel->chunks[index].events[i].time);

    size_t count = 0;
    while (index) {
        chunk *from = &wheel->chunks[index];
        const uint32_t next = from->next;
        VOD_PREFETCH(&wheel->chunks[next]);
        for (uint32_t i = 0; i < from->count; i++) {
            if (from->events[i].time <= wheel->base)
                taken[count++] = from->events[i];
            else
                file(wheel, from->events[i]);
        }
        from->next = wheel->free_chunk;
        wheel->free_chunk = index;
        index = next;
    }
    wheel->count -= count;
    if (wheel->count > 0)
        find_start(wheel);
    return count;
}
