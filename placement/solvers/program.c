#include "placement/solvers/program.h"

#include <string.h>

#define MARGIN 0.2 /* of the gap */

static vod_video video_at(const vod_program *program, uint32_t index) {
    return program->part ? program->part->videos[index] : index;
}

/* Room for every pair: a video has at most one for each cache. */
static size_t most_pairs(const vod_program *program, bool *any_stored) {
    const vod_demand *demand = program->demand;
    const vod_placement *stored = program->view->stored;
    const uint32_t caches = vod_topology_caches(program->view->topology);
    size_t count = 0;
    for (uint32_t index = 0; index < demand->videos; index++) {
        const size_t *row = demand->first_row + index;
        const size_t links = demand->first_link[row[1]] - demand->first_link[row[0]];
        const size_t held =
            stored ? vod_placement_holders(stored, video_at(program, index)).count : 0;
        *any_stored = *any_stored || held > 0;
        count += VOD_MIN(links + held, caches);
    }
    return count;
}

/* `latest` is by cache: its latest pair, counted from 1. */
static void add_video(vod_program *program, uint32_t index, double mean_rate, uint32_t *latest) {
    const vod_video video = video_at(program, index);
    const vod_demand *demand = program->demand;
    vod_pair *pairs = program->pairs;
    const uint32_t first = program->pair_count;
    uint32_t count = first;
    if (program->stored) {
        const vod_holders holders = vod_placement_holders(program->view->stored, video);
        for (uint32_t i = 0; i < holders.count; i++) {
            const vod_share share = vod_holders_at(holders, i);
            pairs[count] = (vod_pair){share.cache, video, 0};
            program->stored[count] = share.fraction;
            latest[share.cache] = ++count;
        }
    }
    const double rate = vod_catalog_bytes_per_second(program->view->catalog, video) / mean_rate;
    for (size_t row = demand->first_row[index]; row < demand->first_row[index + 1]; row++) {
        const double gain = demand->streams[row] * rate;
        program->gains[row] = gain;
        program->all_gains += gain;
        for (size_t link = demand->first_link[row]; link < demand->first_link[row + 1]; link++) {
            /* Whether a pair is new cannot be predicted, so this does not branch on it. */
            const vod_cache cache = demand->links[link];
            const uint32_t fresh = latest[cache] <= first;
            count += fresh;
            latest[cache] = VOD_MAX(latest[cache], count & (0 - fresh));
            const uint32_t pair = latest[cache] - 1;
            pairs[pair].cache = cache;
            pairs[pair].video = video;
            pairs[pair].demand += gain;
            program->link_pairs[link] = pair;
        }
    }
    program->pair_count = count;
}

static void sort_by_pool(const vod_program *program) {
    uint32_t *first = program->first_in_pool;
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        first[vod_program_pool(program, pair)]++;
    for (uint32_t pool = 0; pool < program->pools; pool++)
        first[pool + 1] += first[pool];
    for (uint32_t pair = program->pair_count; pair-- > 0;)
        program->by_pool[--first[vod_program_pool(program, pair)]] = pair;
}

static void size_pools(vod_program *program) {
    const vod_view *view = program->view;
    const uint32_t caches = vod_topology_caches(view->topology);
    for (uint32_t pool = 0; pool < program->pools; pool++) {
        const double bytes = view->cache_up ? vod_view_pool_bytes(view, pool)
                             : view->pooled ? caches * view->capacity_bytes
                                            : vod_view_cache_bytes(view, pool);
        program->capacities[pool] =
            program->part ? VOD_MAX(0, bytes - program->part->taken_bytes[pool]) : bytes;
        program->all_bytes += program->capacities[pool];
    }
}

bool vod_program_open(vod_program *program, const vod_view *view, const vod_demand *demand,
                      const vod_lp_part *part, const vod_lp_options *options, vod_error *error) {
    *program = (vod_program){.view = view,
                             .demand = demand,
                             .options = options,
                             .part = part,
                             .pools = vod_view_pools(view)};
    const uint32_t caches = vod_topology_caches(view->topology);
    bool any_stored = false;
    const size_t pairs = most_pairs(program, &any_stored);
    const size_t links = demand->rows > 0 ? demand->first_link[demand->rows] : 0;
    if (VOD_MAX(links, pairs) > INT32_MAX)
        return vod_fail(error, "the demand has more than %d links; try fewer peers", INT32_MAX);
    program->rows = (uint32_t)demand->rows;
    vod_arena *arena = &program->arena;
    uint32_t *latest = vod_arena_alloc(arena, caches, sizeof *latest, error);
    VOD_ARENA_NEW(arena, program->gains, demand->rows, error);
    VOD_ARENA_NEW(arena, program->multipliers, demand->rows, error);
    VOD_ARENA_NEW(arena, program->link_pairs, links, error);
    VOD_ARENA_NEW(arena, program->pairs, pairs, error);
    VOD_ARENA_NEW(arena, program->fractions, pairs, error);
    VOD_ARENA_NEW(arena, program->first_in_pool, (size_t)program->pools + 1, error);
    VOD_ARENA_NEW(arena, program->capacities, program->pools, error);
    VOD_ARENA_NEW(arena, program->by_pool, pairs, error);
    VOD_ARENA_NEW(arena, program->prices, program->pools, error);
    if (any_stored)
        VOD_ARENA_NEW(arena, program->stored, pairs, error);
    if (arena->failed)
        return false;
    const double mean_rate = vod_mean_bytes_per_second(view->catalog);
    for (uint32_t index = 0; index < demand->videos; index++)
        add_video(program, index, mean_rate, latest);
    sort_by_pool(program);
    size_pools(program);
    program->result.bound = program->all_gains;
    if (program->stored)
        program->stored_served = vod_program_served(program, program->stored);
    if (program->stored && program->stored_served >= 0) {
        memcpy(program->fractions, program->stored, pairs * sizeof *program->stored);
        program->result.served = program->stored_served;
    }
    return true;
}

double vod_program_served(const vod_program *program, const double *fractions) {
    vod_router *router = program->router;
    for (size_t link = 0; router && link < program->demand->first_link[program->rows]; link++)
        router->shares[link] = fractions[program->link_pairs[link]];
    double served = router ? vod_router_route(router) : 0;
    for (uint32_t row = 0; !router && row < program->rows; row++) {
        const double sum = vod_program_sum(program, fractions, row);
        served += program->gains[row] * VOD_MIN(sum, 1);
    }
    for (uint32_t pair = 0; program->options->cost > 0 && pair < program->pair_count; pair++)
        served -= program->options->cost * fractions[pair] * vod_program_bytes(program, pair);
    return served;
}

void vod_program_used(const vod_program *program, const double *fractions, double *bytes) {
    memset(bytes, 0, program->pools * sizeof *bytes);
    for (uint32_t pair = 0; pair < program->pair_count; pair++)
        bytes[vod_program_pool(program, pair)] +=
            fractions[pair] * vod_program_bytes(program, pair);
}

bool vod_program_stays(const vod_program *program) {
    return program->stored_served >= (1 - program->options->gap) * program->result.bound;
}

bool vod_program_report(vod_program *program, double served, double bound) {
    const vod_lp_options *options = program->options;
    vod_lp_result *result = &program->result;
    result->served = VOD_MAX(result->served, served);
    bound *= VOD_LP_ROUNDING;
    /* Where nothing repays its cost, only rounding keeps the bound above zero. */
    if (options->cost > 0 && bound <= 1e-12 * program->all_gains)
        bound = 0;
    result->bound = VOD_MIN(result->bound, bound);
    if (options->watch)
        options->watch(options->context, *result);
    /* A placement that will be looked at again gets a margin, and one that is stored is not given
     * up until it is shown to be outside the gap, or within that margin of its edge. */
    const bool may_stay = program->stored_served >= (1 - options->gap) * result->served;
    const double share = program->stored && may_stay ? MARGIN / 2
                         : options->warm_start       ? 1 - MARGIN
                                                     : 0.999;
    return vod_lp_gap(*result) <= share * options->gap || vod_program_stays(program) ||
           result->iterations >= options->iterations;
}
