/* TinyLFU's estimate of how often each key has been asked for lately: a count-min sketch whose
 * counts are all halved now and then. Counts stop at 15, and collisions can only raise them. */
#ifndef VODEMU_PLACEMENT_REACTIVE_SKETCH_H
#define VODEMU_PLACEMENT_REACTIVE_SKETCH_H

#include "model/error.h"

#include <stddef.h>
#include <stdint.h>

/* Start with {0}, and free `counters`. */
typedef struct {
    uint8_t *counters;
    size_t width;     /* 0 or a power of two */
    uint64_t counted; /* requests, halved with the counts */
} vod_sketch;

/* Counts a request, and halves all counts once `sample` requests have been counted. The sketch
 * grows to suit that number. */
bool vod_sketch_count(vod_sketch *sketch, uint64_t key, uint64_t sample, vod_error *error);
/* Only after some key has been counted. */
uint8_t vod_sketch_estimate(const vod_sketch *sketch, uint64_t key);

#endif
