#include "model/derived/percentile.h"

#include "model/figures.h"
#include "model/support/memory.h"

#include <gsl/gsl_statistics_double.h>

typedef enum { TOTAL_LOAD, TOTAL_GBPS, DEMAND_GBPS } quantity;

static bool find(const vod_result *result, double warmup_seconds, quantity load, double *p95,
                 vod_error *error) {
    size_t first = 0;
    while (first + 1 < result->bucket_count &&
           result->buckets[first].start_seconds < warmup_seconds)
        first++;
    const size_t count = result->bucket_count - first;
    const vod_bucket *streams = result->buckets + first;
    const vod_bucket_figures *gbps = vod_figures_of(result)->buckets + first;
    double *loads = vod_alloc(count, sizeof *loads, error);
    if (!loads)
        return false;
    for (size_t i = 0; i < count; i++)
        loads[i] = load == TOTAL_LOAD   ? streams[i].server_load + streams[i].fill_load
                   : load == TOTAL_GBPS ? gbps[i].server_gbps + gbps[i].fill_gbps
                                        : gbps[i].demand_gbps;
    *p95 = gsl_stats_select(loads, 1, count, (95 * count + 99) / 100 - 1);
    free(loads);
    return true;
}

bool vod_find_total_p95(vod_result *result, double warmup_seconds, vod_error *error) {
    vod_figures *figures = vod_figures_attach(result, error);
    return figures &&
           find(result, warmup_seconds, TOTAL_LOAD, &result->summary.p95_total_load, error) &&
           find(result, warmup_seconds, TOTAL_GBPS, &figures->totals.p95_total_gbps, error);
}

bool vod_find_demand_p95(const vod_result *result, double warmup_seconds, double *gbps,
                         vod_error *error) {
    return find(result, warmup_seconds, DEMAND_GBPS, gbps, error);
}
