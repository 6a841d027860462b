/* Planners over time: the demand they see, and what they keep. */
#include "model/support/memory.h"
#include "model/system/topology_build.h"
#include "placement/demand_tracker.h"
#include "tests/placement/planners/small.h"
#include "tests/support/check.h"

#include <math.h>

#define PERIOD (SMALL_UNIT * VOD_SECOND)

static const char *const planners[] = {"fixed-whole:popularity=history",
                                       "fixed-fractional:popularity=history",
                                       "adaptive-whole",
                                       "adaptive-whole:demand=history",
                                       "hybrid",
                                       "hybrid:demand=history",
                                       "hybrid:threshold=1"};

/* The live viewings play through period `number`, and the planner answers with this fill. */
static double play(small *system, int number) {
    vod_error error;
    vod_watched watched[SMALL_PEERS];
    for (uint32_t i = 0; i < system->peers; i++)
        watched[i] = (vod_watched){number * PERIOD, (number + 1) * PERIOD, system->live[i].peer,
                                   system->live[i].video, true};
    require_ok(vod_planner_observe(system->planner, watched, system->peers, &error));
    return small_replan(system, (number + 1) * PERIOD);
}

static void draw(small *system, vod_random *random, uint32_t trial) {
    small_draw(system, random, trial % 5, vod_random_below(random, 30) / 12.0, trial % 2);
    for (vod_video video = 0; trial % 3 == 0 && video < SMALL_VIDEOS; video++)
        small_resize(system, video, 0.5 + vod_random_uniform(random),
                     0.5 + vod_random_uniform(random));
}

TEST(steady_demand_needs_no_more_fill) {
    vod_random random = vod_random_stream(1, "steady");
    for (uint32_t trial = 0; trial < 600; trial++) {
        small system;
        draw(&system, &random, trial);
        for (size_t i = 0; i < VOD_COUNT(planners); i++) {
            small_start(&system, planners[i]);
            play(&system, 0);
            const double served = small_served(&system);
            if (play(&system, 1) + play(&system, 2) > 1e-6)
                check_fail(__FILE__, __LINE__, "%s filled again in trial %u", planners[i], trial);
            require_near(small_served(&system), served, 1e-6);
        }
        small_close(&system);
    }
}

/* The host refuses any plan over capacity, so the outages check that too. */
TEST(live_planners_fill_only_to_serve_more) {
    static const char *const live[] = {"adaptive-whole", "hybrid", "hybrid:threshold=1"};
    vod_error error;
    vod_random random = vod_random_stream(1, "changing");
    for (uint32_t trial = 0; trial < 630; trial++) {
        small system;
        draw(&system, &random, trial);
        small_start(&system, live[trial / 30 % 3]);
        for (int period = 0; period < 12; period++) {
            system.live[vod_random_below(&random, system.peers)].video =
                vod_random_below(&random, SMALL_VIDEOS);
            if (period == 6 || period == 9)
                require_ok(vod_planner_set_cache_up(system.planner, 1, period == 9, 0,
                                                    &(bool){false}, &error));
            const double before = small_served(&system), fill = play(&system, period);
            require(small_served(&system) >= before + (fill > 1e-6 ? 1e-9 : -1e-9));
        }
        small_close(&system);
    }
}

/* One place in all: video 2 has it, and keeps it when video 0 is wanted just as much. */
TEST(a_tie_goes_to_what_is_stored) {
    static const char *const tied[] = {"fixed-whole:popularity=history:half-life=36500d",
                                       "fixed-fractional:popularity=history:half-life=36500d",
                                       "adaptive-whole", "hybrid"};
    for (size_t i = 0; i < VOD_COUNT(tied); i++) {
        small system = {.peers = 2, .links = {15, 15}, .live = {{0, 2}, {1, 0}}};
        small_open(&system, 0.25, true);
        small_start(&system, tied[i]);
        system.peers = 1;
        require_near(play(&system, 0), SMALL_UNIT, 1e-9);
        vod_error error;
        const vod_watched other = {0, PERIOD, 1, 0, true};
        require_ok(vod_planner_observe(system.planner, &other, 1, &error));
        system.peers = 2;
        require(play(&system, 1) == 0);
        require_near(vod_placement_copies(small_stored(&system), 2), 1, 1e-9);
        small_close(&system);
    }
}

/* Three peers of a long video are worth less for each byte than two of one half as long. */
TEST(gains_and_costs_are_in_bytes) {
    for (size_t i = 0; i < VOD_COUNT(planners) - 1; i++) {
        small system = {.peers = 5, .links = {1, 1, 1, 1, 1}, .live = {[3] = {3, 1}, {4, 1}}};
        small_open(&system, 2, false);
        small_resize(&system, 0, 2, 1);
        small_resize(&system, 1, 1, 2);
        small_start(&system, planners[i]);
        play(&system, 0);
        require_near(small_served(&system), 4, 1e-9);
        small_close(&system);
    }
}

TEST(rows_merge_equal_links_and_leave_out_caches_that_are_down) {
    vod_error error;
    small system = {.peers = 5, .links = {3, 3, 2, 1, 3}, .live = {[4] = {4, 2}}};
    small_open(&system, 1, false);
    const vod_demand *all = &system.demand;
    require(all->rows == 4 && all->first_row[1] == 3 && all->first_row[2] == 3);
    require(all->streams[0] == 2 && vod_demand_degree(all, 0) == 2);
    vod_demand rest = {0};
    require_ok(vod_demand_merge(&rest, all, NULL, 0, SMALL_VIDEOS, system.topology,
                                (const bool[]){false, true, true, true}, &error));
    require(rest.rows == 2 && rest.streams[0] == 3 && rest.streams[1] == 1);
    require(vod_demand_degree(&rest, 0) == 1 && rest.links[0] == 1);
    vod_demand_free(&rest);
    small_close(&system);
}

static vod_demand_tracker *track(const vod_view *view, const char *sample) {
    static const vod_param table[] = {VOD_DEMAND_PARAMS, {0}};
    vod_error error;
    vod_needs needs = {0};
    vod_params *params = vod_params_create((const vod_param *[]){table, NULL}, &error);
    require_ok(params && vod_params_set(params, "half-life", "100", &error) &&
               (!sample || vod_params_set(params, "sample", sample, &error)));
    vod_demand_tracker *tracker = vod_demand_tracker_create(view, params, &needs, &error);
    require_ok(tracker);
    require(needs.watched && !needs.live && !needs.future);
    vod_params_free(params);
    return tracker;
}

/* With a half-life of one period, three periods weigh 1, 2 and 4 sevenths. */
TEST(the_past_is_weighted_by_watch_time_and_age) {
    vod_error error;
    small system = {.peers = 2, .links = {1, 2}};
    small_open(&system, 1, false);
    const vod_watched watched[] = {{0, PERIOD, 0, 0, true},
                                   {0, 2 * PERIOD, 1, 1, true},
                                   {2 * PERIOD, 3 * PERIOD, 0, 0, true},
                                   {3 * PERIOD, 3 * PERIOD, 0, 2, true}};
    for (size_t first = 0; first <= 2; first += 2) {
        vod_demand_tracker *tracker = track(&system.view, NULL);
        system.view.now = 2 * PERIOD;
        require_ok(vod_demand_tracker_observe(tracker, &system.view, watched, first, &error));
        require_ok(vod_demand_tracker_now(tracker, &system.view, &error));
        system.view.now = 3 * PERIOD;
        require_ok(
            vod_demand_tracker_observe(tracker, &system.view, watched + first, 4 - first, &error));
        const vod_demand *demand = vod_demand_tracker_now(tracker, &system.view, &error);
        require_ok(demand);
        require(demand->rows == 2);
        require_near(vod_demand_video_streams(demand, 0), 5.0 / 7, 1e-12);
        require_near(vod_demand_video_streams(demand, 1), 3.0 / 7, 1e-12);
        vod_demand_tracker_free(tracker);
    }
    small_close(&system);
}

TEST(a_sample_of_the_past_is_bounded_and_keeps_each_videos_total) {
    enum { VIEWINGS = 6000, SAMPLE = 200 };
    vod_error error;
    small system = {.peers = 1, .links = {1}};
    small_open(&system, 1, false);
    vod_topology *wide = vod_topology_random(100, 4, 1, 1, &error);
    require_ok(wide);
    system.view.topology = wide;
    system.view.now = PERIOD;
    vod_demand_tracker *tracker = track(&system.view, "200");
    for (uint32_t peer = 0; peer < VIEWINGS; peer++) {
        const vod_watched watched = {0, PERIOD, peer, peer % 6 < 3 ? 0 : peer % 6 / 5 + 1, true};
        require_ok(vod_demand_tracker_observe(tracker, &system.view, &watched, 1, &error));
    }
    const vod_demand *demand = vod_demand_tracker_now(tracker, &system.view, &error);
    require_ok(demand);
    require_near((double)demand->rows, SAMPLE, 1);
    for (vod_video video = 0; video < SMALL_VIDEOS; video++)
        require_near(vod_demand_video_streams(demand, video), VIEWINGS * (3.0 - video) / 6,
                     (double)VIEWINGS / SAMPLE);
    vod_demand_tracker_free(tracker);
    vod_topology_free(wide);
    small_close(&system);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(steady_demand_needs_no_more_fill),
        cmocka_unit_test(live_planners_fill_only_to_serve_more),
        cmocka_unit_test(a_tie_goes_to_what_is_stored),
        cmocka_unit_test(gains_and_costs_are_in_bytes),
        cmocka_unit_test(rows_merge_equal_links_and_leave_out_caches_that_are_down),
        cmocka_unit_test(the_past_is_weighted_by_watch_time_and_age),
        cmocka_unit_test(a_sample_of_the_past_is_bounded_and_keeps_each_videos_total),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
