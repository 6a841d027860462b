#include "model/derived/scaling.h"

#include "model/figures.h"

#include <math.h>

/* Caches too small for even the most popular videos must not be credited with them. So the
 * adjustment may change what they serve only by this factor. */
#define MOST_ADJUSTMENT 2

typedef struct {
    double server, caches;
} weights;

static weights weigh(vod_sample_scale scale, double server_bytes, double demand_bytes) {
    const double served = demand_bytes - server_bytes, demand = demand_bytes * scale.demand_weight;
    if (!(server_bytes > 0 && served > VOD_LEVEL_SHARE * demand_bytes))
        return (weights){server_bytes > 0 ? scale.demand_weight : 1 / scale.share,
                         scale.demand_weight};
    const double caches = fmin(
        fmax((demand - server_bytes / scale.share) / served, scale.demand_weight / MOST_ADJUSTMENT),
        scale.demand_weight * MOST_ADJUSTMENT);
    return (weights){(demand - caches * served) / server_bytes, caches};
}

double vod_scaled_offload(vod_sample_scale scale, double server_bytes, double demand_bytes) {
    return 1 - weigh(scale, server_bytes, demand_bytes).server * server_bytes /
                   (demand_bytes * scale.demand_weight);
}

static void multiply(double factor, double *const *numbers) {
    for (; *numbers; numbers++)
        **numbers *= factor;
}

#define MULTIPLY(factor, ...) multiply(factor, (double *const[]){__VA_ARGS__, NULL})

/* A whole, of which the server has `missed` and the caches the rest. */
static double scaled(weights by, double whole, double missed) {
    return missed * by.server + (whole - missed) * by.caches;
}

static void scale_totals(vod_summary *sums, vod_totals *more, weights by) {
    const double misses = (double)(sums->requests - sums->hits);
    sums->requests = (uint64_t)llround(scaled(by, (double)sums->requests, misses));
    sums->hits = (uint64_t)llround((double)sums->hits * by.caches);
    more->fetches = round(scaled(by, more->fetches, more->fetches - more->fetch_hits));
    more->fetch_hits = round(more->fetch_hits * by.caches);
    sums->demand_seconds = scaled(by, sums->demand_seconds, sums->server_seconds);
    sums->demand_bytes = scaled(by, sums->demand_bytes, sums->server_bytes);
    MULTIPLY(by.server, &sums->server_seconds, &sums->fill_seconds, &sums->server_bytes,
             &sums->fill_bytes, &sums->p95_total_load, &more->internal_fill_seconds,
             &more->internal_fill_bytes, &more->p95_total_gbps);
    MULTIPLY(by.caches, &sums->cache_seconds, &more->parent_seconds, &more->parent_bytes);
    MULTIPLY(NAN, &sums->peak_server_load, &more->peak_total_load, &more->peak_total_gbps,
             &more->peak_server_gbps);
}

static void scale_bucket(vod_bucket *bucket, vod_bucket_figures *more, weights by) {
    bucket->demand = scaled(by, bucket->demand, bucket->server_load);
    more->demand_gbps = scaled(by, more->demand_gbps, more->server_gbps);
    MULTIPLY(by.server, &bucket->server_load, &bucket->fill_load, &more->server_gbps,
             &more->fill_gbps, &more->internal_fill_load, &more->internal_fill_gbps);
    MULTIPLY(by.caches, &bucket->cache_load, &more->parent_load, &more->parent_gbps);
    MULTIPLY(NAN, &bucket->peak_server_load, &more->peak_total_load);
}

void vod_result_scale(vod_result *result, vod_sample_scale scale) {
    const weights by = weigh(scale, result->summary.server_bytes, result->summary.demand_bytes);
    vod_figures *figures = vod_figures_attach(result, &(vod_error){0});
    scale_totals(&result->summary, &figures->totals, by);
    for (size_t i = 0; i < result->bucket_count; i++)
        scale_bucket(&result->buckets[i], &figures->buckets[i], by);
    for (size_t i = 0; i < result->cache_count; i++) {
        vod_cache_result *cache = &result->caches[i];
        vod_cache_figures *more = &figures->caches[i];
        MULTIPLY(by.server, &cache->fill_seconds, &more->internal_fill_seconds);
        MULTIPLY(by.caches, &cache->served_seconds, &more->served_bytes);
        MULTIPLY(1 / scale.share, &cache->stored_bytes, &more->capacity_bytes);
        more->peak_gbps = NAN;
    }
    for (size_t i = 0; i < figures->tier_count; i++) {
        MULTIPLY(by.server, &figures->tiers[i].fill_gbps);
        MULTIPLY(by.caches, &figures->tiers[i].served_load, &figures->tiers[i].served_gbps);
    }
}
