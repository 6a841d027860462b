/* Follows a steward's moves in the naive model, and holds each to the rules. */
#ifndef VODEMU_TESTS_EMULATOR_NAIVE_STEWARD_H
#define VODEMU_TESTS_EMULATOR_NAIVE_STEWARD_H

#include "tests/emulator/naive_network.h"

/* Start with the first four. */
typedef struct {
    naive_network *net;
    double (*held)[MOST_VIDEOS][LONGEST_SECONDS]; /* by cache */
    double *arrived_seconds;                      /* by cache */
    double budget_bytes;
    double spent_bytes[SECONDS + 1]; /* by period */
    vod_time busy_until[MOST_CACHES];
} naive_steward;

/* Takes the steward's calls up to its next fetch. */
void naive_steward_hear(naive_steward *self);
/* Takes that fetch and starts it. Returns whether it is a hit. */
bool naive_steward_fetch(naive_steward *self, vod_peer peer, naive_piece piece, int seconds);

#endif
