#include "placement/planners/adaptive/peeling.h"

#include "model/support/random.h"
#include "placement/planners/heap.h"

/* A cache that some row of a video is linked to. Numbers count from the video's first. */
typedef struct {
    double streams; /* not served yet */
    uint32_t rows;  /* the same in rows, which is exactly 0 when the streams only round to it */
    uint32_t last_link;
    vod_cache cache;
} site;

typedef struct {
    uint32_t site, row;
    uint32_t previous; /* link to the same site, or VOD_NONE */
} link;

typedef struct {
    size_t first_site;
    uint32_t candidates, rows_left;
    uint32_t round; /* first_site is valid while this is the current one */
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
    vod_candidate *heaps; /* beside `sites`; ranks are upper bounds */
    size_t site_count;
    size_t video_room, row_room, link_room, site_room, heap_room;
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

/* The streams that a copy at this site would serve. */
static double gain_at(const vod_peeling *peeling, vod_video video, const site *at) {
    if (!peeling->spare)
        return at->streams;
    const double most =
        peeling->spare[at->cache] / vod_catalog_bytes_per_second(peeling->catalog, video);
    return VOD_MIN(at->streams, most);
}

/* Threads the video's links onto its sites, and returns the number of those. */
static uint32_t find_sites(vod_peeling *peeling, vod_video video, site *sites) {
    const vod_demand *demand = peeling->demand;
    const size_t first_row = demand->first_row[video], first_link = demand->first_link[first_row];
    uint32_t count = 0;
    for (size_t row = first_row; row < demand->first_row[video + 1]; row++) {
        const double streams = demand->streams[row];
        peeling->unserved[row] = streams;
        for (size_t i = demand->first_link[row], end = demand->first_link[row + 1]; i < end; i++) {
            const vod_cache cache = demand->links[i];
            if (peeling->site_of[cache] == 0) {
                sites[count] = (site){.last_link = VOD_NONE, .cache = cache};
                peeling->site_of[cache] = ++count;
            }
            const uint32_t number = peeling->site_of[cache] - 1;
            site *at = &sites[number];
            peeling->links[i] = (link){number, (uint32_t)(row - first_row), at->last_link};
            at->last_link = (uint32_t)(i - first_link);
            at->streams += streams;
            at->rows++;
        }
    }
    return count;
}

static void rank_sites(vod_peeling *peeling, vod_video video, const site *sites,
                       vod_candidate *heap, uint32_t count) {
    /* An order that differs by video spreads the ties over the caches. */
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t tie = (uint32_t)vod_mix((uint64_t)video << 32 | sites[i].cache);
        heap[i] = (vod_candidate){vod_rank(sites[i].streams, false, tie), i};
    }
    const vod_holders holders =
        peeling->stored ? vod_placement_holders(peeling->stored, video) : (vod_holders){0};
    for (uint32_t i = 0; i < holders.count; i++) {
        const uint32_t number = peeling->site_of[vod_holders_at(holders, i).cache];
        if (number > 0)
            heap[number - 1].rank |= VOD_RANK_STORED;
    }
    for (uint32_t i = 0; i < count; i++)
        peeling->site_of[sites[i].cache] = 0;
    vod_heap_order(heap, count);
}

bool vod_peeling_open(vod_peeling *peeling, vod_video video, vod_error *error) {
    const vod_demand *demand = peeling->demand;
    const size_t links = demand->first_link[demand->first_row[video + 1]] -
                         demand->first_link[demand->first_row[video]];
    if (links >= VOD_NONE)
        return vod_fail(error, "one video is watched through more than %u links", VOD_NONE - 1);
    progress *state = &peeling->videos[video];
    const bool again = state->round == peeling->round;
    if (!again) {
        const size_t most = peeling->site_count + VOD_MIN(links, peeling->caches) + 1;
        if (!VOD_ARENA_RESERVE(peeling->arena, peeling->sites, peeling->site_room, most, error) ||
            !VOD_ARENA_RESERVE(peeling->arena, peeling->heaps, peeling->heap_room, most, error))
            return false;
        *state = (progress){.first_site = peeling->site_count, .round = peeling->round};
    }
    site *sites = peeling->sites + state->first_site;
    state->candidates = find_sites(peeling, video, sites);
    state->rows_left = (uint32_t)(demand->first_row[video + 1] - demand->first_row[video]);
    rank_sites(peeling, video, sites, peeling->heaps + state->first_site, state->candidates);
    peeling->site_count += again ? 0 : state->candidates;
    return true;
}

vod_peel vod_peeling_best(vod_peeling *peeling, vod_video video, const double *room,
                          double needed) {
    progress *state = &peeling->videos[video];
    vod_candidate *heap = peeling->heaps + state->first_site;
    const site *sites = peeling->sites + state->first_site;
    while (state->rows_left > 0 && state->candidates > 0) {
        const site *at = &sites[heap[0].item];
        const double streams = gain_at(peeling, video, at);
        if (at->rows == 0 || streams <= 0 || (room && room[at->cache] < needed)) {
            vod_heap_pop(heap, state->candidates--);
            continue;
        }
        const uint64_t rank = vod_rank(streams, false, 0) | (heap[0].rank & VOD_RANK_TIES);
        if (rank == heap[0].rank)
            return (vod_peel){at->cache, streams, (rank & VOD_RANK_STORED) != 0};
        heap[0].rank = rank;
        vod_heap_sink(heap, state->candidates, 0);
    }
    return (vod_peel){.cache = VOD_NONE};
}

void vod_peeling_take(vod_peeling *peeling, vod_video video) {
    const vod_demand *demand = peeling->demand;
    const size_t first_site = peeling->videos[video].first_site;
    const size_t first_row = demand->first_row[video];
    const link *links = peeling->links + demand->first_link[first_row];
    site *sites = peeling->sites + first_site;
    site *chosen = &sites[peeling->heaps[first_site].item];
    /* Short of bandwidth, the copy serves the same share of each of its rows. */
    const double share = gain_at(peeling, video, chosen) / chosen->streams;
    const uint32_t finished = share == 1;
    peeling->videos[video].rows_left -= finished * chosen->rows;
    for (uint32_t at = chosen->last_link; chosen->rows > 0 && at != VOD_NONE;
         at = links[at].previous) {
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
