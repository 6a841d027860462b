/* Watches an engine from outside, for what its caches hold and nothing else. */
#ifndef VODEMU_TESTS_EMULATOR_SPY_H
#define VODEMU_TESTS_EMULATOR_SPY_H

#include "tests/emulator/world.h"

/* One call of a reactive rule. `number` is the piece as the rule knows it. */
typedef struct {
    enum { SPIED_REQUEST, SPIED_INSERT, SPIED_REMOVE } call;
    uint32_t number;
    vod_cache cache;
    vod_peer peer;
    vod_time now;
    double bytes;
} spied;

/* An engine whose reactive rule is spied on. One at a time. */
vod_engine *spy_engine(const world *in, const vod_policy_spec *spec);
/* The oldest call that has not been taken, or NULL. */
const spied *spy_peek(void);
spied spy_take(void);

#endif
