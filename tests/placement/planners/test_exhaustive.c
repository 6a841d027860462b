/* Greedy peeling and the hybrid against searches of every alternative. */
#include "model/support/memory.h"
#include "placement/planners/adaptive/hull.h"
#include "placement/planners/adaptive/peeling.h"
#include "tests/placement/planners/small.h"
#include "tests/support/check.h"

#include <math.h>

enum { TRIALS = 400, SETS = 1 << SMALL_CACHES, TWELFTHS = 12 };
#define ROUNDING 1e-7

static double set_served(const small *system, vod_video video, uint32_t set) {
    double fractions[SMALL_CACHES];
    for (vod_cache cache = 0; cache < SMALL_CACHES; cache++)
        fractions[cache] = set >> cache & 1;
    return small_video_served(system, video, fractions);
}

/* `sets` has a set of caches for each video, one after another. */
static bool sets_fit(const small *system, uint32_t sets) {
    double total = 0;
    for (vod_cache cache = 0; cache < SMALL_CACHES; cache++) {
        double bytes = 0;
        for (vod_video video = 0; video < SMALL_VIDEOS; video++)
            bytes +=
                (sets >> (video * SMALL_CACHES + cache) & 1) * system->catalog->size_bytes[video];
        if (!system->view.pooled && bytes > system->view.capacity_bytes + ROUNDING)
            return false;
        total += bytes;
    }
    return total <= SMALL_CACHES * system->view.capacity_bytes + ROUNDING;
}

/* The best of the whole placements that include the sets `kept`. */
static double best_whole(const small *system, uint32_t kept) {
    double served[SMALL_VIDEOS][SETS], best = 0;
    for (uint32_t i = 0; i < SMALL_VIDEOS * SETS; i++)
        served[i / SETS][i % SETS] = set_served(system, i / SETS, i % SETS);
    for (uint32_t sets = 0; sets < SETS * SETS * SETS; sets++) {
        const double sum =
            served[0][sets % SETS] + served[1][sets / SETS % SETS] + served[2][sets / SETS / SETS];
        if (sum > best && (sets & kept) == kept && sets_fit(system, sets))
            best = sum;
    }
    return best;
}

static void vary_videos(small *system, vod_random *random) {
    for (vod_video video = 0; video < SMALL_VIDEOS; video++)
        small_resize(system, video, 0.5 * (1 + vod_random_below(random, 3)),
                     0.5 * (1 + vod_random_below(random, 3)));
}

TEST(peeling_is_concave_and_within_the_greedy_guarantee) {
    vod_error error;
    vod_random random = vod_random_stream(1, "peeling");
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        small system;
        small_draw(&system, &random, trial % 4, 1, true);
        double curve[SMALL_CACHES + 1], best[SMALL_CACHES + 1] = {0};
        require_ok(vod_peel_video(&system.demand, 0, SMALL_CACHES, curve, &error));
        for (uint32_t set = 0; set < SETS; set++) {
            double *at = &best[__builtin_popcount(set)];
            *at = fmax(*at, set_served(&system, 0, set));
        }
        for (int k = 1; k <= SMALL_CACHES; k++) {
            require(curve[k] <= best[k]);
            require(curve[k] >= (1 - pow(1 - 1.0 / k, k)) * best[k] - ROUNDING);
            require(k < 2 || curve[k] - curve[k - 1] <= curve[k - 1] - curve[k - 2]);
        }
        require(curve[SMALL_CACHES] == vod_demand_video_streams(&system.demand, 0));
        small_close(&system);
    }
}

/* Greedy choice under a cardinality limit reaches 1 - 1/e of the optimum, and under one limit for
 * each cache a half (Nemhauser, Wolsey and Fisher, 1978). With one link the gains simply add. */
TEST(adaptive_whole_is_within_the_greedy_guarantee) {
    vod_random random = vod_random_stream(1, "whole");
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        small system;
        const uint32_t links = trial % 3;
        const bool pooled = trial % 2, alike = trial % 5 > 0;
        small_draw(&system, &random, links, 0.25 * vod_random_below(&random, 10), pooled);
        if (!alike)
            vary_videos(&system, &random);
        small_start(&system, "adaptive-whole");
        small_replan(&system, 0);
        uint32_t sets = 0;
        for (uint32_t i = 0; i < SMALL_VIDEOS * SMALL_CACHES; i++) {
            const double held =
                vod_placement_get(small_stored(&system), i % SMALL_CACHES, i / SMALL_CACHES);
            require(held == 0 || held == 1);
            sets |= (uint32_t)held << i;
        }
        const double served = small_served(&system), best = best_whole(&system, 0);
        require(sets_fit(&system, sets));
        require_near(served, best_whole(&system, sets), ROUNDING); /* nothing useful still fits */
        require(!alike || served >= (links == 1 ? 1
                                     : pooled   ? 1 - exp(-1)
                                                : 0.5) *
                                            best -
                                        ROUNDING);
        small_close(&system);
    }
}

typedef struct {
    double bytes, served;
} option;

/* Every count of peeled copies, then every fraction in twelfths, which include each 1/d. */
enum { OPTIONS = SMALL_CACHES + 1 + TWELFTHS };

static void list_options(const small *system, vod_video video, option *options) {
    vod_error error;
    const double size = system->catalog->size_bytes[video];
    const bool fits =
        size <= system->view.capacity_bytes * (system->view.pooled ? SMALL_CACHES : 1);
    double curve[SMALL_CACHES + 1];
    require_ok(vod_peel_video(&system->demand, video, SMALL_CACHES, curve, &error));
    for (int k = 0; k <= SMALL_CACHES; k++)
        options[k] = (option){k * size, fits * curve[k] *
                                            vod_catalog_bytes_per_second(system->catalog, video)};
    for (int k = 1; k <= TWELFTHS; k++) {
        const double part = (double)k / TWELFTHS, fractions[] = {part, part, part, part};
        options[SMALL_CACHES + k] =
            (option){part * SMALL_CACHES * size, small_video_served(system, video, fractions)};
    }
}

/* The paper's V*. `step` becomes the most that one whole copy adds. */
static double best_hybrid(const small *system, double *step) {
    option options[SMALL_VIDEOS][OPTIONS];
    double best = *step = 0;
    for (vod_video video = 0; video < SMALL_VIDEOS; video++) {
        list_options(system, video, options[video]);
        *step = fmax(*step, options[video][1].served);
    }
    for (int i = 0; i < OPTIONS * OPTIONS * OPTIONS; i++) {
        const option a = options[0][i % OPTIONS], b = options[1][i / OPTIONS % OPTIONS],
                     c = options[2][i / OPTIONS / OPTIONS];
        if (a.bytes + b.bytes + c.bytes <= SMALL_CACHES * system->view.capacity_bytes + ROUNDING)
            best = fmax(best, a.served + b.served + c.served);
    }
    return best;
}

/* With two links and four caches every corner is a whole number of copies, as the paper assumes. */
TEST(hybrid_is_within_delta_of_the_best_choice) {
    vod_random random = vod_random_stream(1, "delta");
    int with_delta = 0;
    for (uint32_t trial = 0; trial < TRIALS; trial++) {
        small system;
        small_draw(&system, &random, 2, 0.25 * (1 + trial % 6), true);
        small_start(&system, "hybrid");
        small_replan(&system, 0);
        double step = 0;
        const double served = small_served(&system), delta = small_note(&system, "delta");
        require(best_hybrid(&system, &step) <= served + delta + ROUNDING);
        require(small_note(&system, "shortfall") <= delta + ROUNDING);
        with_delta += delta > 0;
        small_close(&system);
    }
    require(with_delta > 10);
}

TEST(hybrid_is_within_its_shortfall_on_any_system) {
    vod_random random = vod_random_stream(1, "shortfall");
    for (uint32_t trial = 0; trial < 3 * TRIALS; trial++) {
        small system;
        const bool pooled = trial % 2, alike = trial % 3 > 0;
        small_draw(&system, &random, trial % 5, vod_random_below(&random, 30) / 12.0, pooled);
        if (!alike)
            vary_videos(&system, &random);
        small_start(&system, "hybrid");
        small_replan(&system, 0);
        double step = 0;
        const double served = small_served(&system), best = best_hybrid(&system, &step);
        const double shortfall = small_note(&system, "shortfall");
        require(best <= served + shortfall * vod_mean_bytes_per_second(system.catalog) + ROUNDING);
        require(!pooled || !alike || shortfall <= small_note(&system, "delta") + step + ROUNDING);
        small_start(&system, "adaptive-whole");
        small_replan(&system, 0);
        require(served >= 0.995 * small_served(&system));
        small_close(&system);
    }
}

/* Ten peers, five caches and two links: fractions serve all at 2.5 copies. */
TEST(the_hull_keeps_a_corner_between_whole_copies) {
    const vod_corner peeled[] = {{0, 0}, {1, 5}, {2, 7}, {3, 9}, {4, 10}};
    const vod_corner spread[] = {{0, 0, true}, {2.5, 10, true}};
    const vod_polyline whole = {peeled, VOD_COUNT(peeled)}, fractional = {spread, 2};
    vod_corner corners[7];
    const vod_polyline hull = vod_hull(whole, fractional, corners);
    require(hull.count == 3 && corners[1].copies == 1 && !corners[1].fractional);
    require(corners[2].copies == 2.5 && corners[2].served == 10 && corners[2].fractional);
    /* 5 + 2 (c - 1) meets 4 c at (1.5, 6), where the hull is at 5 + 5 / 3. */
    double copies = 0;
    require_near(vod_hull_gap(hull, whole, fractional, &copies), 2.0 / 3, 1e-12);
    require_near(copies, 1.5, 1e-12);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(peeling_is_concave_and_within_the_greedy_guarantee),
        cmocka_unit_test(adaptive_whole_is_within_the_greedy_guarantee),
        cmocka_unit_test(hybrid_is_within_delta_of_the_best_choice),
        cmocka_unit_test(hybrid_is_within_its_shortfall_on_any_system),
        cmocka_unit_test(the_hull_keeps_a_corner_between_whole_copies),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
