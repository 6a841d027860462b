#include "placement/planners/adaptive/peeling.h"

#include "model/support/random.h"
#include "placement/solvers/heap.h"

/* Up to so many candidates are all ranked again when the first goes stale. A heap does less work,
 * but with branches that cannot be predicted. */
enum { FEW_CANDIDATES = 64 };

/* A cache that some row of a video is linked to. Numbers count from the video's first. */
typedef struct {
    double streams; /* not served yet */
    uint32_t rows;  /* the same in rows, which is exactly 0 when the streams only round to it */
    vod_cache cache;
} site;

/* What stays the same while a video is peeled. */
typedef struct {
    site unpeeled;
    uint32_t last_link;
    uint32_t tie; /* the low bits of its rank */
} site_origin;

typedef struct {
    uint32_t site, row;
    uint32_t previous; /* link to the same site, or VOD_NONE */
} link;

typedef struct {
    size_t first_site;
    uint32_t sites, candidates, rows_left;
    uint32_t round; /* the sites are valid while this is the current one */
} progress;

struct vod_peeling {
    vod_arena *arena;
    const vod_demand *demand;
    const vod_placement *stored;
    const vod_catalog *catalog;
    const double *spare; /* NULL when bandwidth is left out */
    uint32_t caches, round;
    uint32_t *site_of; /* by cache, counted from 1, while a video is opened; else 0 */
    progress *videos;
    double *unserved; /* by row: streams, or -1 once it is served in full */
    link *links;
    site *sites;
    site_origin *origins; /* beside `sites` */
    vod_candidate *heaps; /* the same; ranks are upper bounds */
    size_t site_count;
    size_t video_room, row_room, link_room, site_room, origin_room, heap_room;
};

vod_peeling *vod_peeling_create(vod_arena *arena, uint32_t caches, vod_error *error) {
    vod_peeling *peeling = vod_arena_alloc(arena, 1, sizeof *peeling, error);
    if (!peeling)
        return NULL;
    *peeling = (vod_peeling){arena, .caches = caches};
    VOD_ARENA_NEW(arena, peeling->site_of, caches, error);
    return arena->failed ? NULL : peeling;
}

bool vod_peeling_begin(vod_peeling *peeling, const vod_demand *demand, const vod_placement *stored,
                       vod_error *error) {
    peeling->demand = demand;
    peeling->stored = stored;
    peeling->spare = NULL;
    peeling->site_count = 0;
    const size_t known = peeling->video_room;
    if (!VOD_ARENA_RESERVE(peeling->arena, peeling->videos, peeling->video_room,
                           (size_t)demand->videos + 1, error))
        return false;
    if (++peeling->round == 0 || known != peeling->video_room) {
        memset(peeling->videos, 0, peeling->video_room * sizeof *peeling->videos);
        peeling->round = 1;
    }
    return VOD_ARENA_RESERVE(peeling->arena, peeling->unserved, peeling->row_room, demand->rows + 1,
                             error) &&
           VOD_ARENA_RESERVE(peeling->arena, peeling->links, peeling->link_room,
                             demand->first_link[demand->rows] + 1, error);
}

void vod_peeling_limit(vod_peeling *peeling, const vod_catalog *catalog, const double *spare) {
    peeling->catalog = catalog;
    peeling->spare = spare;
}

/* The streams that a copy at this site would serve, of a video that plays at `rate`. */
static inline double gain_at(const vod_peeling *peeling, const site *at, double rate) {
    return peeling->spare ? VOD_MIN(at->streams, peeling->spare[at->cache] / rate) : at->streams;
}

static inline double rate_of(const vod_peeling *peeling, vod_video video) {
    return peeling->spare ? vod_catalog_bytes_per_second(peeling->catalog, video) : 0;
}

/* Threads the video's links onto its sites, which are zeroed, and returns the number of those. */
static uint32_t find_sites(const vod_peeling *peeling, vod_video video, site_origin *origins) {
    const vod_demand *demand = peeling->demand;
    const size_t first_row = demand->first_row[video], first_link = demand->first_link[first_row];
    uint32_t count = 0;
    for (size_t row = first_row; row < demand->first_row[video + 1]; row++) {
        const double streams = demand->streams[row];
        for (size_t i = demand->first_link[row], end = demand->first_link[row + 1]; i < end; i++) {
            /* Whether a site is new cannot be predicted, so this does not branch on it. */
            const vod_cache cache = demand->links[i];
            const uint32_t fresh = peeling->site_of[cache] == 0;
            count += fresh;
            peeling->site_of[cache] |= count & (0 - fresh);
            const uint32_t number = peeling->site_of[cache] - 1;
            site_origin *at = &origins[number];
            peeling->links[i] = (link){number, (uint32_t)(row - first_row), at->last_link - fresh};
            at->last_link = (uint32_t)(i - first_link);
            at->unpeeled.streams += streams;
            at->unpeeled.rows++;
            at->unpeeled.cache = cache;
        }
    }
    return count;
}

static void break_ties(const vod_peeling *peeling, vod_video video, site_origin *origins,
                       uint32_t count) {
    const vod_holders holders =
        peeling->stored ? vod_placement_holders(peeling->stored, video) : (vod_holders){0};
    for (uint32_t i = 0; i < holders.count; i++) {
        const uint32_t number = peeling->site_of[vod_holders_at(holders, i).cache];
        if (number > 0)
            origins[number - 1].tie = VOD_RANK_STORED;
    }
    /* An order that differs by video spreads the ties over the caches. */
    for (site_origin *at = origins; at < origins + count; at++) {
        at->tie |= (uint32_t)vod_mix((uint64_t)video << 32 | at->unpeeled.cache) % VOD_RANK_STORED;
        peeling->site_of[at->unpeeled.cache] = 0;
    }
}

static bool survey(vod_peeling *peeling, vod_video video, vod_error *error) {
    const vod_demand *demand = peeling->demand;
    const size_t links = demand->first_link[demand->first_row[video + 1]] -
                         demand->first_link[demand->first_row[video]];
    if (links >= VOD_NONE)
        return vod_fail(error, "one video is watched through more than %u links", VOD_NONE - 1);
    const size_t most = VOD_MIN(links, peeling->caches), all = peeling->site_count + most + 1;
    if (!VOD_ARENA_RESERVE(peeling->arena, peeling->sites, peeling->site_room, all, error) ||
        !VOD_ARENA_RESERVE(peeling->arena, peeling->origins, peeling->origin_room, all, error) ||
        !VOD_ARENA_RESERVE(peeling->arena, peeling->heaps, peeling->heap_room, all, error))
        return false;
    site_origin *origins =
        memset(peeling->origins + peeling->site_count, 0, most * sizeof *origins);
    const uint32_t count = find_sites(peeling, video, origins);
    break_ties(peeling, video, origins, count);
    peeling->videos[video] = (progress){peeling->site_count, count, .round = peeling->round};
    peeling->site_count += count;
    return true;
}

static inline void put_first(vod_candidate *heap, uint32_t best) {
    const vod_candidate first = heap[best];
    heap[best] = heap[0];
    heap[0] = first;
}

bool vod_peeling_open(vod_peeling *peeling, vod_video video, vod_error *error) {
    progress *state = &peeling->videos[video];
    if (state->round != peeling->round && !survey(peeling, video, error))
        return false;
    const size_t *rows = &peeling->demand->first_row[video];
    state->candidates = state->sites;
    state->rows_left = (uint32_t)(rows[1] - rows[0]);
    memcpy(peeling->unserved + rows[0], peeling->demand->streams + rows[0],
           state->rows_left * sizeof *peeling->unserved);
    const site_origin *origins = peeling->origins + state->first_site;
    site *sites = peeling->sites + state->first_site;
    vod_candidate *heap = peeling->heaps + state->first_site;
    uint64_t highest = 0;
    uint32_t best = 0;
    for (uint32_t i = 0, count = state->sites; i < count; i++) {
        const uint64_t rank = vod_rank(origins[i].unpeeled.streams, false, 0) | origins[i].tie;
        sites[i] = origins[i].unpeeled;
        heap[i] = (vod_candidate){rank, i};
        best = rank > highest ? i : best;
        highest = VOD_MAX(rank, highest);
    }
    if (state->candidates > FEW_CANDIDATES)
        vod_heap_order(heap, state->candidates);
    else
        put_first(heap, best);
    return true;
}

typedef struct {
    const vod_peeling *peeling;
    const site *sites;
    const double *room;
    double needed, rate;
} ranking;

/* 0 for a candidate that is out of the running. */
static inline uint64_t rank_now(const ranking *by, vod_candidate candidate) {
    const site *at = &by->sites[candidate.item];
    const double streams = gain_at(by->peeling, at, by->rate);
    const uint64_t open =
        (at->rows > 0) & (streams > 0) & (!by->room || by->room[at->cache] >= by->needed);
    return (vod_rank(streams, false, 0) | (candidate.rank & VOD_RANK_TIES)) & (0 - open);
}

/* Returns how many are left. */
static inline uint32_t rank_all(const ranking *by, vod_candidate *heap, uint32_t count) {
    uint64_t highest = 0;
    uint32_t left = 0, best = 0;
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t rank = rank_now(by, heap[i]);
        heap[left] = (vod_candidate){rank, heap[i].item};
        best = rank > highest ? left : best;
        highest = VOD_MAX(rank, highest);
        left += rank > 0;
    }
    put_first(heap, best);
    return left;
}

vod_peel vod_peeling_best(vod_peeling *peeling, vod_video video, const double *room,
                          double needed) {
    progress *state = &peeling->videos[video];
    vod_candidate *heap = peeling->heaps + state->first_site;
    const ranking by = {peeling, peeling->sites + state->first_site, room, needed,
                        rate_of(peeling, video)};
    while (state->rows_left > 0 && state->candidates > 0) {
        const uint64_t rank = rank_now(&by, heap[0]);
        if (rank > 0 && rank == heap[0].rank) {
            const site *at = &by.sites[heap[0].item];
            return (vod_peel){gain_at(peeling, at, by.rate), at->cache,
                              (rank & VOD_RANK_STORED) != 0};
        }
        if (state->candidates <= FEW_CANDIDATES) {
            state->candidates = rank_all(&by, heap, state->candidates);
        } else if (rank == 0) {
            vod_heap_pop(heap, state->candidates--);
        } else {
            heap[0].rank = rank;
            vod_heap_sink(heap, state->candidates, 0);
        }
    }
    return (vod_peel){.cache = VOD_NONE};
}

void vod_peeling_take(vod_peeling *peeling, vod_video video) {
    const vod_demand *demand = peeling->demand;
    const size_t first_site = peeling->videos[video].first_site;
    const size_t first_row = demand->first_row[video];
    const link *links = peeling->links + demand->first_link[first_row];
    site *sites = peeling->sites + first_site;
    const uint32_t number = peeling->heaps[first_site].item;
    site *chosen = &sites[number];
    /* Short of bandwidth, the copy serves the same share of each of its rows. */
    const double share = gain_at(peeling, chosen, rate_of(peeling, video)) / chosen->streams;
    const uint32_t finished = share == 1;
    peeling->videos[video].rows_left -= finished * chosen->rows;
    if (peeling->videos[video].rows_left == 0)
        return;
    for (uint32_t at = peeling->origins[first_site + number].last_link;
         chosen->rows > 0 && at != VOD_NONE; at = links[at].previous) {
        const size_t row = first_row + links[at].row;
        if (peeling->unserved[row] < 0)
            continue;
        const double streams = share * peeling->unserved[row];
        peeling->unserved[row] = finished ? -1 : peeling->unserved[row] - streams;
        for (size_t i = demand->first_link[row], end = demand->first_link[row + 1]; i < end; i++) {
            sites[peeling->links[i].site].streams -= streams;
            sites[peeling->links[i].site].rows -= finished;
        }
    }
    chosen->streams = 0;
}

bool vod_peel_video(const vod_demand *demand, vod_video video, uint32_t caches, double *served,
                    vod_error *error) {
    vod_arena arena = {0};
    vod_peeling *peeling = vod_peeling_create(&arena, caches, error);
    const bool ok = peeling && vod_peeling_begin(peeling, demand, NULL, error) &&
                    vod_peeling_open(peeling, video, error);
    served[0] = 0;
    for (uint32_t copies = 0; ok && copies < caches; copies++) {
        const vod_peel best = vod_peeling_best(peeling, video, NULL, 0);
        served[copies + 1] = served[copies] + best.streams;
        if (best.streams > 0)
            vod_peeling_take(peeling, video);
    }
    vod_arena_free(&arena);
    return ok;
}
