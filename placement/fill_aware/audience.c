/* A video's reach at a cache is the cache's share of all requests, times the video's lift in the
 * cache's region, times its lift at that cache. A region is a group of caches joined by peers. Each
 * lift is shrunk towards 1 by as much as chance explains the differences seen (empirical Bayes). */
#include "placement/fill_aware/audience.h"

#include "model/support/random.h"

#include <math.h>
#include <string.h>

enum {
    CACHES_PER_REQUEST = 64, /* a video earns its row of counts with a request for so many caches */
    MEMORY_PER_CACHE = 256,  /* counts are halved when their mean gets here */
    MEASURED_COUNTS = 1 << 18
};
/* Lifts that vary by less than a fifth do not repay unequal fractions. By trial. */
#define EVEN_VARIANCE 0.04

typedef struct {
    float *counts;          /* by cache; NULL at first */
    double requests, links; /* in `counts`; before it exists, all requests */
} video_row;

typedef struct {
    double requests;
    vod_cache parent; /* towards the cache that names its region */
    bool resampled;
    uint32_t set_count;
    vod_link_set sets[VOD_LINK_SETS];
    struct {
        double draw;
        vod_peer peer;
    } sample[VOD_LINK_SETS]; /* in rising order of draw */
    uint32_t sampled;
} cache_row;

/* Sums for a moment estimate of the lifts' variance. */
typedef struct {
    double excess, weight, noise;
} spread;

struct vod_audience {
    vod_arena *arena;
    const vod_topology *topology;
    uint32_t caches, videos;
    video_row *by_video;
    cache_row *by_cache;
    vod_cache *links, *sampled_links;
    vod_random random;
    double requests, measured_at;
    double region_variance, cache_variance;
    /* By cache; the region's figures are at the cache that names it. */
    vod_cache *region, *next_in_region;
    double *usual, *region_usual, *region_count;
    double most_usual, mean_links;
};

vod_audience *vod_audience_create(vod_arena *arena, const vod_view *view, vod_error *error) {
    vod_audience *audience = vod_arena_alloc(arena, 1, sizeof *audience, error);
    if (!audience)
        return NULL;
    const uint32_t caches = vod_topology_caches(view->topology);
    const size_t links = vod_topology_max_links(view->topology);
    *audience = (vod_audience){arena, view->topology, caches, view->catalog->count,
                               .random = vod_random_stream(view->seed, "audience sample")};
    VOD_ARENA_NEW(arena, audience->by_video, audience->videos, error);
    VOD_ARENA_NEW(arena, audience->by_cache, caches, error);
    VOD_ARENA_NEW(arena, audience->links, links, error);
    VOD_ARENA_NEW(arena, audience->sampled_links, caches * links * VOD_LINK_SETS, error);
    VOD_ARENA_NEW(arena, audience->region, caches, error);
    VOD_ARENA_NEW(arena, audience->usual, caches, error);
    VOD_ARENA_NEW(arena, audience->region_usual, caches, error);
    VOD_ARENA_NEW(arena, audience->region_count, caches, error);
    VOD_ARENA_NEW(arena, audience->next_in_region, caches, error);
    if (arena->failed)
        return NULL;
    for (vod_cache cache = 0; cache < caches; cache++)
        audience->by_cache[cache].parent = cache;
    return audience;
}

static vod_cache find_region(const vod_audience *audience, vod_cache cache) {
    cache_row *rows = audience->by_cache;
    while (rows[cache].parent != cache)
        cache = rows[cache].parent = rows[rows[cache].parent].parent;
    return cache;
}

/* A cache samples its requests with the lowest draws. A request has one draw for all its links, so
 * neighbours mostly see the same peers. Otherwise each would keep undoing the other's choices. */
static void count_at_cache(cache_row *row, vod_peer peer, double draw) {
    row->requests++;
    if (row->sampled == VOD_LINK_SETS && draw >= row->sample[VOD_LINK_SETS - 1].draw)
        return;
    uint32_t at = row->sampled < VOD_LINK_SETS ? row->sampled++ : VOD_LINK_SETS - 1;
    for (; at > 0 && row->sample[at - 1].draw > draw; at--)
        row->sample[at] = row->sample[at - 1];
    row->sample[at].draw = draw;
    row->sample[at].peer = peer;
    row->resampled = true;
}

bool vod_audience_count(vod_audience *audience, vod_peer peer, vod_video video, vod_error *error) {
    const uint32_t count = vod_topology_links(audience->topology, peer, audience->links);
    video_row *row = &audience->by_video[video];
    audience->requests++;
    if (!row->counts && audience->caches > 1 &&
        (row->requests + 1) * CACHES_PER_REQUEST >= audience->caches) {
        *row = (video_row){0};
        if (!VOD_ARENA_NEW(audience->arena, row->counts, audience->caches, error))
            return false;
    }
    row->requests++;
    const double draw = vod_random_uniform(&audience->random);
    for (uint32_t i = 0; i < count; i++) {
        count_at_cache(&audience->by_cache[audience->links[i]], peer, draw);
        audience->by_cache[find_region(audience, audience->links[i])].parent =
            find_region(audience, audience->links[0]);
        if (row->counts) {
            row->counts[audience->links[i]]++;
            row->links++;
        }
    }
    if (row->counts && row->links >= (double)MEMORY_PER_CACHE * audience->caches) {
        row->requests /= 2;
        row->links /= 2;
        for (vod_cache cache = 0; cache < audience->caches; cache++)
            row->counts[cache] /= 2;
    }
    return true;
}

static void list_link_sets(const vod_audience *audience, vod_cache cache) {
    cache_row *row = &audience->by_cache[cache];
    vod_cache *links = audience->sampled_links +
                       (size_t)cache * VOD_LINK_SETS * vod_topology_max_links(audience->topology);
    row->resampled = false;
    row->set_count = 0;
    for (uint32_t i = 0; i < row->sampled; i++) {
        const uint32_t all = vod_topology_links(audience->topology, row->sample[i].peer, links);
        uint32_t count = 0;
        for (uint32_t j = 0; j < all; j++)
            if (links[j] != cache)
                links[count++] = links[j];
        vod_link_set *set = row->sets;
        while (set < row->sets + row->set_count &&
               (set->count != count || memcmp(set->links, links, count * sizeof *links) != 0))
            set++;
        if (set == row->sets + row->set_count) {
            *set = (vod_link_set){links, count};
            row->set_count++;
            links += count;
        }
        set->share += 1.0 / row->sampled;
    }
}

static void count_regions(const vod_audience *audience, const video_row *row) {
    memset(audience->region_count, 0, audience->caches * sizeof *audience->region_count);
    for (vod_cache cache = 0; cache < audience->caches; cache++)
        audience->region_count[audience->region[cache]] += row->counts[cache];
}

/* One binomial count, which `chance` of all the trials should give. */
static void add_to_spread(spread *sums, double count, double expected, double chance) {
    const double variance = expected * fmax(0, 1 - chance);
    /* Beyond a few requests, more make a video's lifts no more typical. */
    const double weight = 1 / ((expected + 4) * (expected + 4));
    sums->excess += weight * ((count - expected) * (count - expected) - variance);
    sums->weight += weight * expected * expected;
    sums->noise += weight * weight * (variance + 2 * variance * variance);
}

/* Only what exceeds three standard errors counts. */
static double variance_of(const spread *sums) {
    const double sure = sums->excess - 3 * sqrt(sums->noise);
    return sure > 1e-6 * sums->weight && sums->weight > 0 ? sure / sums->weight : 0;
}

static void measure_video(const vod_audience *audience, const video_row *row, spread *regions,
                          spread *caches) {
    count_regions(audience, row);
    for (vod_cache cache = 0; cache < audience->caches; cache++) {
        const vod_cache region = audience->region[cache];
        const double usual = audience->region_usual[region], count = audience->region_count[region];
        if (usual == 0)
            continue;
        const double share = usual / audience->mean_links;
        if (region == cache)
            add_to_spread(regions, count / row->links * row->requests, share * row->requests,
                          share);
        add_to_spread(caches, row->counts[cache], count * audience->usual[cache] / usual,
                      audience->usual[cache] / share);
    }
}

static void measure_spreads(vod_audience *audience) {
    size_t rows = 0, seen = 0;
    for (vod_video video = 0; video < audience->videos; video++)
        rows += audience->by_video[video].links > 0;
    const size_t stride = 1 + rows * audience->caches / MEASURED_COUNTS;
    spread regions = {0}, caches = {0};
    for (vod_video video = 0; video < audience->videos; video++)
        if (audience->by_video[video].links > 0 && seen++ % stride == 0)
            measure_video(audience, &audience->by_video[video], &regions, &caches);
    audience->region_variance = variance_of(&regions);
    audience->cache_variance = variance_of(&caches);
    audience->measured_at = audience->requests;
}

void vod_audience_update(vod_audience *audience) {
    memset(audience->region_usual, 0, audience->caches * sizeof *audience->region_usual);
    audience->most_usual = audience->mean_links = 0;
    for (vod_cache cache = 0; cache < audience->caches; cache++) {
        audience->region[cache] = find_region(audience, cache);
        audience->usual[cache] = audience->by_cache[cache].requests / fmax(1, audience->requests);
        audience->region_usual[audience->region[cache]] += audience->usual[cache];
        audience->mean_links += audience->usual[cache];
        audience->most_usual = fmax(audience->most_usual, audience->usual[cache]);
        if (audience->by_cache[cache].resampled)
            list_link_sets(audience, cache);
    }
    memset(audience->next_in_region, 0xff, audience->caches * sizeof *audience->next_in_region);
    for (vod_cache cache = 0; cache < audience->caches; cache++) {
        const vod_cache region = audience->region[cache];
        if (region == cache)
            continue;
        audience->next_in_region[cache] = audience->next_in_region[region];
        audience->next_in_region[region] = cache;
    }
    if (audience->requests > 1.05 * audience->measured_at)
        measure_spreads(audience);
}

/* The posterior mean of a Poisson rate with a gamma prior of mean 1. */
static double lift(double count, double expected, double variance) {
    return (1 + variance * count) / (1 + variance * expected);
}

double vod_audience_reach(const vod_audience *audience, vod_video video, vod_cache cache) {
    const video_row *row = &audience->by_video[video];
    const vod_cache region = audience->region[cache];
    double reach = audience->usual[cache];
    if ((audience->region_variance == 0 && audience->cache_variance == 0) || row->links == 0 ||
        reach == 0)
        return reach;
    if (audience->region_variance > 0) {
        double count = 0;
        for (vod_cache at = region; at != VOD_NONE; at = audience->next_in_region[at])
            count += row->counts[at];
        reach *= lift(count / row->links * row->requests,
                      audience->region_usual[region] / audience->mean_links * row->requests,
                      audience->region_variance);
    }
    return reach * lift(row->counts[cache], reach * row->requests, audience->cache_variance);
}

double vod_audience_most_reach(const vod_audience *audience) {
    return audience->region_variance == 0 && audience->cache_variance == 0 ? audience->most_usual
                                                                           : 1;
}

bool vod_audience_is_even(const vod_audience *audience) {
    return audience->cache_variance < EVEN_VARIANCE;
}

const vod_link_set *vod_audience_links(const vod_audience *audience, vod_cache cache,
                                       uint32_t *count) {
    *count = audience->by_cache[cache].set_count;
    return audience->by_cache[cache].sets;
}
