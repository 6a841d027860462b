#include "tests/placement/planners/small.h"

#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/policy_list.h"
#include "tests/support/check.h"

#include <math.h>

void small_resize(small *system, vod_video video, double length, double rate) {
    system->catalog->length[video] = vod_time_from_seconds(length * SMALL_UNIT);
    system->catalog->size_bytes[video] = length * rate * SMALL_UNIT;
    vod_catalog_find_alike(system->catalog);
}

void small_open(small *system, double capacity, bool pooled) {
    vod_error error;
    vod_link links[SMALL_PEERS * SMALL_CACHES];
    vod_demand_entry entries[SMALL_PEERS];
    size_t count = 0;
    for (uint32_t peer = 0; peer < system->peers; peer++) {
        system->live[peer].peer = peer;
        entries[peer] = (vod_demand_entry){peer, system->live[peer].video, 1};
        system->popularity[system->live[peer].video] += 1.0 / system->peers;
        for (vod_cache cache = 0; cache < SMALL_CACHES; cache++)
            if (system->links[peer] >> cache & 1)
                links[count++] = (vod_link){peer, cache};
    }
    system->topology =
        vod_topology_listed(links, count, vod_names_sequence(0, SMALL_CACHES, &error), &error);
    system->catalog =
        vod_catalog_create(SMALL_VIDEOS, NULL, SMALL_UNIT * VOD_SECOND, SMALL_UNIT, &error);
    require_ok(system->topology && system->catalog);
    system->view = (vod_view){.catalog = system->catalog,
                              .topology = system->topology,
                              .capacity_bytes = capacity * SMALL_UNIT,
                              .pooled = pooled,
                              .seed = 1,
                              .popularity = system->popularity,
                              .closed_population = true,
                              .replan = SMALL_UNIT * VOD_SECOND};
    require_ok(vod_demand_build(&system->demand, &system->view, entries, system->peers, &error));
}

void small_draw(small *system, vod_random *random, uint32_t links, double capacity, bool pooled) {
    *system = (small){.peers = 1 + vod_random_below(random, SMALL_PEERS)};
    for (uint32_t peer = 0; peer < system->peers; peer++) {
        do
            system->links[peer] = 1 + vod_random_below(random, (1 << SMALL_CACHES) - 1);
        while (links > 0 && (uint32_t)__builtin_popcount(system->links[peer]) != links);
        system->live[peer].video = (vod_video)(SMALL_VIDEOS * pow(vod_random_uniform(random), 2));
    }
    small_open(system, capacity, pooled);
}

static void stop(small *system) {
    vod_planner_free(system->planner);
    vod_policy_list_free(&system->policies);
    system->policies = (vod_policy_list){0};
}

void small_close(small *system) {
    stop(system);
    vod_demand_free(&system->demand);
    vod_topology_free(system->topology);
    vod_catalog_free(system->catalog);
}

void small_start(small *system, const char *policy) {
    vod_error error;
    stop(system);
    require_ok(vod_policy_list_parse(policy, &system->policies, &error));
    system->planner = vod_planner_create(system->policies.items, &system->view, NULL, &error);
    require_ok(system->planner);
}

double small_replan(small *system, vod_time now) {
    vod_error error;
    vod_fill fill;
    require_ok(
        vod_planner_replan(system->planner, now, system->live, system->peers, &fill, &error));
    return fill.bytes;
}

const vod_placement *small_stored(const small *system) {
    return vod_planner_instance(system->planner)->view.stored;
}

double small_note(const small *system, const char *name) {
    const vod_note *note = vod_notes_find(&vod_planner_instance(system->planner)->notes, name);
    require(note);
    return note->value;
}

double small_video_served(const small *system, vod_video video, const double *fractions) {
    double streams = 0;
    for (uint32_t i = 0; i < system->peers; i++) {
        double sum = 0;
        for (vod_cache cache = 0; system->live[i].video == video && cache < SMALL_CACHES; cache++)
            sum += system->links[system->live[i].peer] >> cache & 1 ? fractions[cache] : 0;
        streams += fmin(1, sum);
    }
    return streams * vod_catalog_bytes_per_second(system->catalog, video);
}

double small_served(const small *system) {
    double served = 0;
    for (vod_video video = 0; video < SMALL_VIDEOS; video++) {
        double fractions[SMALL_CACHES];
        for (vod_cache cache = 0; cache < SMALL_CACHES; cache++)
            fractions[cache] = vod_placement_get(small_stored(system), cache, video);
        served += small_video_served(system, video, fractions);
    }
    return served;
}
