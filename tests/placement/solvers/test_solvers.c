#include "analysis/closed_forms.h"
#include "analysis/curves.h"
#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/capacity.h"
#include "placement/hosts/instance.h"
#include "tests/support/check.h"

#include <glpk.h>
#include <math.h>

enum { MOST_CACHES = 8, MOST_VIDEOS = 12, MOST_PEERS = 60 };

/* Holds pointers into itself. */
typedef struct {
    uint32_t caches, peers;
    vod_catalog *catalog;
    vod_topology *topology;
    bool up[MOST_CACHES];
    double capacities[MOST_CACHES], bandwidths[MOST_CACHES];
    vod_demand_entry entries[MOST_PEERS];
    vod_demand demand;
    vod_placement *stored, *target;
    vod_view view;
} instance;

/* Videos last a second and take a byte, so a capacity in bytes is one in videos. */
static void open_instance(instance *self, vod_topology *topology, uint32_t videos,
                          double capacity) {
    vod_error error = {0};
    require(topology);
    *self = (instance){.caches = vod_topology_caches(topology), .topology = topology};
    require_ok(self->catalog = vod_catalog_create(videos, NULL, VOD_SECOND, 1, &error));
    require_ok(self->stored = vod_placement_create(self->caches, videos, &error));
    require_ok(self->target = vod_placement_create(self->caches, videos, &error));
    for (vod_cache cache = 0; cache < self->caches; cache++)
        self->up[cache] = true;
    self->view = (vod_view){.catalog = self->catalog,
                            .topology = topology,
                            .capacity_bytes = capacity,
                            .cache_up = self->up,
                            .stored = self->stored};
}

static void close_instance(instance *self) {
    vod_catalog_free(self->catalog);
    vod_topology_free(self->topology);
    vod_demand_free(&self->demand);
    vod_placement_free(self->stored);
    vod_placement_free(self->target);
}

static void draw_entry(instance *self, uint32_t peer, vod_random *random, bool weighted) {
    const double rank = vod_random_uniform(random);
    self->entries[peer] =
        (vod_demand_entry){peer, (vod_video)(rank * rank * self->catalog->count),
                           weighted ? exp(8 * vod_random_uniform(random) - 4) : 1};
}

/* The low bits of the seed choose the features, so that all their combinations come up. */
static void open_random(instance *self, uint64_t seed, vod_random *random) {
    vod_error error = {0};
    *random = vod_random_stream(seed, "instance");
    const uint32_t caches = 1 + vod_random_below(random, MOST_CACHES);
    const uint32_t peers = 1 + vod_random_below(random, MOST_PEERS);
    const uint32_t videos = 1 + vod_random_below(random, MOST_VIDEOS);
    const uint32_t most_links = 1 + vod_random_below(random, caches);
    vod_link links[MOST_PEERS * MOST_CACHES];
    size_t count = 0;
    for (uint32_t peer = 0; peer < peers; peer++)
        for (uint32_t left = 1 + vod_random_below(random, most_links); left > 0; left--)
            links[count++] = (vod_link){peer, vod_random_below(random, caches)};
    vod_names *names = vod_names_sequence(0, caches, &error);
    require_ok(names);
    open_instance(self, vod_topology_listed(links, count, names, &error), videos,
                  1.2 * videos * pow(vod_random_uniform(random), 3));
    self->peers = peers;
    self->view.pooled = seed & 1;
    for (vod_video video = 0; seed & 2 && video < videos; video++) {
        self->catalog->length[video] = VOD_SECOND * (1 + vod_random_below(random, 9));
        self->catalog->size_bytes[video] = exp(4 * vod_random_uniform(random) - 2);
    }
    vod_catalog_find_alike(self->catalog);
    for (uint32_t peer = 0; peer < peers; peer++)
        draw_entry(self, peer, random, seed & 4);
    self->up[0] = (seed & 24) != 24;
}

static double gain_of(const instance *self, const vod_demand_entry *entry) {
    return entry->streams * vod_catalog_bytes_per_second(self->catalog, entry->video) /
           vod_mean_bytes_per_second(self->catalog);
}

/* Some caches have no room, and some have no limit on bandwidth. */
static void draw_limits(instance *self, uint64_t seed, vod_random *random) {
    double demand = 0, mean = 0;
    for (uint32_t peer = 0; peer < self->peers; peer++)
        demand += gain_of(self, &self->entries[peer]) * vod_mean_bytes_per_second(self->catalog);
    for (vod_cache cache = 0; cache < self->caches; cache++) {
        self->capacities[cache] = self->view.capacity_bytes * vod_random_below(random, 5) / 2;
        mean += self->capacities[cache] / self->caches;
        const double share = vod_random_uniform(random);
        self->bandwidths[cache] = share > 0.9 ? INFINITY : 1.5 * share * demand / self->caches;
    }
    if (seed % 3 != 1)
        self->view.cache_bandwidth = self->bandwidths;
    if (seed % 3 != 0) {
        self->view.cache_capacity_bytes = self->capacities;
        self->view.capacity_bytes = mean;
    }
}

/* A rate for each link of a peer: at most the fraction there, and together its `served` column. */
static void add_rates(glp_prob *problem, const instance *self, uint32_t peer, int served,
                      int first_port) {
    vod_cache links[MOST_CACHES];
    const int sum = glp_add_rows(problem, 1), videos = (int)self->catalog->count;
    glp_set_mat_row(problem, sum, 1, (int[]){0, served}, (double[]){0, 1});
    glp_set_row_bnds(problem, sum, GLP_FX, 0, 0);
    for (uint32_t i = vod_topology_links(self->topology, peer, links); i-- > 0;) {
        const int held = glp_add_rows(problem, 1), rate = glp_add_cols(problem, 1);
        const int pair = 1 + (int)links[i] * videos + (int)self->entries[peer].video;
        glp_set_mat_row(problem, held, 1, (int[]){0, pair}, (double[]){0, -1});
        glp_set_row_bnds(problem, held, GLP_UP, 0, 0);
        glp_set_col_bnds(problem, rate, GLP_LO, 0, 0);
        glp_set_mat_col(problem, rate, 3, (int[]){0, sum, held, first_port + (int)links[i]},
                        (double[]){0, -1, 1, gain_of(self, &self->entries[peer])});
    }
}

static void add_bandwidth(glp_prob *problem, const instance *self, int first_served) {
    const int first_port = glp_add_rows(problem, (int)self->caches);
    for (vod_cache cache = 0; cache < self->caches; cache++)
        if (isfinite(self->bandwidths[cache]))
            glp_set_row_bnds(problem, first_port + (int)cache, GLP_UP, 0,
                             self->bandwidths[cache] / vod_mean_bytes_per_second(self->catalog));
    for (uint32_t peer = 0; peer < self->peers; peer++)
        add_rates(problem, self, peer, first_served + (int)peer, first_port);
}

/* Equation (1) as the paper writes it, with a variable for every cache and video. They may hold no
 * more than `most`, unless that is NULL. */
static double glpk_optimum(const instance *self, double cost, const vod_placement *most) {
    const int videos = (int)self->catalog->count, pairs = (int)self->caches * videos;
    const int pools = (int)vod_view_pools(&self->view);
    int indices[1 + MOST_CACHES * MOST_VIDEOS];
    double values[VOD_COUNT(indices)];
    glp_prob *problem = glp_create_prob();
    glp_set_obj_dir(problem, GLP_MAX);
    glp_add_cols(problem, pairs + (int)self->peers);
    glp_add_rows(problem, pools);
    for (int pool = 0; pool < pools; pool++)
        glp_set_row_bnds(problem, 1 + pool, GLP_UP, 0,
                         vod_view_pool_bytes(&self->view, (uint32_t)pool));
    for (int pair = 0; pair < pairs; pair++) {
        indices[1] = 1 + (self->view.pooled ? 0 : pair / videos);
        values[1] = self->catalog->size_bytes[pair % videos];
        glp_set_mat_col(problem, 1 + pair, 1, indices, values);
        const vod_cache cache = (vod_cache)(pair / videos);
        const double top =
            most ? vod_placement_get(most, cache, (vod_video)(pair % videos)) : self->up[cache];
        glp_set_col_bnds(problem, 1 + pair, top > 0 ? GLP_DB : GLP_FX, 0, top);
        glp_set_obj_coef(problem, 1 + pair, -cost * values[1]);
    }
    for (uint32_t peer = 0; peer < self->peers; peer++) {
        vod_cache links[MOST_CACHES];
        const int count = (int)vod_topology_links(self->topology, peer, links);
        const int row = glp_add_rows(problem, 1), column = 1 + pairs + (int)peer;
        glp_set_col_bnds(problem, column, GLP_DB, 0, 1);
        glp_set_obj_coef(problem, column, gain_of(self, &self->entries[peer]));
        for (int i = 0; i < count; i++) {
            indices[1 + i] = 1 + (int)links[i] * videos + (int)self->entries[peer].video;
            values[1 + i] = -1;
        }
        indices[1 + count] = column;
        values[1 + count] = 1;
        glp_set_mat_row(problem, row, count + 1, indices, values);
        glp_set_row_bnds(problem, row, GLP_UP, 0, 0);
    }
    if (self->view.cache_bandwidth)
        add_bandwidth(problem, self, 1 + pairs);
    glp_smcp settings;
    glp_init_smcp(&settings);
    settings.msg_lev = GLP_MSG_OFF;
    settings.tol_dj = settings.tol_bnd = 1e-11;
    require(glp_simplex(problem, &settings) == 0 && glp_get_status(problem) == GLP_OPT);
    const double optimum = glp_get_obj_val(problem);
    glp_delete_prob(problem);
    glp_free_env();
    return optimum;
}

/* Solves into `target`, which must fit and serve what the solver says. */
static vod_lp_result solve(instance *self, vod_lp_options options) {
    vod_error error = {0};
    vod_lp_result result;
    vod_placement_clear(self->target);
    require_ok(vod_demand_build(&self->demand, &self->view, self->entries, self->peers, &error));
    require_ok(vod_lp_solve(&self->view, &self->demand, &options, self->target, &result, &error));
    require_ok(vod_check_capacity(&self->view, self->target, &error));
    double served = 0;
    for (vod_video video = 0; video < self->catalog->count; video++)
        served += vod_demand_video_served(&self->demand, self->target, video) *
                  vod_catalog_bytes_per_second(self->catalog, video) /
                  vod_mean_bytes_per_second(self->catalog);
    if (self->view.cache_bandwidth)
        served = glpk_optimum(self, 0, self->target);
    for (vod_video video = 0; video < self->catalog->count; video++) {
        require(self->up[0] || vod_placement_get(self->target, 0, video) == 0);
        served -= options.cost * vod_placement_copies(self->target, video) *
                  self->catalog->size_bytes[video];
    }
    require_near(result.served, served, 1e-8 * (1 + served));
    return result;
}

static vod_lp_result check_against_glpk(instance *self, vod_lp_options options) {
    const vod_lp_result result = solve(self, options);
    const double optimum = glpk_optimum(self, options.cost, NULL), rounding = 1e-9 * (1 + optimum);
    require(result.bound >= optimum - rounding);
    require(result.served <= optimum + rounding);
    require(result.proven == (result.served >= (1 - options.gap) * result.bound));
    require(result.proven || options.iterations > 0 || options.paper);
    return result;
}

/* Stores the target, and returns the copies that had to be sent. */
static double apply(instance *self) {
    vod_error error = {0};
    double fill = 0;
    for (vod_video video = 0; video < self->catalog->count; video++)
        for (vod_cache cache = 0; cache < self->caches; cache++)
            fill += fmax(0, vod_placement_get(self->target, cache, video) -
                                vod_placement_get(self->stored, cache, video));
    require_ok(vod_placement_assign(self->stored, self->target, &error));
    return fill;
}

/* Returns the share of the instances on which the gap was proven. */
static double check_random(uint32_t count, vod_lp_options options) {
    double proven = 0;
    for (uint64_t seed = 0; seed < count; seed++) {
        instance self;
        vod_random random;
        open_random(&self, seed, &random);
        const vod_lp_result result = check_against_glpk(&self, options);
        require(options.iterations == 0 || result.iterations <= options.iterations);
        proven += result.proven;
        close_instance(&self);
    }
    return proven / count;
}

TEST(the_default_solver_brackets_glpk) {
    check_random(400, (vod_lp_options){.gap = 1e-3});
    check_random(100, (vod_lp_options){.gap = 1e-6});
}

TEST(algorithm_2_brackets_glpk) {
    /* Its fixed gains can be too slow where demand for each byte spans many orders of magnitude. */
    require(check_random(200, (vod_lp_options){.gap = 1e-3, .paper = true}) >= 0.97);
}

TEST(a_cost_on_storage_counts) {
    check_random(100, (vod_lp_options){.gap = 1e-3, .cost = 1.7});
    require(check_random(50, (vod_lp_options){.gap = 1e-2, .cost = 1.7, .paper = true}) >= 0.9);
}

TEST(stopping_early_still_gives_a_placement_and_a_bound) {
    check_random(100, (vod_lp_options){.gap = 1e-6, .iterations = 1});
    check_random(100, (vod_lp_options){.gap = 1e-6, .iterations = 5, .paper = true});
}

TEST(replanning_stays_optimal_and_rests_when_the_demand_does) {
    for (uint64_t seed = 0; seed < 128; seed++) {
        instance self;
        vod_random random;
        vod_warm_start warm_start = {0};
        const vod_lp_options options = {.gap = 1e-3, .warm_start = &warm_start};
        open_random(&self, seed, &random);
        for (int plan = 0; plan < 3; plan++) {
            check_against_glpk(&self, options);
            apply(&self);
            solve(&self, options);
            require_near(apply(&self), 0, 0);
            for (uint32_t peer = 0; peer < self.peers; peer += 3)
                draw_entry(&self, peer, &random, seed & 4);
        }
        vod_warm_start_free(&warm_start);
        close_instance(&self);
    }
}

TEST(unequal_caches_and_bandwidth_are_solved_as_glpk_does) {
    for (uint64_t seed = 0; seed < 480; seed++) {
        instance self;
        vod_random random;
        vod_warm_start warm_start = {0};
        const vod_lp_options options = {.gap = seed % 5 ? 1e-3 : 1e-5,
                                        .cost = seed % 7 ? 0 : 1.7,
                                        .paper = seed % 11 == 0,
                                        .warm_start = &warm_start};
        open_random(&self, seed, &random);
        draw_limits(&self, seed, &random);
        for (int plan = 0; plan < 2; plan++) {
            const bool proven = check_against_glpk(&self, options).proven;
            apply(&self);
            solve(&self, options);
            require(apply(&self) == 0 || !proven);
            for (uint32_t peer = 0; peer < self.peers; peer += 3)
                draw_entry(&self, peer, &random, seed & 4);
        }
        vod_warm_start_free(&warm_start);
        close_instance(&self);
    }
}

/* Peer i watches videos[i], and is linked to every cache. */
static void open_complete(instance *self, uint32_t caches, double capacity, const vod_video *videos,
                          uint32_t peers) {
    vod_error error = {0};
    open_instance(self, vod_topology_random(caches, caches, 1, 1, &error), MOST_VIDEOS, capacity);
    self->peers = peers;
    for (uint32_t peer = 0; peer < peers; peer++)
        self->entries[peer] = (vod_demand_entry){peer, videos[peer], 1};
}

TEST(a_stored_video_wins_a_tie_while_another_is_replaced) {
    for (int variant = 0; variant < 8; variant++) {
        vod_error error = {0};
        instance self;
        const uint32_t caches = variant & 1 ? 4 : 1;
        /* Videos 0 and 1 tie, 2 must come in, and 3 is no longer watched. */
        open_complete(&self, caches, 2.0 / caches, (const vod_video[]){0, 1, 2, 2}, 4);
        self.view.pooled = variant & 2;
        require_ok(vod_placement_set_everywhere(self.stored, 1, 1.0 / caches, &error));
        require_ok(vod_placement_set_everywhere(self.stored, 3, 1.0 / caches, &error));
        require_near(solve(&self, (vod_lp_options){.paper = variant & 4}).served, 3, 3e-3);
        require_near(vod_placement_copies(self.target, 1), 1, 1e-9);
        require_near(apply(&self), 1, 2e-3);
        close_instance(&self);
    }
}

TEST(spare_storage_serves_all_keeps_the_old_and_takes_no_idle_fill) {
    vod_error error = {0};
    instance self;
    open_complete(&self, 5, 100, (const vod_video[]){0, 1, 1, 2, 2, 2}, 6);
    require_ok(vod_placement_set(self.stored, 2, 7, 0.5, &error));
    require_near(solve(&self, (vod_lp_options){0}).served, 6, 1e-9);
    require_near(vod_placement_get(self.target, 2, 7), 0.5, 0);
    require_near(apply(&self), 3, 1e-9);
    close_instance(&self);
}

TEST(a_warm_start_saves_iterations) {
    uint32_t cold = 0, warm = 0;
    for (uint64_t seed = 4; seed < 400; seed += 8) {
        instance self;
        vod_random random;
        vod_warm_start warm_start = {0};
        const vod_lp_options options = {.gap = 1e-4, .warm_start = &warm_start};
        open_random(&self, seed, &random);
        cold += solve(&self, options).iterations;
        apply(&self);
        for (uint32_t peer = 0; peer < self.peers; peer++)
            self.entries[peer].streams *= 1 + vod_random_uniform(&random) / 20;
        warm += solve(&self, options).iterations;
        vod_warm_start_free(&warm_start);
        close_instance(&self);
    }
    require(2 * warm < cold);
}

TEST(a_cancelled_solve_stops) {
    vod_error error = {0};
    instance self;
    open_complete(&self, 3, 0.4, (const vod_video[]){0, 1, 1, 2, 2, 2}, 6);
    atomic_bool cancel = true;
    const vod_services services = {.cancel = &cancel};
    self.view.services = &services;
    require_ok(vod_demand_build(&self.demand, &self.view, self.entries, self.peers, &error));
    for (int paper = 0; paper < 2; paper++) {
        vod_lp_result result;
        const vod_lp_options options = {.paper = paper};
        require_error(vod_lp_solve(&self.view, &self.demand, &options, NULL, &result, &error),
                      "interrupted");
    }
    close_instance(&self);
}

/* Counts the sets of `links` of 7 caches that miss the first `copies`. */
static double counted_miss(uint32_t links, uint32_t copies) {
    double sets = 0, missing = 0;
    for (unsigned set = 0; set < 1U << 7; set++)
        if (__builtin_popcount(set) == (int)links) {
            sets++;
            missing += set % (1U << copies) == 0;
        }
    return missing / sets;
}

TEST(the_miss_probability_is_exact_and_under_its_bound) {
    for (uint32_t links = 1; links <= 7; links++)
        for (uint32_t quarters = 0; quarters <= 28; quarters++) {
            const uint32_t whole = quarters / 4;
            const double copies = quarters / 4.0, theta = copies - whole;
            const double miss = vod_miss_probability(7, links, copies);
            require_near(miss,
                         (1 - theta) * counted_miss(links, whole) +
                             theta * counted_miss(links, whole + 1),
                         1e-14);
            require(miss <= vod_miss_bound(7, links, copies) + 1e-14);
        }
}

TEST(the_fixed_policies_have_their_known_expectations) {
    double popularity[2000], total = 0;
    for (size_t i = 0; i < VOD_COUNT(popularity); i++)
        total += popularity[i] = pow((double)i + 1, -0.8);
    for (size_t i = 0; i < VOD_COUNT(popularity); i++)
        popularity[i] /= total;
    const vod_fixed_expectation shares = vod_expect_fixed(popularity, 2000, 50, 4, 100);
    require_near(40000 * shares.whole, 21934.04, 0.005);
    require_near(40000 * shares.whole_bound, 21746.69, 0.005);
    require_near(40000 * shares.fractional, 26347.53, 0.005);
}

/* Both are means with 95% intervals; twice the interval of their difference is four sigmas. */
static void check_sampled(vod_estimate ours, double mean, double margin) {
    require_near(ours.mean, mean, 2 * hypot(ours.margin, margin) + 0.005);
}

/* Computed independently with NumPy and HiGHS, for 50 caches and 4 links. */
TEST(the_single_video_table) {
    static const struct {
        double whole, fractional, greedy, greedy_margin, bound, optimum, optimum_margin;
    } table[3][3] = {{{3.1020, 3.2, 8.59, 0.06, 9.4781, 8.64, 0.06},
                      {7.0608, 8, 16.17, 0.07, 18.0741, 16.57, 0.06},
                      {12.0634, 16, 20, 0, 20, 20, 0}},
                     {{15.5102, 16, 27.16, 0.18, 28.9530, 27.26, 0.18},
                      {35.3040, 40, 55.91, 0.23, 60.3764, 57.72, 0.19},
                      {60.3170, 80, 84.75, 0.19, 89.4256, 91.74, 0.11}},
                     {{310.2041, 320, 359.5, 4.7, 366.8092, 364.5, 3.9},
                      {706.0790, 800, 795.3, 5.5, 816.0206, 867.5, 4.1},
                      {1206.3396, 1600, 1322.4, 6.1, 1347.2004, 1641.9, 2.2}}};
    static const uint32_t peers[] = {20, 100, 2000}, graphs[] = {1000, 300, 15};
    for (size_t i = 0; i < VOD_COUNT(table); i++) {
        vod_error error = {0};
        vod_curves curves;
        const vod_curve_settings settings = {peers[i], 50, 4, graphs[i], 1, {.gap = 2e-4}};
        require_ok(vod_curves_compute(&curves, &settings, (const double[]){2, 5, 10}, 3, &error));
        for (size_t j = 0; j < 3; j++) {
            const vod_curve_point *point = &curves.points[j];
            require_near(point->fixed_whole, table[i][j].whole, 5e-5);
            require_near(point->fixed_fractional, table[i][j].fractional, 1e-9);
            require_near(point->adaptive_whole_bound, table[i][j].bound, 5e-5);
            check_sampled(point->adaptive_whole, table[i][j].greedy, table[i][j].greedy_margin);
            check_sampled(point->adaptive_fractional, table[i][j].optimum,
                          table[i][j].optimum_margin);
        }
        vod_curves_free(&curves);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_default_solver_brackets_glpk),
        cmocka_unit_test(algorithm_2_brackets_glpk),
        cmocka_unit_test(a_cost_on_storage_counts),
        cmocka_unit_test(unequal_caches_and_bandwidth_are_solved_as_glpk_does),
        cmocka_unit_test(stopping_early_still_gives_a_placement_and_a_bound),
        cmocka_unit_test(replanning_stays_optimal_and_rests_when_the_demand_does),
        cmocka_unit_test(a_stored_video_wins_a_tie_while_another_is_replaced),
        cmocka_unit_test(spare_storage_serves_all_keeps_the_old_and_takes_no_idle_fill),
        cmocka_unit_test(a_warm_start_saves_iterations),
        cmocka_unit_test(a_cancelled_solve_stops),
        cmocka_unit_test(the_miss_probability_is_exact_and_under_its_bound),
        cmocka_unit_test(the_fixed_policies_have_their_known_expectations),
        cmocka_unit_test(the_single_video_table),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
