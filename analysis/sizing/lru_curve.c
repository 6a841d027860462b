#include "analysis/sizing/lru_curve.h"

#include "analysis/sizing/lru_stack.h"
#include "analysis/sizing/miss_bins.h"
#include "emulator/fetches.h"
#include "emulator/system.h"
#include "model/support/arena.h"
#include "model/system/topology_build.h"
#include "placement/hosts/reactive_host.h"

#include <math.h>
#include <string.h>

/* Of buckets times capacities. Each takes 200 bytes until its run is stored. */
#define MOST_CELLS 4e6

typedef struct {
    vod_arena arena;
    vod_fetches fetches;
    vod_topology *drawn;
    const vod_topology *topology; /* NULL when one cache has every peer */
    vod_lru_stack *stacks;        /* by cache */
    uint32_t cache_count;
    double units_per_byte;
    uint64_t *limits; /* the capacities in those units, padded to a power of two */
    size_t limit_room;
    vod_miss_bins bins;
} pass;

bool vod_is_plain_lru(const vod_policy_spec *policy) {
    return !policy->plugin_path && strcmp(policy->type->name, "lru") == 0 &&
           !vod_params_is(policy->params, "admit", "lazy") &&
           vod_params_integer(policy->params, "min-uses") == 1 &&
           !vod_params_given(policy->params, "inactive");
}

const char *vod_lru_curve_obstacle(const vod_scenario *scenario, size_t capacity_count) {
    const vod_params *options = scenario->options;
    const vod_engine_settings *settings = &scenario->settings;
    const uint32_t links = scenario->listed ? vod_topology_max_links(scenario->listed)
                                            : vod_system_links(&scenario->equipment);
    const double cells = ceil((double)settings->end / (double)settings->interval) *
                         (double)capacity_count * vod_params_number(options, "replications");
    const struct {
        bool holds;
        const char *text;
    } obstacles[] = {
        {links > 1, "peers have several links"},
        {!scenario->system.segment && !scenario->workload->pieces,
         "a whole video can be evicted while it plays"},
        {scenario->system.pooled && scenario->equipment.fleet.edges > 1,
         "the caches pool their storage"},
        {scenario->equipment.fleet.tiers > 1, "the caches have parents"},
        {scenario->equipment.fleet.limited, "bandwidth is limited"},
        {scenario->equipment.table.names != NULL, "a table gives the caches"},
        {settings->outages.count > 0, "caches drop out"},
        {vod_params_flag(options, "bound"), "--bound is found for one capacity at a time"},
        {cells > MOST_CELLS, "--interval makes too many buckets"}};
    for (size_t i = 0; i < VOD_COUNT(obstacles); i++)
        if (obstacles[i].holds)
            return obstacles[i].text;
    return NULL;
}

/* Sizes are whole numbers of a unit that puts all pieces together just below 2^62. It is a power of
 * two, so whole bytes are exact; other sizes are rounded down, so that ties stay hits. */
static bool set_limits(pass *self, const double *capacity_bytes, size_t count, vod_error *error) {
    const vod_pieces *pieces = &self->fetches.pieces;
    int exponent = 0;
    frexp(vod_catalog_bytes(pieces->kind == VOD_SEGMENTS ? pieces->videos : pieces->catalog),
          &exponent);
    self->units_per_byte = ldexp(1, 61 - exponent);
    for (self->limit_room = 1; self->limit_room <= count;)
        self->limit_room *= 2;
    if (!VOD_ARENA_NEW(&self->arena, self->limits, self->limit_room, error))
        return false;
    for (size_t i = 0; i < self->limit_room; i++)
        self->limits[i] =
            i < count
                ? (uint64_t)fmin(capacity_bytes[i] * VOD_ROOM_SLACK * self->units_per_byte, 0x1p62)
                : VOD_INFINITE_DISTANCE;
    return true;
}

static bool open_caches(pass *self, const vod_scenario *scenario, uint64_t seed, vod_error *error) {
    self->cache_count = scenario->equipment.fleet.edges;
    self->topology = scenario->listed;
    if (!self->topology && self->cache_count > 1) {
        self->topology = self->drawn = vod_system_topology(&scenario->equipment, seed, error);
        if (!self->drawn)
            return false;
    }
    return VOD_ARENA_NEW(&self->arena, self->stacks, self->cache_count, error) != NULL;
}

static inline size_t bin_of(const pass *self, uint64_t distance) {
    size_t bin = 0;
    for (size_t step = self->limit_room / 2; step > 0; step /= 2)
        bin += step & -(size_t)(self->limits[bin + step - 1] < distance);
    return bin;
}

/* NULL for a peer without a link. */
static inline vod_lru_stack *stack_of(const pass *self, vod_peer peer) {
    vod_cache cache = 0;
    return !self->topology || vod_topology_links(self->topology, peer, &cache)
               ? &self->stacks[cache]
               : NULL;
}

static bool take_batch(pass *self, vod_error *error) {
    const vod_fetches *fetches = &self->fetches;
    const size_t count = fetches->count;
    vod_piece pieces[VOD_FETCHES_BATCH];
    vod_lru_stack *stacks[VOD_FETCHES_BATCH];
    uint64_t distances[VOD_FETCHES_BATCH];
    for (size_t i = 0; i < count; i++) {
        const vod_play *fetch = &fetches->items[i];
        pieces[i] = vod_piece_of(&fetches->pieces, fetch);
        stacks[i] = vod_fetch_is_void(fetches, fetch) ? NULL : stack_of(self, fetch->peer);
        if (stacks[i])
            vod_lru_stack_expect(stacks[i], pieces[i].number);
    }
    for (size_t i = 0; i < count; i++)
        if (stacks[i])
            vod_lru_stack_approach(stacks[i], pieces[i].number);
    for (size_t i = 0; i < count; i++) {
        const int64_t size = (int64_t)(pieces[i].bytes * self->units_per_byte);
        distances[i] = VOD_INFINITE_DISTANCE;
        if (stacks[i] &&
            !vod_lru_stack_ask(stacks[i], pieces[i].number, (uint64_t)size, &distances[i], error))
            return false;
    }
    for (size_t i = 0; i < count; i++) {
        const vod_play *fetch = &fetches->items[i];
        const vod_time span = vod_fetch_span(fetches, fetch);
        vod_miss_bins_add(&self->bins, bin_of(self, distances[i]),
                          (vod_miss){.start = fetch->start,
                                     .span = span,
                                     .fill = stacks[i] ? pieces[i].length - span : 0,
                                     .bytes_per_nanosecond =
                                         pieces[i].bytes / (double)VOD_MAX(pieces[i].length, 1),
                                     .is_request = !fetch->continues,
                                     .is_fetch = !vod_fetch_is_void(fetches, fetch)});
    }
    return true;
}

bool vod_lru_curve(const vod_scenario *scenario, uint64_t seed, const double *capacity_bytes,
                   size_t count, vod_result *results, vod_error *error) {
    pass self = {0};
    bool ok = vod_fetches_open(&self.fetches, scenario, seed, error) &&
              set_limits(&self, capacity_bytes, count, error) &&
              open_caches(&self, scenario, seed, error) &&
              vod_miss_bins_open(&self.bins, count, &scenario->settings, error);
    while (ok && (ok = vod_fetches_read(&self.fetches, error)) && self.fetches.count > 0)
        ok = take_batch(&self, error);
    ok = ok && vod_miss_bins_export(&self.bins, results, error);
    for (size_t i = 0; i < count; i++)
        results[i].seed = seed;
    for (uint32_t cache = 0; self.stacks && cache < self.cache_count; cache++)
        vod_lru_stack_free(&self.stacks[cache]);
    vod_miss_bins_close(&self.bins);
    vod_fetches_close(&self.fetches);
    vod_topology_free(self.drawn);
    vod_arena_free(&self.arena);
    return ok;
}
