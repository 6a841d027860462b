/* Re-plans on a long history that changes a little, against solves from nothing. Those are feasible
 * placements, so no true bound is below what they serve. */
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/capacity.h"
#include "placement/solvers/lp.h"
#include "tests/support/check.h"

#include <math.h>

enum { CACHES = 20, VIDEOS = 1500, VIEWINGS = 2600, NEW_VIEWINGS = 8, PLANS = 12 };
enum { POOLED = 1, UNEQUAL_VIDEOS = 2, UNEQUAL_CACHES = 4, OUTAGE = 8, FEATURES = 16 };

/* Holds pointers into itself. */
typedef struct {
    vod_catalog *catalog;
    vod_topology *topology;
    bool up[CACHES];
    double capacities[CACHES], bandwidths[CACHES];
    vod_random random;
    uint32_t drawn;
    vod_demand_entry entries[VIEWINGS];
    vod_demand demand;
    vod_placement *stored, *target;
    vod_view view;
    vod_warm_start warm_start;
} history;

/* Each takes the place of the oldest, and weighs a little more than the one before. */
static void draw_viewings(history *self, uint32_t count) {
    for (; count > 0; count--, self->drawn++)
        self->entries[self->drawn % VIEWINGS] = (vod_demand_entry){
            self->drawn, (vod_video)(pow(vod_random_uniform(&self->random), 2) * VIDEOS),
            exp(4.0 * self->drawn / VIEWINGS)};
}

/* A `bandwidth` of 0 is none. */
static void open_history(history *self, unsigned features, double bandwidth) {
    vod_error error = {0};
    *self = (history){vod_catalog_create(VIDEOS, NULL, VOD_SECOND, 1, &error),
                      vod_topology_random(CACHES, 3, 1, 1, &error), .random = {features},
                      .stored = vod_placement_create(CACHES, VIDEOS, &error),
                      .target = vod_placement_create(CACHES, VIDEOS, &error)};
    require_ok(self->catalog && self->topology && self->stored && self->target);
    for (vod_video video = 0; features & UNEQUAL_VIDEOS && video < VIDEOS; video++) {
        self->catalog->length[video] = VOD_SECOND * (1 + vod_random_below(&self->random, 3));
        self->catalog->size_bytes[video] = 0.5 + vod_random_uniform(&self->random);
    }
    vod_catalog_find_alike(self->catalog);
    for (vod_cache cache = 0; cache < CACHES; cache++) {
        self->up[cache] = true;
        self->capacities[cache] = cache == 1 ? 0 : 50 + cache;
        self->bandwidths[cache] = bandwidth;
    }
    self->view =
        (vod_view){self->catalog,
                   self->topology,
                   60,
                   features & POOLED,
                   self->up,
                   .stored = self->stored,
                   .cache_capacity_bytes = features & UNEQUAL_CACHES ? self->capacities : NULL,
                   .cache_bandwidth = bandwidth > 0 ? self->bandwidths : NULL};
    draw_viewings(self, VIEWINGS);
}

static void close_history(history *self) {
    vod_catalog_free(self->catalog);
    vod_topology_free(self->topology);
    vod_demand_free(&self->demand);
    vod_placement_free(self->stored);
    vod_placement_free(self->target);
    vod_warm_start_free(&self->warm_start);
}

static void take_down_first_cache(history *self) {
    vod_error error = {0};
    self->up[0] = false;
    for (vod_video video = 0; video < VIDEOS; video++)
        require_ok(self->view.pooled ? vod_placement_set_everywhere(self->stored, video, 0, &error)
                                     : vod_placement_set(self->stored, 0, video, 0, &error));
}

/* Sets `repaired` if the solver was spared most of the rows: only a repair leaves the old ones in
 * the warm start. */
static vod_lp_result replan(history *self, bool *repaired) {
    vod_error error = {0};
    vod_lp_result result;
    draw_viewings(self, NEW_VIEWINGS);
    vod_placement_clear(self->target);
    require_ok(vod_demand_build(&self->demand, &self->view, self->entries, VIEWINGS, &error) &&
               vod_lp_solve(&self->view, &self->demand,
                            &(vod_lp_options){.warm_start = &self->warm_start}, self->target,
                            &result, &error) &&
               vod_check_capacity(&self->view, self->target, &error) &&
               vod_placement_assign(self->stored, self->target, &error));
    *repaired = self->warm_start.used > self->demand.rows;
    return result;
}

static double served_by_stored(const history *self) {
    double served = 0;
    for (vod_video video = 0; video < VIDEOS; video++)
        served += vod_demand_video_served(&self->demand, self->stored, video) *
                  vod_catalog_bytes_per_second(self->catalog, video);
    return served / vod_mean_bytes_per_second(self->catalog);
}

static vod_lp_result solve_from_nothing(const history *self, double gap) {
    vod_error error = {0};
    vod_lp_result result;
    vod_view empty = self->view;
    empty.stored = NULL;
    require_ok(
        vod_lp_solve(&empty, &self->demand, &(vod_lp_options){.gap = gap}, NULL, &result, &error));
    return result;
}

TEST(a_repair_fits_serves_what_it_says_and_has_a_true_bound) {
    for (unsigned features = 0; features < FEATURES; features++) {
        history self;
        open_history(&self, features, 0);
        int repairs = 0;
        for (int plan = 0; plan < PLANS; plan++) {
            if (features & OUTAGE && plan == PLANS / 3)
                take_down_first_cache(&self);
            self.up[0] |= plan == 2 * PLANS / 3;
            bool repaired = false;
            const vod_lp_result result = replan(&self, &repaired);
            repairs += repaired && !(features & OUTAGE && self.up[0]);
            require(result.proven && result.served >= (1 - VOD_LP_GAP) * result.bound);
            require_near(served_by_stored(&self), result.served, 1e-8 * result.served);
            require(result.bound >= solve_from_nothing(&self, 1e-4).served);
        }
        require(repairs >= PLANS / 6);
        close_history(&self);
    }
}

TEST(bandwidth_changes_a_repair_only_where_it_binds) {
    history unlimited, ample, scarce;
    open_history(&unlimited, 0, 0);
    open_history(&ample, 0, 1e9);
    open_history(&scarce, 0, 1000);
    for (int plan = 0; plan < PLANS / 2; plan++) {
        bool repaired = false;
        require(replan(&unlimited, &repaired).served == replan(&ample, &repaired).served);
        require(replan(&scarce, &repaired).served <= CACHES * 1000 * (1 + 1e-9));
    }
    close_history(&unlimited);
    close_history(&ample);
    close_history(&scarce);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_repair_fits_serves_what_it_says_and_has_a_true_bound),
        cmocka_unit_test(bandwidth_changes_a_repair_only_where_it_binds)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
