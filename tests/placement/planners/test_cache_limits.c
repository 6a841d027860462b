/* Planners on caches that differ in capacity and have limited bandwidth. */
#include "model/support/macros.h"
#include "placement/capacity.h"
#include "placement/services.h"
#include "placement/solvers/lp.h"
#include "tests/placement/planners/small.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

static const char *const planners[] = {"fixed-whole", "fixed-fractional",   "adaptive-whole",
                                       "hybrid",      "hybrid:threshold=1", "adaptive-fractional"};

/* By the max-flow min-cut theorem: over every set of caches, their bandwidth and what the others
 * could serve without a limit. */
static double carried(const small *system) {
    double least = INFINITY;
    for (unsigned cut = 0; cut < 1 << SMALL_CACHES; cut++) {
        double bytes = 0, fractions[SMALL_CACHES];
        for (vod_cache cache = 0; cache < SMALL_CACHES; cache++)
            bytes += cut >> cache & 1 ? system->view.cache_bandwidth[cache] : 0;
        for (vod_video video = 0; video < SMALL_VIDEOS; video++) {
            for (vod_cache cache = 0; cache < SMALL_CACHES; cache++)
                fractions[cache] =
                    cut >> cache & 1 ? 0 : vod_placement_get(small_stored(system), cache, video);
            bytes += small_video_served(system, video, fractions);
        }
        least = fmin(least, bytes);
    }
    return least;
}

static void plan(small *system, const char *policy) {
    small_start(system, policy);
    small_replan(system, 0);
}

/* The low bits of the seed choose unequal videos and pooled storage. */
static void draw(small *system, uint64_t seed, double *capacities, double *bandwidths) {
    vod_random random = vod_random_stream(seed, "limits");
    small_draw(system, &random, (uint32_t)(seed % 5), 1, seed & 2);
    for (vod_video video = 0; seed & 1 && video < SMALL_VIDEOS; video++)
        small_resize(system, video, 0.5 + vod_random_uniform(&random),
                     0.5 + vod_random_uniform(&random));
    double least = INFINITY, mean = 0;
    for (vod_cache cache = 0; cache < SMALL_CACHES; cache++) {
        capacities[cache] = SMALL_UNIT * 0.5 * vod_random_below(&random, 6);
        bandwidths[cache] = 0.1 + system->peers * vod_random_uniform(&random) / 2;
        least = fmin(least, capacities[cache]);
        mean += capacities[cache] / SMALL_CACHES;
    }
    system->view.capacity_bytes = system->view.pooled ? mean : least;
    system->view.cache_capacity_bytes = capacities;
    system->view.cache_bandwidth = bandwidths;
}

TEST(plans_fit_rest_and_stay_below_the_bound_and_the_router_finds_the_least_cut) {
    for (uint64_t seed = 0; seed < 400; seed++) {
        small system;
        double capacities[SMALL_CACHES], bandwidths[SMALL_CACHES];
        draw(&system, seed, capacities, bandwidths);
        vod_error error;
        vod_lp_result optimum;
        vod_arena arena = {0};
        vod_router router;
        require_ok(vod_lp_solve(&system.view, &system.demand, &(vod_lp_options){0}, NULL, &optimum,
                                &error));
        require_ok(vod_router_open(&router, &arena, &system.view, &system.demand, &error));
        const double mean_rate = vod_mean_bytes_per_second(system.catalog);
        for (size_t i = 0; i < VOD_COUNT(planners); i++) {
            plan(&system, planners[i]); /* the host refuses what does not fit */
            require_near(vod_router_carry(&router, small_stored(&system)) * mean_rate,
                         carried(&system), 1e-9);
            require(carried(&system) <= optimum.bound * mean_rate + 1e-9);
            require_near(small_replan(&system, system.view.replan), 0, 0);
        }
        vod_arena_free(&arena);
        small_close(&system);
    }
}

TEST(bandwidth_that_does_not_bind_changes_no_plan) {
    for (uint64_t seed = 0; seed < 100; seed++)
        for (size_t i = 0; i < VOD_COUNT(planners); i++) {
            small system;
            double capacities[SMALL_CACHES], bandwidths[SMALL_CACHES],
                held[SMALL_CACHES * SMALL_VIDEOS];
            draw(&system, seed, capacities, bandwidths);
            system.view.services = &(vod_services){.mean_streams = system.peers};
            system.view.cache_bandwidth = NULL;
            plan(&system, planners[i]);
            for (uint32_t j = 0; j < VOD_COUNT(held); j++)
                held[j] =
                    vod_placement_get(small_stored(&system), j % SMALL_CACHES, j / SMALL_CACHES);
            system.view.cache_bandwidth = (const double[]){50, 60, INFINITY, 50};
            plan(&system, planners[i]);
            for (uint32_t j = 0; j < VOD_COUNT(held); j++)
                require(held[j] == vod_placement_get(small_stored(&system), j % SMALL_CACHES,
                                                     j / SMALL_CACHES));
            small_close(&system);
        }
}

/* Each cache has six peers of its own, of whom three, two and one watch the three videos. */
TEST(each_cache_holds_as_many_of_the_best_videos_as_it_has_room_for) {
    small system = {.peers = SMALL_PEERS};
    for (uint32_t peer = 0; peer < SMALL_PEERS; peer++) {
        system.links[peer] = 1U << peer / 6;
        system.live[peer].video = (vod_video)((peer % 6 >= 3) + (peer % 6 == 5));
    }
    small_open(&system, 0, false);
    system.view.cache_capacity_bytes =
        (const double[]){SMALL_UNIT, 0, 3 * SMALL_UNIT, 2 * SMALL_UNIT};
    for (size_t i = 0; i < VOD_COUNT(planners); i++) {
        plan(&system, planners[i]);
        require_near(small_served(&system), 3 + 0 + 6 + 5, 0.014);
    }
    small_close(&system);
}

/* All are linked to all. One copy of the first video would serve its 18 peers, but a cache streams
 * to 7, so the best whole copies are three copies of it and one of the video with 5. */
TEST(a_popular_video_goes_into_enough_caches_to_carry_it) {
    small system = {.peers = SMALL_PEERS};
    for (uint32_t peer = 0; peer < SMALL_PEERS; peer++) {
        system.links[peer] = (1 << SMALL_CACHES) - 1;
        system.live[peer].video = (vod_video)((peer >= 18) + (peer >= 23));
    }
    small_open(&system, 1, false);
    system.view.services = &(vod_services){.mean_streams = SMALL_PEERS};
    system.view.cache_bandwidth = (const double[]){7, 7, 7, 7};
    for (size_t i = 0; i < VOD_COUNT(planners); i++) {
        plan(&system, planners[i]);
        /* The threshold leaves no room for a whole copy, and fixed-whole draws its last one. */
        const double others = strstr(planners[i], "threshold") ? 0 : i == 0 ? 1 : 5;
        require(carried(&system) >= 18 + others - 1e-9);
    }
    small_close(&system);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(
            plans_fit_rest_and_stay_below_the_bound_and_the_router_finds_the_least_cut),
        cmocka_unit_test(bandwidth_that_does_not_bind_changes_no_plan),
        cmocka_unit_test(each_cache_holds_as_many_of_the_best_videos_as_it_has_room_for),
        cmocka_unit_test(a_popular_video_goes_into_enough_caches_to_carry_it)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
