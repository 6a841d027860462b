#include "tests/emulator/world.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/hosts/planner_host.h"
#include "tests/support/check.h"

#include <math.h>

typedef struct {
    vod_play_source source;
    const world *from;
    size_t next;
} replay;

static bool read_replay(vod_play_source *source, vod_play *requests, size_t room, size_t *count,
                        vod_error *error) {
    (void)error;
    replay *self = (replay *)source;
    for (*count = 0; *count < room && self->next < self->from->request_count;)
        requests[(*count)++] = self->from->requests[self->next++];
    return true;
}

static void close_replay(vod_play_source *source) {
    free(source);
}

static bool open_future(void *context, const vod_view *view, vod_play_source **plays,
                        vod_error *error) {
    (void)view;
    const world *self = context;
    replay *cursor = vod_alloc(1, sizeof *cursor, error);
    require(cursor);
    *cursor = (replay){{read_replay, close_replay}, self, 0};
    *plays = &cursor->source;
    return true;
}

bool world_random_placement(const vod_view *view, vod_random *random, vod_placement *target,
                            vod_error *error) {
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++) {
        double room = vod_view_cache_bytes(view, cache);
        for (uint32_t i = 0, first = vod_random_below(random, 99); i < view->catalog->count; i++) {
            const vod_video video = (first + i) % view->catalog->count;
            const double size = view->catalog->size_bytes[video];
            const double wish = fmin(1, 2 * vod_random_uniform(random) - 0.5);
            const double fraction = fmax(0, fmin(wish, room / size));
            room -= fraction * size;
            if (!vod_placement_set(target, cache, video, fraction, error))
                return false;
        }
    }
    return true;
}

// NOLINTBEGIN(readability-non-const-parameter): the signature is vod_services'
static bool read_placement(void *context, const vod_view *view, const char *path,
                           vod_placement *placement, size_t *unknown_videos, vod_error *error) {
    (void)context, (void)path, (void)unknown_videos;
    vod_random random = vod_random_stream(view->seed, "file");
    return world_random_placement(view, &random, placement, error);
}
// NOLINTEND(readability-non-const-parameter)

static vod_time draw_seconds(vod_random *random, uint32_t below) {
    return vod_random_below(random, below) * VOD_SECOND;
}

/* With sizes in multiples of 400 bytes, a quarter of a video arrives in whole seconds. */
static void draw_catalog(world *self, vod_random *random, bool round_sizes) {
    vod_error error;
    self->catalog = vod_catalog_create(self->videos, NULL, 10 * VOD_SECOND, 800, &error);
    require_ok(self->catalog);
    const bool unequal = vod_random_below(random, 3) > 0;
    for (vod_video video = 0; video < self->videos; video++) {
        self->popularity[video] =
            2.0 * (self->videos - video) / (self->videos * (self->videos + 1));
        if (unequal) {
            self->catalog->length[video] = VOD_SECOND + draw_seconds(random, LONGEST_SECONDS);
            self->catalog->size_bytes[video] = round_sizes ? 400 + 400 * vod_random_below(random, 5)
                                                           : 100 + vod_random_below(random, 2000);
        }
    }
    vod_catalog_find_alike(self->catalog);
}

static void draw_topology(world *self, vod_random *random, uint64_t seed) {
    vod_error error;
    if (vod_random_below(random, 2)) {
        self->topology = vod_topology_random(
            self->caches, 1 + vod_random_below(random, self->caches), 1, seed, &error);
    } else {
        vod_link links[3 * PEERS];
        for (size_t i = 0; i < VOD_COUNT(links); i++)
            links[i] = (vod_link){i % PEERS, vod_random_below(random, self->caches)};
        self->topology = vod_topology_listed(links, VOD_COUNT(links),
                                             vod_names_sequence(0, self->caches, &error), &error);
    }
    require_ok(self->topology);
}

static void draw_requests(world *self, vod_random *random, vod_time from) {
    for (vod_time start = from; start < self->settings.end; start += VOD_SECOND)
        for (uint32_t count = vod_random_below(random, 5); count > 0; count--) {
            const vod_video video =
                vod_random_below(random, 1 + vod_random_below(random, self->videos));
            const vod_time length = self->catalog->length[video];
            const vod_time watch = draw_seconds(random, (uint32_t)(2 * length / VOD_SECOND));
            const vod_time offset = self->system.segment && vod_random_below(random, 2)
                                        ? draw_seconds(random, (uint32_t)(length / VOD_SECOND))
                                        : 0;
            self->requests[self->request_count++] =
                (vod_play){start, VOD_MIN(watch, length - offset), vod_random_below(random, PEERS),
                           video, .offset = offset};
        }
}

static void draw_outages(world *self, vod_random *random) {
    self->settings.outages = (vod_outages){self->outages, 2 * vod_random_below(random, 3)};
    vod_time time = 0;
    for (size_t i = 0; i < self->settings.outages.count; i += 2) {
        const vod_cache cache = vod_random_below(random, self->fleet.count);
        time += draw_seconds(random, 20);
        self->outages[i] = (vod_cache_event){time, cache, false};
        time += VOD_SECOND + draw_seconds(random, 15);
        self->outages[i + 1] = (vod_cache_event){time, cache, true};
    }
}

static void draw_fleet(world *self, vod_random *random, unsigned with) {
    vod_error error;
    vod_fleet *fleet = &self->fleet;
    const uint32_t parents = with & WITH_PARENTS ? 1 + vod_random_below(random, MOST_PARENTS) : 0;
    require_ok(
        vod_fleet_open(fleet, self->caches, vod_names_sequence(100, parents, &error), &error));
    fleet->hashed_parents = parents && vod_random_below(random, 2);
    for (vod_cache cache = 0; cache < fleet->count; cache++) {
        const bool edge = cache < self->caches;
        fleet->capacity_bytes[cache] = edge && !(with & WITH_UNEQUAL_CACHES)
                                           ? self->system.capacity_bytes
                                           : 250.0 * vod_random_below(random, 16);
        if (with & WITH_BANDWIDTH && vod_random_below(random, 4) > 0)
            fleet->bandwidth[cache] = 40 + 40 * vod_random_below(random, 8);
        if (with & WITH_FILL_RATE && vod_random_below(random, 4) > 0)
            fleet->fill_rate[cache] = 50 + 50 * vod_random_below(random, 2);
        const vod_cache parent = (edge ? self->caches : cache + 1) + vod_random_below(random, 3);
        if (!fleet->hashed_parents && parent < fleet->count)
            fleet->parent[cache] = parent;
    }
    vod_fleet_summarise(fleet);
    self->settings.fleet = fleet;
    self->system.cache_bandwidth = fleet->limited ? fleet->bandwidth : NULL;
    if (with & WITH_UNEQUAL_CACHES) {
        self->system.cache_capacity_bytes = fleet->capacity_bytes;
        self->system.capacity_bytes = 0;
        for (vod_cache cache = 0; cache < self->caches; cache++)
            self->system.capacity_bytes += fleet->capacity_bytes[cache] / self->caches;
    }
}

static void choose_settings(world *self, vod_random *random, unsigned with) {
    vod_error error;
    self->settings.end = SECONDS * VOD_SECOND;
    self->settings.warmup = vod_random_below(random, 2) ? draw_seconds(random, 30) : 0;
    self->settings.interval = VOD_SECOND + draw_seconds(random, 12);
    self->settings.options = self->options =
        vod_params_create((const vod_param *[]){vod_planner_options, NULL}, &error);
    require_ok(self->options && vod_policy_list_parse("lru", &self->parent_policy, &error) &&
               vod_params_set(self->options, "fill-from",
                              with & WITH_FILL_FROM_CACHES ? "caches" : "server", &error));
    self->settings.parent_policy = self->parent_policy.items;
    self->services = (vod_services){self,
                                    NULL,
                                    open_future,
                                    self->settings.warmup,
                                    self->settings.end,
                                    .read_placement = read_placement};
}

void world_open(world *self, uint64_t seed, unsigned allowed) {
    vod_random random = vod_random_stream(seed, "world");
    const unsigned with = allowed & (unsigned)vod_random_bits(&random);
    *self = (world){.caches = 1 + vod_random_below(&random, MOST_CACHES)};
    self->videos = 1 + vod_random_below(&random, MOST_VIDEOS);
    choose_settings(self, &random, with);
    draw_catalog(self, &random, with & WITH_FILL_RATE);
    draw_topology(self, &random, seed);
    vod_view *system = &self->system;
    *system = (vod_view){.catalog = self->catalog,
                         .topology = self->topology,
                         .seed = seed,
                         .services = &self->services};
    system->capacity_bytes = 250.0 * vod_random_below(&random, 16);
    system->pooled = vod_random_below(&random, 3) == 0;
    system->popularity = vod_random_below(&random, 2) ? self->popularity : NULL;
    system->closed_population = vod_random_below(&random, 2);
    system->replan = VOD_SECOND + draw_seconds(&random, 9);
    system->segment = with & WITH_SEGMENTS ? VOD_SECOND + draw_seconds(&random, 5) : 0;
    system->stripes = with & WITH_FILL_RATE ? 4
                      : with & WITH_STRIPES ? 1 + vod_random_below(&random, 6)
                                            : 0;
    system->uncoded = with & WITH_STRIPES && vod_random_below(&random, 3) == 0;
    draw_fleet(self, &random, with);
    draw_requests(self, &random, 0);
    draw_outages(self, &random);
}

void world_change_future(world *self, vod_time time) {
    vod_random random = vod_random_stream(self->system.seed, "another future");
    size_t kept = 0;
    for (; kept < self->request_count && self->requests[kept].start <= time; kept++) {
        vod_play *request = &self->requests[kept];
        const vod_time watch = time - request->start + VOD_SECOND + draw_seconds(&random, 9);
        if (request->start + request->watch > time)
            request->watch =
                VOD_MIN(self->catalog->length[request->video] - request->offset, watch);
    }
    self->request_count = kept;
    draw_requests(self, &random, time + VOD_SECOND);
}

void world_close(world *self) {
    vod_params_free(self->options);
    vod_policy_list_free(&self->parent_policy);
    vod_fleet_close(&self->fleet);
    vod_catalog_free(self->catalog);
    vod_topology_free(self->topology);
}
