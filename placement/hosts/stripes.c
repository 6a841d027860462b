#include "placement/hosts/stripes.h"

#include "model/support/arena.h"
#include "model/system/topology_build.h"

#include <math.h>

enum {
    WORD_BITS = 64,
    MOST_WORDS = VOD_MOST_UNCODED_STRIPES / WORD_BITS,
    MOST_PAIRED_CACHES = 2048 /* their pairs take 16 MiB; among more, all count as neighbours */
};

typedef struct {
    vod_copy key;
    uint64_t words[];
} stripe_set;

struct vod_stripes {
    const vod_view *view;
    uint32_t words;
    vod_copies sets;
    vod_arena arena;
    uint32_t *shared_peers; /* by pair of caches; NULL when links are random */
    double *crowding;       /* by stripe */
};

static bool count_shared_peers(vod_stripes *stripes, vod_error *error) {
    const vod_topology *topology = stripes->view->topology;
    const size_t caches = vod_topology_caches(topology);
    const vod_peer *peers = NULL;
    const size_t count = vod_topology_peers(topology, &peers);
    if (count == 0 || caches > MOST_PAIRED_CACHES)
        return true;
    vod_cache *links = vod_arena_alloc(&stripes->arena, caches, sizeof *links, error);
    if (!links || !VOD_ARENA_NEW(&stripes->arena, stripes->shared_peers, caches * caches, error))
        return false;
    for (size_t peer = 0; peer < count; peer++) {
        const uint32_t degree = vod_topology_links(topology, peers[peer], links);
        for (uint32_t i = 0; i < degree; i++)
            for (uint32_t j = 0; j < degree; j++)
                stripes->shared_peers[links[i] * caches + links[j]]++;
    }
    return true;
}

vod_stripes *vod_stripes_create(const vod_view *view, vod_error *error) {
    vod_stripes *stripes = vod_alloc(1, sizeof *stripes, error);
    if (!stripes)
        return NULL;
    *stripes = (vod_stripes){view, (view->stripes + WORD_BITS - 1) / WORD_BITS};
    if (VOD_ARENA_NEW(&stripes->arena, stripes->crowding, view->stripes, error) &&
        vod_copies_open(&stripes->sets, vod_topology_caches(view->topology), view->catalog,
                        sizeof(stripe_set) + stripes->words * sizeof(uint64_t), error) &&
        count_shared_peers(stripes, error))
        return stripes;
    vod_stripes_free(stripes);
    return NULL;
}

void vod_stripes_free(vod_stripes *stripes) {
    if (!stripes)
        return;
    vod_copies_close(&stripes->sets);
    vod_arena_free(&stripes->arena);
    free(stripes);
}

static stripe_set *find(const vod_stripes *stripes, vod_cache cache, vod_video video) {
    return (stripe_set *)vod_copies_find(&stripes->sets, cache, video);
}

static uint32_t count_bits(const uint64_t *words, uint32_t count) {
    uint32_t bits = 0;
    for (uint32_t i = 0; i < count; i++)
        bits += (uint32_t)__builtin_popcountll(words[i]);
    return bits;
}

static void weigh_crowding(const vod_stripes *stripes, vod_cache cache, vod_video video) {
    const vod_holders holders = vod_placement_holders(stripes->view->stored, video);
    memset(stripes->crowding, 0, stripes->view->stripes * sizeof *stripes->crowding);
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_cache other = vod_holders_at(holders, i).cache;
        const double weight =
            stripes->shared_peers
                ? stripes->shared_peers[(size_t)cache * stripes->sets.caches + other]
                : 1;
        const stripe_set *set = other != cache && weight > 0 ? find(stripes, other, video) : NULL;
        for (uint32_t word = 0; set && word < stripes->words; word++)
            for (uint64_t bits = set->words[word]; bits; bits &= bits - 1)
                stripes->crowding[word * WORD_BITS + (uint32_t)__builtin_ctzll(bits)] += weight;
    }
}

/* Takes the least crowded stripe that the set lacks, or drops the most crowded that it has. */
static void flip_one(const vod_stripes *stripes, stripe_set *set, bool take) {
    const double sign = take ? 1 : -1;
    uint32_t best = VOD_NONE;
    for (uint32_t i = 0; i < stripes->view->stripes; i++)
        if ((set->words[i / WORD_BITS] >> i % WORD_BITS & 1) != take &&
            (best == VOD_NONE || sign * stripes->crowding[i] < sign * stripes->crowding[best]))
            best = i;
    set->words[best / WORD_BITS] ^= UINT64_C(1) << best % WORD_BITS;
}

bool vod_stripes_update(vod_stripes *stripes, vod_cache cache, vod_video video, vod_error *error) {
    const vod_view *view = stripes->view;
    const uint32_t wanted =
        (uint32_t)lround(vod_placement_get(view->stored, cache, video) * view->stripes);
    stripe_set *set = find(stripes, cache, video);
    if (wanted == 0) {
        if (set)
            vod_copies_remove(&stripes->sets, &set->key);
        return true;
    }
    set = set ? set : (stripe_set *)vod_copies_add(&stripes->sets, cache, video, 0, error);
    if (!set)
        return false;
    uint32_t held = count_bits(set->words, stripes->words);
    if (held != wanted)
        weigh_crowding(stripes, cache, video);
    for (; held != wanted; held = held < wanted ? held + 1 : held - 1)
        flip_one(stripes, set, held < wanted);
    return true;
}

bool vod_stripes_complete(const vod_stripes *stripes, vod_video video, vod_cache except) {
    const vod_holders holders = vod_placement_holders(stripes->view->stored, video);
    uint64_t seen[MOST_WORDS] = {0};
    for (uint32_t i = 0; i < holders.count; i++) {
        const vod_cache cache = vod_holders_at(holders, i).cache;
        const stripe_set *set = cache == except ? NULL : find(stripes, cache, video);
        for (uint32_t word = 0; set && word < stripes->words; word++)
            seen[word] |= set->words[word];
        if (count_bits(seen, stripes->words) == stripes->view->stripes)
            return true;
    }
    return false;
}

/* Marks up to `most` of the set's stripes that are not `taken` yet, and counts them. */
static uint32_t take(const vod_stripes *stripes, const stripe_set *set, double most,
                     uint64_t *taken) {
    uint32_t count = 0;
    for (uint32_t word = 0; word < stripes->words; word++)
        for (uint64_t bits = set->words[word] & ~taken[word]; bits && count + 1 <= most;
             bits &= bits - 1, count++)
            taken[word] |= bits & -bits;
    return count;
}

double vod_stripes_share_out(const vod_stripes *stripes, vod_video video, vod_share *shares,
                             uint32_t count, uint32_t first, const double *spare) {
    const double all = stripes->view->stripes;
    uint64_t taken[MOST_WORDS];
    memset(taken, 0, stripes->words * sizeof *taken);
    for (uint32_t i = 0; i < count; i++)
        shares[i].fraction = 0;
    for (int within_spare = spare != NULL; within_spare >= 0; within_spare--)
        for (uint32_t turn = 0; turn < count; turn++) {
            const uint32_t i = (first + turn) % count;
            shares[i].fraction += take(stripes, find(stripes, shares[i].cache, video),
                                       within_spare ? spare[i] * all / VOD_WHOLE : all, taken);
        }
    for (uint32_t i = 0; i < count; i++)
        shares[i].fraction /= all;
    return count_bits(taken, stripes->words) / all;
}
