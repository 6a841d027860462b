/* The parts of fill-aware, each against its theory. */
#include "model/catalog_build.h"
#include "model/support/random.h"
#include "model/topology_build.h"
#include "placement/fill_aware/auction.h"
#include "placement/fill_aware/audience.h"
#include "placement/fill_aware/forecast.h"
#include "placement/fill_aware/playback.h"
#include "placement/fill_aware/regression.h"
#include "tests/support/check.h"

#include <math.h>

enum { VIDEOS = 40, CACHES = 4 };

/* The Karush-Kuhn-Tucker conditions, which only the optimum meets. */
TEST(regression_finds_the_optimum) {
    vod_random random = {1};
    vod_regression fit = {0};
    const double prior[VOD_FEATURES] = {0.5, 0.5}, stiffness = 0.01;
    for (int round = 0; round < 200; round++) {
        vod_regression_mix(&fit, 0.5, &(vod_regression){0});
        for (int row = 0; row < 4; row++) {
            float features[VOD_FEATURES];
            const double common = vod_random_uniform(&random);
            for (int i = 0; i < VOD_FEATURES; i++)
                features[i] = (float)(common + 0.2 * vod_random_uniform(&random));
            vod_regression_add(&fit, features, vod_random_uniform(&random), 10);
        }
        vod_regression_solve(&fit, prior, stiffness);
        for (int i = 0; i < VOD_FEATURES; i++) {
            double slope = fit.moments[i] + stiffness * (prior[i] - fit.weights[i]);
            for (int j = 0; j < VOD_FEATURES; j++)
                slope -= fit.products[i][j] * fit.weights[j];
            require(fit.weights[i] >= 0 && slope < 1e-8);
            require_near(slope * fit.weights[i], 0, 1e-8);
        }
    }
}

/* Twenty videos get a request an hour. Every ten hours a new one gets 16, 8, 4, 2 and 1. */
TEST(the_forecast_learns_that_new_videos_fade) {
    vod_error error;
    vod_arena arena = {0};
    vod_forecast *forecast = vod_forecast_create(&arena, 100, VOD_HOUR, 1, &error);
    require_ok(forecast);
    vod_horizons horizons;
    for (vod_video hour = 0; hour <= 700; hour++) {
        const vod_time middle = hour * VOD_HOUR + VOD_HOUR / 2;
        for (vod_video video = 0; video < 20; video++)
            vod_forecast_count(forecast, video, middle);
        for (int i = 0; i < 16 >> hour % 10; i++)
            vod_forecast_count(forecast, 20 + hour / 10, middle);
        require_ok(
            vod_forecast_update(forecast, middle + VOD_HOUR / 2, 64 * 3600, &horizons, &error));
    }
    require(horizons.count == 4 && horizons.seconds[3] == 64 * 3600);
    double steady[VOD_HORIZONS], fresh[VOD_HORIZONS], spent[VOD_HORIZONS], unseen[VOD_HORIZONS];
    vod_forecast_requests(forecast, 0, steady);
    vod_forecast_requests(forecast, 90, fresh);
    vod_forecast_requests(forecast, 87, spent);
    vod_forecast_requests(forecast, 99, unseen);
    require_near(steady[3], 64, 6);
    require(fresh[0] > 3 * steady[0] && fresh[3] < steady[3] / 2);
    require(spent[3] < steady[3] / 4 && unseen[3] == 0);
    vod_arena_free(&arena);
}

/* Half stop at a tenth, and half play to the end: whoever is past a tenth will finish. */
TEST(playback_knows_what_is_left) {
    vod_error error;
    vod_catalog *catalog = vod_catalog_create(1, NULL, 100, 1, &error);
    require_ok(catalog);
    vod_arena arena = {0};
    vod_playback *playback = vod_playback_create(&arena, catalog, &error);
    require_ok(playback);
    for (vod_time i = 0; i < 1000; i++) {
        const vod_watched done = {100 * i, 100 * i + (i % 2 ? 10 : 100), 0, 0, true};
        require_ok(vod_playback_observe(playback, &done, &error));
    }
    const vod_watched stretches[] = {{200000, 200001, 7, 0, true}, {200001, 200030, 7, 0, false}};
    const double left[] = {0.54, 0.7};
    for (int i = 0; i < 2; i++) {
        require_ok(vod_playback_observe(playback, &stretches[i], &error) &&
                   vod_playback_update(playback, stretches[i].until, &error));
        size_t count = 0;
        const vod_running *running = vod_playback_running(playback, 0, &count);
        require(count == 1 && running->peer == 7);
        require_near(running->left, left[i], 1e-3);
        require_near(vod_playback_share(playback, 0), 0.55, 1e-3);
    }
    vod_arena_free(&arena);
    vod_catalog_free(catalog);
}

/* A video is two bytes, and a peer has one link. */
typedef struct {
    vod_catalog *catalog;
    vod_topology *topology;
} rig;

static vod_view open_view(rig *r) {
    static const bool up[CACHES] = {true, true, true, true};
    vod_error error;
    *r = (rig){vod_catalog_create(VIDEOS, NULL, VOD_HOUR, 2, &error),
               vod_topology_random(CACHES, 1, 1, 1, &error)};
    require_ok(r->catalog && r->topology);
    return (vod_view){r->catalog, r->topology, .cache_up = up};
}

static void close_rig(const rig *r) {
    vod_catalog_free(r->catalog);
    vod_topology_free(r->topology);
}

TEST(reach_follows_taste_but_not_chance) {
    for (int tasteful = 0; tasteful < 2; tasteful++) {
        vod_error error;
        rig r;
        const vod_view view = open_view(&r);
        vod_arena arena = {0};
        vod_audience *audience = vod_audience_create(&arena, &view, &error);
        require_ok(audience);
        vod_random random = {3};
        for (vod_peer peer = 0; peer < 20000; peer++) {
            vod_cache cache = 0;
            vod_topology_links(view.topology, peer, &cache);
            vod_video video = vod_random_below(&random, VIDEOS);
            if (tasteful && peer % 2)
                video += cache - video % CACHES;
            require_ok(vod_audience_count(audience, peer, video, &error));
        }
        vod_audience_update(audience);
        double most = 0;
        const double *reach = vod_audience_reach(audience, 1, &most);
        for (vod_cache cache = 0; cache < CACHES; cache++)
            require_near(reach[cache], tasteful ? 0.125 + 0.5 * (cache == 1) : 0.25,
                         tasteful ? 0.06 : 0.01);
        vod_arena_free(&arena);
        close_rig(&r);
    }
}

/* The best value of a fractional knapsack is the least of its dual bounds. */
static double best_value(double prices[][VIDEOS], vod_cache first, vod_cache end, double room) {
    double best = INFINITY;
    for (int level = 0; level < 10; level++) {
        double bound = level * room;
        for (vod_cache cache = first; cache < end; cache++)
            for (vod_video video = 0; video < VIDEOS; video++)
                bound += fmax(0, prices[cache][video] - level);
        best = fmin(best, bound);
    }
    return best;
}

TEST(the_auction_solves_the_knapsack) {
    vod_random random = {4};
    for (int round = 0; round < 40; round++) {
        vod_error error;
        rig r;
        vod_view view = open_view(&r);
        view.pooled = round % 2;
        view.capacity_bytes = 1.25 * round;
        vod_arena arena = {0};
        vod_auction *auction = vod_auction_create(&arena, &view, &error);
        vod_placement *won = vod_placement_create(CACHES, VIDEOS, &error);
        require_ok(auction && won);
        double prices[CACHES][VIDEOS], value = 0, best = 0;
        vod_auction_open(auction);
        for (vod_video video = 0; video < VIDEOS; video++)
            for (vod_cache cache = 0; cache < CACHES; cache++) {
                const double price = prices[cache][video] = vod_random_below(&random, 10);
                require_ok(
                    vod_auction_bid(auction, (vod_bid){video, cache, 0, 0.2, price}, &error) &&
                    vod_auction_bid(auction, (vod_bid){video, cache, 0.2, 0.5, price}, &error));
            }
        require_ok(vod_auction_close(auction, won, &error));
        for (vod_cache cache = 0; cache < CACHES; cache++) {
            best += best_value(prices, cache, cache + 1, view.capacity_bytes);
            for (vod_video video = 0; video < VIDEOS; video++)
                value += 2 * vod_placement_get(won, cache, video) * prices[cache][video];
        }
        if (view.pooled)
            best = best_value(prices, 0, CACHES, CACHES * view.capacity_bytes);
        require_near(value, best, 1e-6);
        vod_placement_free(won);
        vod_arena_free(&arena);
        close_rig(&r);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(regression_finds_the_optimum),
                                       cmocka_unit_test(the_forecast_learns_that_new_videos_fade),
                                       cmocka_unit_test(playback_knows_what_is_left),
                                       cmocka_unit_test(reach_follows_taste_but_not_chance),
                                       cmocka_unit_test(the_auction_solves_the_knapsack)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
