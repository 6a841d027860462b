/* The parts of fill-aware, each against its theory. */
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/fill_aware/audience.h"
#include "placement/fill_aware/forecast.h"
#include "placement/fill_aware/regression.h"
#include "placement/fill_aware/retention.h"
#include "placement/fill_aware/segment_counts.h"
#include "placement/fill_aware/shield.h"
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
        require_ok(vod_forecast_update(forecast, middle + VOD_HOUR / 2, 3600, 64 * 3600, &horizons,
                                       &error));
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
TEST(retention_knows_what_is_left) {
    vod_error error;
    vod_arena arena = {0};
    vod_retention *retention = vod_retention_create(&arena, 0, &error);
    require_ok(retention);
    for (int i = 0; i < 4000; i++) {
        require_ok(vod_retention_start(retention, VOD_HOUR, 0, 0, &error));
        const vod_time end = i % 2 ? VOD_HOUR / 10 : VOD_HOUR;
        vod_retention_stop(retention, VOD_HOUR, end, end);
    }
    require_near(vod_retention_left(retention, VOD_HOUR, 0), 0.55, 0.005);
    require_near(vod_retention_left(retention, VOD_HOUR, VOD_HOUR / 100), 0.54, 0.005);
    require_near(vod_retention_left(retention, VOD_HOUR, 3 * VOD_HOUR / 10), 0.7, 0.005);
    vod_arena_free(&arena);
}

/* Of four viewings, two play segments 0 and 1, one plays 0 to 7, and one seeks to 4 and plays to 7.
 */
TEST(retention_follows_quits_and_seeks) {
    const vod_time segment = 4 * VOD_SECOND, length = 10 * segment;
    const int spans[4][2] = {{0, 2}, {0, 2}, {0, 8}, {4, 8}};
    vod_error error;
    vod_arena arena = {0};
    vod_retention *retention = vod_retention_create(&arena, segment, &error);
    require_ok(retention);
    for (int i = 0; i < 4000; i++) {
        const vod_time from = spans[i % 4][0] * segment, to = spans[i % 4][1] * segment;
        require_ok(vod_retention_start(retention, length, from, from, &error));
        vod_retention_stop(retention, length, to, to);
    }
    const double shares[10] = {0.75, 0.75, 0.25, 0.25, 0.5, 0.5, 0.5, 0.5, 0, 0};
    for (int i = 0; i < 10; i++)
        require_near(vod_retention_at(retention, length, i * segment).share, shares[i], 0.002);
    require_near(vod_retention_at(retention, length, 6 * segment).lead_seconds, (24 + 8) / 2.0,
                 0.05);
    require_near(vod_retention_stays(retention, length, segment, 3 * segment), 1.0 / 3, 0.002);
    vod_arena_free(&arena);
}

/* Segment 1 is fetched by every second viewing, where the curve says every tenth. Other videos then
 * fetch far more segments than are remembered. */
TEST(a_segment_s_own_count_outweighs_the_curve_until_it_is_forgotten) {
    vod_error error;
    vod_arena arena = {0};
    vod_segment_counts *counts = vod_segment_counts_create(&arena, 2, &error);
    require_ok(counts);
    const vod_piece first = {0, 0}, second = {1, 0}, unfetched = {2, 0};
    for (size_t i = 0; i < 5000; i++)
        require_ok(vod_segment_counts_add(counts, &first, true, i, &error) &&
                   (i % 2 || vod_segment_counts_add(counts, &second, false, i, &error)));
    require_near(vod_segment_counts_share(counts, &second, 0.1), 0.5, 0.02);
    require(vod_segment_counts_share(counts, &unfetched, 0.1) < 0.01);
    for (uint32_t number = 3; number < 200000; number++)
        require_ok(vod_segment_counts_add(counts, &(vod_piece){number, 1}, true, 0, &error));
    require_near(vod_segment_counts_share(counts, &second, 0.1), 0.1, 1e-12);
    vod_arena_free(&arena);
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
        for (vod_cache cache = 0; cache < CACHES; cache++)
            require_near(vod_audience_reach(audience, 1, cache),
                         tasteful ? 0.125 + 0.5 * (cache == 1) : 0.25, tasteful ? 0.06 : 0.01);
        vod_arena_free(&arena);
        close_rig(&r);
    }
}

/* By Little's law, room for 60 pieces that come one a second holds each for a minute. */
TEST(a_shield_takes_over_only_busy_pieces_and_only_while_it_has_bandwidth) {
    vod_shield shield = {.present = true, .capacity_bytes = 60e6};
    for (int second = 1; second <= 1000; second++) {
        vod_shield_note(&shield, &(vod_fetch){{.bytes = 1e6}, .passing = 0});
        vod_shield_note(&shield,
                        &(vod_fetch){{.bytes = 1e6}, .passing = 1, .parent_busy = second % 4 == 0});
        if (second % 100 == 0)
            vod_shield_update(&shield, second * VOD_SECOND, 0.5);
    }
    require_near(shield.memory_seconds, 60, 1e-9);
    require_near(vod_shield_discount(&shield, 0.25, 1), 1, 1e-9);
    require_near(vod_shield_discount(&shield, 0.5, 1e-6), 1, 1e-3);
    require_near(vod_shield_discount(&shield, 0.5, 1), 0, 1e-6);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(regression_finds_the_optimum),
        cmocka_unit_test(the_forecast_learns_that_new_videos_fade),
        cmocka_unit_test(retention_knows_what_is_left),
        cmocka_unit_test(retention_follows_quits_and_seeks),
        cmocka_unit_test(a_segment_s_own_count_outweighs_the_curve_until_it_is_forgotten),
        cmocka_unit_test(reach_follows_taste_but_not_chance),
        cmocka_unit_test(a_shield_takes_over_only_busy_pieces_and_only_while_it_has_bandwidth)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
