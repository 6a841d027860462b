/* Fill limits, through the host, on a planner that asks for whatever the test wants. */
#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/capacity.h"
#include "placement/hosts/planner_host.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

enum { CACHES = 3, VIDEOS = 6, PEERS = 4, LENGTH = 100 };

static double wanted[CACHES][VIDEOS];
static bool wants_live;

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)view, (void)params, (void)self, (void)error;
    needs->live = wants_live;
    return true;
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    (void)self, (void)view;
    for (vod_cache cache = 0; cache < CACHES; cache++)
        for (vod_video video = 0; video < VIDEOS; video++)
            require(vod_placement_set(target, cache, video, wanted[cache][video], error));
    return true;
}

static const vod_planner_calls calls = {.plan = plan};
static const vod_policy_type scripted = {VOD_POLICY_INTERFACE, "scripted", .create = create,
                                         .planner = &calls};

/* Peers 0, 1 and 2 are linked to the cache of their number; peer 3 to caches 0 and 1. A video is
 * one byte, unless a test changes it. */
typedef struct {
    vod_catalog *catalog;
    vod_topology *topology;
    vod_policy_spec spec;
    vod_view view;
    vod_planner_host *planner;
    vod_viewing live[64];
    size_t live_count;
} rig;

static rig open_rig(double capacity, bool live) {
    static char name[] = "scripted";
    vod_error error;
    vod_link links[] = {{0, 0}, {1, 1}, {2, 2}, {3, 0}, {3, 1}};
    const vod_param *tables[] = {vod_planner_params, NULL};
    rig r = {vod_catalog_create(VIDEOS, NULL, LENGTH * VOD_SECOND, 1, &error),
             vod_topology_listed(links, 5, vod_names_sequence(0, CACHES, &error), &error),
             {.text = name, .type = &scripted, .params = vod_params_create(tables, &error)}};
    require_ok(r.catalog && r.topology && r.spec.params);
    r.view =
        (vod_view){r.catalog, r.topology, capacity, .closed_population = live, .replan = VOD_HOUR};
    memset(wanted, 0, sizeof wanted);
    wants_live = live;
    return r;
}

static void start(rig *r, const char *name, const char *value) {
    vod_error error;
    require_ok(vod_params_set(r->spec.params, name, value, &error));
    require_ok(r->planner = vod_planner_create(&r->spec, &r->view, NULL, &error));
}

static void close_rig(rig *r) {
    vod_planner_free(r->planner);
    vod_params_free(r->spec.params);
    vod_topology_free(r->topology);
    vod_catalog_free(r->catalog);
}

static void watch(rig *r, vod_peer peer, vod_video video, int viewings) {
    while (viewings-- > 0)
        r->live[r->live_count++] = (vod_viewing){peer, video};
}

/* The bytes filled. */
static double replan(rig *r, vod_time now) {
    vod_error error;
    vod_fill fill;
    require_ok(vod_planner_replan(r->planner, now, r->live, r->live_count, &fill, &error));
    return fill.bytes;
}

static double held(const rig *r, vod_cache cache, vod_video video) {
    return vod_placement_get(vod_planner_instance(r->planner)->view.stored, cache, video);
}

static const char *note(const rig *r, const char *name) {
    const vod_note *found = vod_notes_find(&vod_planner_instance(r->planner)->notes, name);
    require(found);
    return found->text;
}

TEST(a_window_that_wraps_midnight_holds_back_fills_and_drops) {
    rig r = open_rig(1, true);
    r.view.time_of_day = 20 * VOD_HOUR;
    start(&r, "fill-window", "22:30-01:00");
    wanted[0][0] = 1;
    require(replan(&r, 0) == 0 && held(&r, 0, 0) == 0);
    require(strstr(note(&r, "replans_in_window"), "did not open"));
    const int minutes[] = {150, 180, 240, 24 * 60 + 150, 24 * 60 + 180};
    vod_time now = 0;
    for (size_t i = 0; i < VOD_COUNT(minutes); i++) {
        now = vod_planner_next(r.planner, now);
        require(now == minutes[i] * VOD_MINUTE);
        require(replan(&r, now) == (i == 0));
    }
    require(!*note(&r, "replans_in_window"));
    wanted[0][0] = 0;
    wanted[0][1] = 1;
    require(replan(&r, 29 * VOD_HOUR) == 0 && held(&r, 0, 0) == 1 && held(&r, 0, 1) == 0);
    close_rig(&r);
}

TEST(a_replan_that_misses_the_window_waits_for_it) {
    rig r = open_rig(1, true);
    r.view.replan = 7 * VOD_DAY;
    start(&r, "fill-window", "02:00-06:00");
    replan(&r, 0);
    require(vod_planner_next(r.planner, 0) == 2 * VOD_HOUR);
    replan(&r, 2 * VOD_HOUR);
    require(vod_planner_next(r.planner, 2 * VOD_HOUR) == 7 * VOD_DAY + 2 * VOD_HOUR);
    close_rig(&r);
}

TEST(bad_windows_are_refused) {
    const char *const cases[][2] = {{"02:00", "two times"},       {"2-6", "two times"},
                                    {"02:00-25:00", "two times"}, {"1h-2h-3h", "two times"},
                                    {"03:00-03:00", "closes as"}, {"24:00-00:00", "closes as"}};
    rig r = open_rig(1, true);
    vod_error error;
    for (size_t i = 0; i < VOD_COUNT(cases); i++) {
        require_ok(vod_params_set(r.spec.params, "fill-window", cases[i][0], &error));
        require_error(vod_planner_create(&r.spec, &r.view, NULL, &error), cases[i][1]);
    }
    close_rig(&r);
}

TEST(a_fixed_plan_arrives_in_order_of_popularity) {
    const double popularity[VIDEOS] = {0.1, 0.2, 0.7};
    rig r = open_rig(3, false);
    r.view.popularity = popularity;
    start(&r, "fill-budget", "0.75");
    for (vod_video video = 0; video < 3; video++)
        wanted[0][video] = 0.5;
    require(vod_planner_starts_early(r.planner));
    require(replan(&r, 0) == 0.75);
    require(held(&r, 0, 2) == 0.5 && held(&r, 0, 1) == 0.25 && held(&r, 0, 0) == 0);
    require(vod_planner_next(r.planner, 0) == VOD_HOUR);
    require(replan(&r, VOD_HOUR) == 0.75 && held(&r, 0, 0) == 0.5);
    require(vod_planner_next(r.planner, VOD_HOUR) == VOD_NEVER);
    require(strstr(note(&r, "replans_over_budget"), "cut 1 of 2"));
    close_rig(&r);
}

TEST(a_fixed_plan_without_popularity_follows_past_demand) {
    rig r = open_rig(3, false);
    start(&r, "fill-budget", "1");
    wanted[2][0] = wanted[2][1] = wanted[2][2] = 1;
    require(vod_planner_instance(r.planner)->needs.watched);
    vod_error error;
    const vod_watched watched[] = {{0, 50 * VOD_SECOND, 2, 1, true},
                                   {0, 90 * VOD_SECOND, 2, 2, true}};
    require_ok(vod_planner_observe(r.planner, watched, 2, &error));
    require(replan(&r, VOD_HOUR) == 1 && held(&r, 2, 2) == 1);
    require(replan(&r, 2 * VOD_HOUR) == 1 && held(&r, 2, 1) == 1);
    close_rig(&r);
}

TEST(a_second_copy_for_the_same_peers_comes_last) {
    rig r = open_rig(2, true);
    start(&r, "fill-budget", "2");
    wanted[0][0] = wanted[1][0] = wanted[2][1] = 1;
    watch(&r, 3, 0, 9);
    watch(&r, 1, 0, 1);
    watch(&r, 2, 1, 2);
    require(replan(&r, 0) == 2);
    require(held(&r, 1, 0) == 1 && held(&r, 2, 1) == 1 && held(&r, 0, 0) == 0);
    close_rig(&r);
}

TEST(a_budget_below_one_copy_says_so) {
    rig r = open_rig(1, true);
    start(&r, "fill-budget", "0.5");
    wanted[0][0] = 1;
    require(replan(&r, 0) == 0);
    require(strstr(note(&r, "replans_over_budget"), "less than any whole copy"));
    close_rig(&r);
}

/* Over every way to hold two of the videos now held or wanted in each cache. */
static int best_served(unsigned before[], int viewings[][VIDEOS], vod_cache cache, int budget) {
    if (cache == CACHES)
        return 0;
    int best = -1;
    for (unsigned set = 0; set < 1U << VIDEOS; set++) {
        int served = 0, copies = 0, fills = 0;
        for (vod_video video = 0; video < VIDEOS; video++) {
            const bool in = set >> video & 1, stored = before[cache] >> video & 1;
            served += in * viewings[cache][video];
            copies += in ? (stored || wanted[cache][video] > 0 ? 1 : VIDEOS) : 0;
            fills += in && !stored;
        }
        if (copies > 2 || fills > budget)
            continue;
        served += best_served(before, viewings, cache + 1, budget - fills);
        best = VOD_MAX(best, served);
    }
    return best;
}

/* Draws the demand of the peers with one link, and wants each cache's two most watched videos. */
static void draw_demand(rig *r, vod_random *random, int viewings[][VIDEOS]) {
    r->live_count = 0;
    memset(wanted, 0, sizeof wanted);
    for (vod_cache cache = 0; cache < CACHES; cache++) {
        for (vod_video video = 0; video < VIDEOS; video++) {
            viewings[cache][video] = (int)vod_random_below(random, 4);
            viewings[cache][video] -= video % 2 && viewings[cache][video] == 3;
            watch(r, cache, video, viewings[cache][video]);
        }
        for (int count = 3, picked = 0; count >= 0; count--)
            for (vod_video video = 0; video < VIDEOS && picked < 2; video++)
                if (viewings[cache][video] == count) {
                    wanted[cache][video] = 1;
                    picked++;
                }
    }
}

TEST(no_other_use_of_the_budget_serves_more) {
    const char *const budgets[] = {"1", "2", "3"};
    vod_random random = {1};
    for (int budget = 1; budget <= 3; budget++) {
        rig r = open_rig(2, true);
        start(&r, "fill-budget", budgets[budget - 1]);
        unsigned before[CACHES] = {0};
        for (int round = 0; round < 100; round++) {
            int viewings[CACHES][VIDEOS], served = 0;
            draw_demand(&r, &random, viewings);
            const int best = best_served(before, viewings, 0, budget);
            require(replan(&r, round * VOD_HOUR) <= budget);
            for (vod_cache cache = 0; cache < CACHES; cache++) {
                before[cache] = 0;
                for (vod_video video = 0; video < VIDEOS; video++) {
                    before[cache] |= (unsigned)(held(&r, cache, video) == 1) << video;
                    served += (held(&r, cache, video) == 1) * viewings[cache][video];
                }
            }
            require(served == best);
        }
        close_rig(&r);
    }
}

static void draw_target(rig *r, vod_random *random, bool whole) {
    r->live_count = 0;
    for (int i = 0; i < 20; i++)
        watch(r, vod_random_below(random, PEERS), vod_random_below(random, VIDEOS), 1);
    for (vod_cache cache = 0; cache < CACHES; cache++) {
        double room = r->view.capacity_bytes;
        for (vod_video i = 0, first = vod_random_below(random, VIDEOS); i < VIDEOS; i++) {
            const vod_video video = (first + i) % VIDEOS;
            const double size = r->catalog->size_bytes[video];
            wanted[cache][video] =
                whole ? size <= room : fmin(vod_random_uniform(random), fmax(0, room) / size);
            room -= wanted[cache][video] * size;
        }
    }
}

static void check_one_cut(rig *r, vod_time now, double budget, bool whole) {
    const vod_view *view = &vod_planner_instance(r->planner)->view;
    double before[CACHES][VIDEOS], asked = 0;
    for (vod_cache cache = 0; cache < CACHES; cache++)
        for (vod_video video = 0; video < VIDEOS; video++) {
            before[cache][video] = held(r, cache, video);
            asked += fmax(0, wanted[cache][video] - before[cache][video]) *
                     r->catalog->size_bytes[video];
        }
    const double filled = replan(r, now);
    require(filled <= budget + 1e-9);
    if (!whole)
        require_near(filled, fmin(asked, budget), 1e-9);
    vod_error error;
    require_ok(vod_check_capacity(view, view->stored, &error));
    double bytes[CACHES];
    vod_stored_bytes(view, view->stored, bytes);
    for (vod_cache cache = 0; cache < CACHES; cache++)
        for (vod_video video = 0; video < VIDEOS; video++) {
            const double is = held(r, cache, video), was = before[cache][video];
            require((is - was) * (wanted[cache][video] - is) >= 0);
            require(!whole || is == 0 || is == 1);
            const double used = view->pooled ? bytes[0] + bytes[1] + bytes[2] : bytes[cache];
            if (!whole && asked > budget && is < was)
                require_near(used, vod_view_pool_bytes(view, 0), 1e-9);
        }
}

TEST(cuts_keep_to_budget_and_capacity_and_drop_only_for_room) {
    vod_random random = {2};
    for (int variant = 0; variant < 4; variant++) {
        rig r = open_rig(3, true);
        r.view.pooled = variant & 1;
        for (vod_video video = 0; video < VIDEOS; video++)
            r.catalog->size_bytes[video] = 0.5 + 2 * vod_random_uniform(&random);
        vod_catalog_find_alike(r.catalog);
        start(&r, "fill-budget", "2.5B");
        for (int round = 0; round < 300; round++) {
            draw_target(&r, &random, variant & 2);
            check_one_cut(&r, round * VOD_HOUR, 2.5, variant & 2);
        }
        close_rig(&r);
    }
}

TEST(a_policy_overrides_the_run_s_limits) {
    rig r = open_rig(3, true);
    vod_error error;
    const vod_param *tables[] = {vod_planner_options, NULL};
    vod_params *options = vod_params_create(tables, &error);
    require_ok(options && vod_params_set(options, "fill-budget", "1", &error) &&
               vod_params_set(options, "fill-window", "02:00-03:00", &error) &&
               vod_params_set(r.spec.params, "fill-window", "00:00-24:00", &error));
    require_ok(r.planner = vod_planner_create(&r.spec, &r.view, options, &error));
    wanted[0][0] = wanted[0][1] = 1;
    require(replan(&r, 0) == 1);
    vod_params_free(options);
    close_rig(&r);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_window_that_wraps_midnight_holds_back_fills_and_drops),
        cmocka_unit_test(a_replan_that_misses_the_window_waits_for_it),
        cmocka_unit_test(bad_windows_are_refused),
        cmocka_unit_test(a_fixed_plan_arrives_in_order_of_popularity),
        cmocka_unit_test(a_fixed_plan_without_popularity_follows_past_demand),
        cmocka_unit_test(a_second_copy_for_the_same_peers_comes_last),
        cmocka_unit_test(a_budget_below_one_copy_says_so),
        cmocka_unit_test(no_other_use_of_the_budget_serves_more),
        cmocka_unit_test(cuts_keep_to_budget_and_capacity_and_drop_only_for_room),
        cmocka_unit_test(a_policy_overrides_the_run_s_limits)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
