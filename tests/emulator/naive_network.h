/* Who sends what, worked out the slow way: every load is summed afresh over all fetches, and a
 * parent is a table of last uses. Times are whole seconds. */
#ifndef VODEMU_TESTS_EMULATOR_NAIVE_NETWORK_H
#define VODEMU_TESTS_EMULATOR_NAIVE_NETWORK_H

#include "model/figures.h"
#include "tests/emulator/world.h"

enum { MOST_FETCHES = MOST_REQUESTS * LONGEST_SECONDS, MOST_PARTS = 4 * ALL_CACHES };

typedef struct {
    vod_video video;
    int segment, seconds; /* a whole video is its segment 0 */
    double bytes;
} naive_piece;

typedef struct {
    vod_cache cache; /* VOD_NONE: the server, for a kept part */
    double share;
    bool overflow, kept;
} naive_part;

/* Without segments, a viewing. */
typedef struct {
    naive_piece piece;
    vod_peer peer;
    int end;
    naive_part parts[MOST_PARTS];
    size_t part_count;
    /* Under a steward: what it may take from each cache, and what they keep of it. */
    double rights[MOST_CACHES], kept;
} naive_fetch;

/* What a peer's caches hold, in the order in which they are asked. */
typedef struct {
    vod_share shares[MOST_CACHES];
    uint32_t count;
    bool in_order;
} naive_offer;

typedef struct {
    double served_seconds, served_bytes, peak_bytes, saturated_seconds;
    double fill_seconds, internal_seconds, overflow_seconds, stored_bytes;
} naive_cache;

typedef struct {
    double demand[SECONDS], server[SECONDS], fill[SECONDS], server_bytes[SECONDS];
    vod_summary summary;
    vod_totals totals;
    naive_cache caches[ALL_CACHES];
} naive_loads;

typedef struct {
    const world *in;
    naive_loads *loads;
    int second;
    bool by_segment; /* how a peer ranks its links */
    bool down[ALL_CACHES];
    naive_fetch fetches[MOST_FETCHES]; /* those under way, oldest first */
    size_t count;
    unsigned last_use[MOST_PARENTS][MOST_VIDEOS][LONGEST_SECONDS], uses; /* 0: not held */
} naive_network;

naive_piece naive_piece_of(const world *in, vod_video video, int segment);
bool naive_measuring(const naive_network *net);
/* Whether a peer ranks cache `a` above `b` for a piece. */
bool naive_prefers(const naive_network *net, naive_piece piece, vod_cache a, vod_cache b);

/* A cache's spare bandwidth, in streams of a piece. */
double naive_spare(const naive_network *net, vod_cache cache, naive_piece piece);
/* Streams `seconds` of a piece. `keeper` keeps a fraction on the way, or is VOD_NONE. Returns
 * whether the edges had the bandwidth for all that they offered. */
bool naive_start(naive_network *net, vod_peer peer, naive_piece piece, int seconds,
                 naive_offer offer, vod_share keeper);
/* Sends an edge a `fraction` of a piece, from its parents or the server unless it is `internal`. */
void naive_fill(naive_network *net, vod_cache edge, naive_piece piece, double fraction,
                bool internal);

bool naive_involves(const naive_fetch *fetch, vod_cache cache, bool even_as_overflow);
void naive_release(naive_fetch *fetch);
void naive_reassign(naive_network *net, naive_fetch *fetch, naive_offer offer);
void naive_lose_parent(naive_network *net, vod_cache parent);

/* Adds up one second, checks each cache's bandwidth, and ends the fetches that are then over. */
void naive_play_second(naive_network *net);

#endif
