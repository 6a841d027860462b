/* Watches an engine from outside, for what its caches hold and nothing else. */
#ifndef VODEMU_TESTS_EMULATOR_SPY_H
#define VODEMU_TESTS_EMULATOR_SPY_H

#include "placement/hosts/steward_host.h"
#include "tests/emulator/world.h"

/* One call of a reactive rule; or a steward's fetch, one of its moves, or the end of a call of it.
 * `number` is the piece as the policy knows it. */
typedef struct {
    enum { SPIED_REQUEST, SPIED_INSERT, SPIED_REMOVE, SPIED_MOVE, SPIED_RETURN } call;
    uint32_t number;
    vod_cache cache;
    vod_peer peer;
    vod_time now;
    double bytes;
    int segment;
    vod_move move;
    bool outage;
} spied;

/* An engine whose reactive rule or steward is spied on. One at a time. */
vod_engine *spy_engine(const world *in, const vod_policy_spec *spec);
/* The oldest call that has not been taken, or NULL. */
const spied *spy_peek(void);
spied spy_take(void);

#endif
