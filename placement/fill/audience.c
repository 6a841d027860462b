/* A video's reach at a cache is the cache's share of all requests, times the video's lift in the
 * cache's region, times its lift at that cache. A region is a group of caches joined by peers. Each
 * lift is shrunk towards 1 by as much as chance explains the differences seen (empirical Bayes). */
#include "placement/fill/audience.h"

#include "model/memory.h"
#include "model/random.h"

#include <math.h>
#include <string.h>

enum {
    CACHES_PER_REQUEST = 64, /* a video earns its row of counts with a request for so many caches */
    MEMORY_PER_CACHE = 256,  /* counts are halved when their mean gets here */
    MEASURED_COUNTS = 1 << 18
};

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
    vod_peer sample[VOD_LINK_SETS];
    uint32_t sampled;
} cache_row;

/* Sums for a moment estimate of the lifts' variance. */
typedef struct {
    double excess, weight, noise;
} spread;

struct vod_audience {
    const vod_topology *topology;
    uint32_t caches, videos;
    video_row *by_video;
    cache_row *by_cache;
    vod_cache *links, *sampled_links;
    vod_random random;
    double requests, measured_at;
    double region_variance, cache_variance;
    /* By cache; the region's figures are at the cache that names it. */
    vod_cache *region;
    double *usual, *region_usual, *region_count, *reach;
    double most_usual, mean_links;
};

vod_audience *vod_audience_create(const vod_view *view, vod_error *error) {
    vod_audience *self = vod_alloc(1, sizeof *self, error);
    if (!self)
        return NULL;
    const uint32_t caches = vod_topology_caches(view->topology);
    const size_t links = vod_topology_max_links(view->topology);
    *self = (vod_audience){.topology = view->topology,
                           .caches = caches,
                           .videos = view->catalog->count,
                           .by_video = vod_alloc(view->catalog->count, sizeof(video_row), error),
                           .by_cache = vod_alloc(caches, sizeof(cache_row), error),
                           .links = vod_alloc(links, sizeof(vod_cache), error),
                           .sampled_links =
                               vod_alloc(caches * links, VOD_LINK_SETS * sizeof(vod_cache), error),
                           .random = vod_random_stream(view->seed, "audience sample"),
                           .region = vod_alloc(caches, sizeof(vod_cache), error),
                           .usual = vod_alloc(caches, 4 * sizeof(double), error)};
    if (!self->by_video || !self->by_cache || !self->links || !self->sampled_links ||
        !self->region || !self->usual) {
        vod_audience_free(self);
        return NULL;
    }
    self->region_usual = self->usual + caches;
    self->region_count = self->region_usual + caches;
    self->reach = self->region_count + caches;
    for (vod_cache cache = 0; cache < caches; cache++)
        self->by_cache[cache].parent = cache;
    return self;
}

void vod_audience_free(vod_audience *self) {
    if (!self)
        return;
    for (vod_video video = 0; self->by_video && video < self->videos; video++)
        free(self->by_video[video].counts);
    free(self->by_video);
    free(self->by_cache);
    free(self->links);
    free(self->sampled_links);
    free(self->region);
    free(self->usual);
    free(self);
}

static vod_cache find_region(const vod_audience *self, vod_cache cache) {
    cache_row *rows = self->by_cache;
    while (rows[cache].parent != cache)
        cache = rows[cache].parent = rows[rows[cache].parent].parent;
    return cache;
}

/* Reservoir sampling: every request so far is as likely as any other to be in the sample. */
static void count_at_cache(vod_audience *self, cache_row *row, vod_peer peer) {
    row->requests++;
    const double slot = row->sampled < VOD_LINK_SETS
                            ? row->sampled++
                            : vod_random_uniform(&self->random) * row->requests;
    if (slot < VOD_LINK_SETS) {
        row->sample[(int)slot] = peer;
        row->resampled = true;
    }
}

bool vod_audience_count(vod_audience *self, vod_peer peer, vod_video video, vod_error *error) {
    const uint32_t count = vod_topology_links(self->topology, peer, self->links);
    video_row *row = &self->by_video[video];
    self->requests++;
    if (!row->counts && (row->requests + 1) * CACHES_PER_REQUEST >= self->caches) {
        *row = (video_row){vod_alloc(self->caches, sizeof *row->counts, error)};
        if (!row->counts)
            return false;
    }
    row->requests++;
    for (uint32_t i = 0; i < count; i++) {
        count_at_cache(self, &self->by_cache[self->links[i]], peer);
        self->by_cache[find_region(self, self->links[i])].parent =
            find_region(self, self->links[0]);
        if (row->counts) {
            row->counts[self->links[i]]++;
            row->links++;
        }
    }
    if (row->counts && row->links >= (double)MEMORY_PER_CACHE * self->caches) {
        row->requests /= 2;
        row->links /= 2;
        for (vod_cache cache = 0; cache < self->caches; cache++)
            row->counts[cache] /= 2;
    }
    return true;
}

static void list_link_sets(const vod_audience *self, vod_cache cache) {
    cache_row *row = &self->by_cache[cache];
    vod_cache *links = self->sampled_links +
                       (size_t)cache * VOD_LINK_SETS * vod_topology_max_links(self->topology);
    row->resampled = false;
    row->set_count = 0;
    for (uint32_t i = 0; i < row->sampled; i++) {
        const uint32_t count = vod_topology_links(self->topology, row->sample[i], links);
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

static void count_regions(const vod_audience *self, const video_row *row) {
    memset(self->region_count, 0, self->caches * sizeof *self->region_count);
    for (vod_cache cache = 0; cache < self->caches; cache++)
        self->region_count[self->region[cache]] += row->counts[cache];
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

static void measure_video(const vod_audience *self, const video_row *row, spread *regions,
                          spread *caches) {
    count_regions(self, row);
    for (vod_cache cache = 0; cache < self->caches; cache++) {
        const vod_cache region = self->region[cache];
        const double usual = self->region_usual[region], count = self->region_count[region];
        if (usual == 0)
            continue;
        const double share = usual / self->mean_links;
        if (region == cache)
            add_to_spread(regions, count / row->links * row->requests, share * row->requests,
                          share);
        add_to_spread(caches, row->counts[cache], count * self->usual[cache] / usual,
                      self->usual[cache] / share);
    }
}

static void measure_spreads(vod_audience *self) {
    size_t rows = 0, seen = 0;
    for (vod_video video = 0; video < self->videos; video++)
        rows += self->by_video[video].links > 0;
    const size_t stride = 1 + rows * self->caches / MEASURED_COUNTS;
    spread regions = {0}, caches = {0};
    for (vod_video video = 0; video < self->videos; video++)
        if (self->by_video[video].links > 0 && seen++ % stride == 0)
            measure_video(self, &self->by_video[video], &regions, &caches);
    self->region_variance = variance_of(&regions);
    self->cache_variance = variance_of(&caches);
    self->measured_at = self->requests;
}

void vod_audience_update(vod_audience *self) {
    memset(self->region_usual, 0, self->caches * sizeof *self->region_usual);
    self->most_usual = self->mean_links = 0;
    for (vod_cache cache = 0; cache < self->caches; cache++) {
        self->region[cache] = find_region(self, cache);
        self->usual[cache] = self->by_cache[cache].requests / fmax(1, self->requests);
        self->region_usual[self->region[cache]] += self->usual[cache];
        self->mean_links += self->usual[cache];
        self->most_usual = fmax(self->most_usual, self->usual[cache]);
        if (self->by_cache[cache].resampled)
            list_link_sets(self, cache);
    }
    if (self->requests > 1.05 * self->measured_at)
        measure_spreads(self);
}

/* The posterior mean of a Poisson rate with a gamma prior of mean 1. */
static double lift(double count, double expected, double variance) {
    return (1 + variance * count) / (1 + variance * expected);
}

const double *vod_audience_reach(vod_audience *self, vod_video video, double *most) {
    const video_row *row = &self->by_video[video];
    *most = self->most_usual;
    if (row->links == 0 || (self->region_variance == 0 && self->cache_variance == 0))
        return self->usual;
    count_regions(self, row);
    *most = 0;
    for (vod_cache cache = 0; cache < self->caches; cache++) {
        const vod_cache region = self->region[cache];
        const double usual = self->region_usual[region];
        self->reach[cache] = 0;
        if (usual == 0)
            continue;
        const double in_region =
            self->usual[cache] * lift(self->region_count[region] / row->links * row->requests,
                                      usual / self->mean_links * row->requests,
                                      self->region_variance);
        self->reach[cache] =
            in_region * lift(row->counts[cache], in_region * row->requests, self->cache_variance);
        *most = fmax(*most, self->reach[cache]);
    }
    return self->reach;
}

bool vod_audience_is_even(const vod_audience *self) {
    return self->cache_variance == 0;
}

const vod_link_set *vod_audience_links(const vod_audience *self, vod_cache cache, uint32_t *count) {
    *count = self->by_cache[cache].set_count;
    return self->by_cache[cache].sets;
}
