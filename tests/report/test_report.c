/* Reports of runs written out here, whose figures can be worked out on paper. */
#include "tests/support/check.h"

#include "model/support/memory.h"
#include "report/charts/scale.h"
#include "report/charts/svg.h"
#include "report/report.h"
#include "report/run/means.h"

#include <stdlib.h>
#include <string.h>

static vod_error error;

/* Ten seconds of 200 streams of demand. loads[r * count + p] is a total, a tenth of it fill. */
static vod_run make_run(const char *const *policies, size_t count, const double *loads,
                        size_t replications) {
    vod_run run = {.status = VOD_RUN_COMPLETE,
                   .interval_seconds = 10,
                   .origin_unix_seconds = NAN,
                   .results = vod_alloc(count * replications, sizeof(vod_result), &error),
                   .policy_count = count,
                   .replication_count = replications};
    require_ok(run.results);
    for (size_t i = 0; i < count * replications; i++)
        run.results[i] = (vod_result){.policy = vod_strdup(policies[i % count], &error),
                                      .summary = {.measured_seconds = 10,
                                                  .demand_seconds = 2000,
                                                  .server_seconds = 9 * loads[i],
                                                  .fill_seconds = loads[i]}};
    return run;
}

/* The page must have each of the texts. Frees the run. */
static void require_report(vod_run *run, const char *const *texts) {
    char *html = vod_report_run(run, &error);
    require_ok(html);
    for (; *texts; texts++)
        if (!strstr(html, *texts))
            check_fail(__FILE__, __LINE__, "the report lacks: %s", *texts);
    free(html);
    vod_run_free(run);
}

#define REPORT_HAS(run, ...) require_report(run, (const char *const[]){__VA_ARGS__, NULL})

static const char *const names[] = {"a", "b", "c"};

/* The differences 9, 10 and 11 have a standard error of 1/sqrt(3), and t(0.975, 2) is 4.3027.
 * Unpaired, the intervals would be ten times as wide and overlap. */
TEST(the_lead_has_a_paired_interval) {
    vod_run run = make_run(names, 2, (const double[]){99, 90, 110, 100, 121, 110}, 3);
    REPORT_HAS(&run, "<h2>b loads the server least</h2>", "9.1% below that of the next best, a",
               "10.0 ± 2.5 streams", "100.0 <small>± 24.8</small>", "<dd>50.0%</dd>");
}

TEST(a_third_policy_can_make_the_lead_uncertain) {
    const double loads[] = {100, 101, 92, 100, 101, 102, 100, 101, 112};
    vod_run run = make_run(names, 3, loads, 3);
    REPORT_HAS(&run, "a loads the server least, but its lead is uncertain", "tell it from c.");
}

TEST(a_policy_that_sees_the_future_is_marked_and_never_wins) {
    vod_run run = make_run(names, 3, (const double[]){10, 100, 50}, 1);
    run.results[0].sees_future = true;
    REPORT_HAS(&run, "<h2>c loads the server least", "50.0% below that of the next best, b",
               "<th>a (sees the future)</th>", "One replication cannot say");
}

TEST(a_policy_that_loses_only_by_its_fill_is_named) {
    vod_run run = make_run(names, 2, (const double[]){100, 50}, 1);
    run.results[1].summary.fill_seconds = 800;
    REPORT_HAS(&run, "<h2>a loads", "b streams the least, 45.0, but its fill costs another 80.0.");
}

TEST(ties_losses_and_interruptions_are_told) {
    vod_run run = make_run(names, 2, (const double[]){250, 250}, 1);
    run.status = VOD_RUN_INTERRUPTED;
    REPORT_HAS(&run, "a and b are level", "fill costs more than the caches save", "<dd>-25.0%</dd>",
               "This run was interrupted");
}

TEST(policies_at_different_times_are_not_compared) {
    vod_run run = make_run(names, 2, (const double[]){100, 10}, 1);
    run.status = VOD_RUN_RUNNING;
    run.results[1].summary.measured_seconds = 5;
    REPORT_HAS(&run, "Too early to compare");
}

static void set_gigabits(vod_result *result, double demand, double server) {
    result->summary.demand_bytes = demand * 1.25e8;
    result->summary.server_bytes = server * 1.25e8;
}

TEST(where_bitrates_differ_the_answer_goes_by_bytes) {
    vod_run run = make_run(names, 2, (const double[]){50, 100}, 1);
    set_gigabits(&run.results[0], 1000, 500);
    set_gigabits(&run.results[1], 1000, 100);
    REPORT_HAS(&run, "<h2>b loads the server least",
               "80.0% below that of the next best, a: 10.0 Gbit/s against 50.0", "<dd>90.0%</dd>",
               "only in streams");
}

TEST(what_was_observed_is_compared_and_never_wins) {
    static const char *const kinds[] = {"observed", "measured"};
    for (size_t i = 0; i < 2; i++) {
        vod_run run = make_run((const char *const[]){kinds[i], "b", "c"}, 3,
                               (const double[]){20, 30, 100}, 1);
        for (size_t policy = 0; policy < 3; policy++)
            set_gigabits(&run.results[policy], 2000, run.results[policy].summary.fill_seconds * 10);
        REPORT_HAS(&run, "<h2>b loads the server least", "next best, c",
                   "ed (what really happened)</th>", "took 90.0% of the bytes",
                   "b comes nearest, with 85.0%", ">-5.0<", ">-40.0<");
    }
}

static void *copy_of(const void *items, size_t bytes) {
    void *copy = malloc(bytes);
    require(copy);
    return memcpy(copy, items, bytes);
}

#define ARRAY(type, ...) copy_of((type[]){__VA_ARGS__}, sizeof((type[]){__VA_ARGS__}))

TEST(positions_are_drawn_to_scale) {
    vod_run run = make_run(names, 1, (const double[]){50}, 1);
    vod_figures *figures = vod_figures_attach(run.results, &error);
    require_ok(figures);
    figures->stretches = ARRAY(vod_held_stretch, {strdup("<x>"), 1, 0, 25, 2},
                               {strdup("<x>"), 1, 25, 50, 0.5}, {strdup("<x>"), 1, 50, 100, 0});
    figures->stretch_count = 3;
    REPORT_HAS(&run, "<th>#1 &#60;x&#62; (", "37.5% held, up to 2 copies",
               "M0 100H0V0H50V75H100V100H200V100z");
}

/* Of 1,000 Gbit, the edge sends 500, its parent 300, and the server 200, of which 50 overflow. */
TEST(flows_add_up_and_saturation_has_its_time) {
    vod_run run = make_run(names, 1, (const double[]){50}, 1);
    vod_result *result = run.results;
    vod_figures *figures = vod_figures_attach(result, &error);
    require_ok(figures);
    set_gigabits(result, 1000, 200);
    figures->totals.parent_bytes = 300 * 1.25e8;
    figures->totals.overflow_bytes = 50 * 1.25e8;
    figures->totals.peak_total_load = 90;
    figures->totals.peak_total_gbps = 77;
    result->buckets = ARRAY(vod_bucket, {0, 5}, {5, 5});
    result->caches = ARRAY(vod_cache_result, {strdup("shield")}, {strdup("<e>")});
    result->bucket_count = result->cache_count = 2;
    figures->caches = ARRAY(vod_cache_figures, {1, NAN, .bandwidth_gbps = NAN},
                            {0, 0, .bandwidth_gbps = 60, .saturated_seconds = 2.5});
    figures->tiers =
        ARRAY(vod_tier_load, {0, 0, 0, 40}, {1, 0, 0, 35}, {0, 1, 0, 60}, {1, 1, 0, 25});
    figures->saturations = ARRAY(vod_saturation, {1, 1, 2.5});
    figures->tier_count = 4;
    figures->saturation_count = 1;
    REPORT_HAS(&run, ">50.0%<", ">30.0%<", ">15.0%<", ">5.0%<", "\"y\":[40,60]", "\"y\":[35,25]",
               "1 of 2 caches saturates", "<th>&#60;e&#62;</th>", "M0 100H100V50H200V100z",
               "worst at 5 s", ">25.0%<", "at the peak, with timed fill</dt><dd>77.0");
}

TEST(runs_without_figures) {
    vod_run run = make_run(names, 2, (const double[]){0, 0}, 1);
    run.results[0].summary = run.results[1].summary = (vod_summary){0};
    REPORT_HAS(&run, "Nothing was measured");
    require_error(vod_report_run(&run, &error), "no results");
}

TEST(a_long_series_is_merged_without_losing_load) {
    enum { BUCKETS = 25001 };
    vod_run run = make_run(names, 1, (const double[]){1, 1}, 2);
    double stream_seconds = 0, merged = 0;
    for (size_t r = 0; r < 2; r++) {
        run.results[r].buckets = vod_alloc(BUCKETS, sizeof(vod_bucket), &error);
        require_ok(run.results[r].buckets);
        run.results[r].bucket_count = BUCKETS;
        for (size_t i = 0; i < BUCKETS; i++) {
            const double length = i + 1 < BUCKETS ? 10 : 1, load = (double)(i % 7 + 5 * r);
            run.results[r].buckets[i] = (vod_bucket){10 * (double)i, length, .server_load = load};
            stream_seconds += length * load / 2;
        }
    }
    const vod_timeline timeline = vod_timeline_of(&run);
    size_t count = 0;
    for (vod_mean_loads point; vod_timeline_point(&timeline, 0, count, &point); count++)
        merged += point.streams.length_seconds * point.streams.server_load;
    assert_int_equal(count, 8334);
    require_near(timeline.end_seconds, 250001, 0);
    require_near(merged, stream_seconds, 1e-4);
    vod_run_free(&run);
}

TEST(ticks_are_round_and_cover_the_values) {
    vod_scale scale = vod_scale_fit(&(vod_axis){0}, (vod_extent){130, 970}, true, 0, 100);
    assert_int_equal(scale.tick_count, 6);
    require_near(scale.ticks[1], 200, 0);
    require_near(vod_scale_pixel(&scale, 250), 25, 1e-9);
    scale = vod_scale_fit(&(vod_axis){.log = true}, (vod_extent){1, 1e4}, false, 0, 100);
    assert_int_equal(scale.tick_count, 5);
    require_near(vod_scale_pixel(&scale, 100), 50, 1e-9);
    scale = vod_scale_fit(&(vod_axis){0}, VOD_EXTENT_EMPTY, true, 0, 100);
    require(scale.min < scale.max);
}

TEST(a_chart_keeps_text_as_text_in_every_form) {
    vod_chart chart = {.title = "</svg>"};
    vod_chart_series(&chart, "=1+<b>", VOD_MARK_JOINED, 0);
    vod_chart_interval(&chart, 1, 2.5, 2, 3);
    vod_chart_point(&chart, 2, NAN);
    vod_buffer svg = {0}, csv = {0}, json = {0};
    vod_chart_svg(&chart, &svg);
    vod_chart_csv(&chart, &csv);
    vod_chart_json(&chart, &json);
    require(strstr(vod_buffer_text(&svg), "=1+&#60;b&#62;"));
    require(!strstr(vod_buffer_text(&svg), "nan") && !strchr(vod_buffer_text(&json), '<'));
    require(strstr(vod_buffer_text(&csv), "\n'=1+<b>,1,2.5,2,3,\n"));
    require(strstr(vod_buffer_text(&json), "\"y\":[2.5,null]"));
    vod_buffer_free(&svg);
    vod_buffer_free(&csv);
    vod_buffer_free(&json);
    vod_chart_free(&chart);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_lead_has_a_paired_interval),
        cmocka_unit_test(a_third_policy_can_make_the_lead_uncertain),
        cmocka_unit_test(a_policy_that_sees_the_future_is_marked_and_never_wins),
        cmocka_unit_test(a_policy_that_loses_only_by_its_fill_is_named),
        cmocka_unit_test(ties_losses_and_interruptions_are_told),
        cmocka_unit_test(policies_at_different_times_are_not_compared),
        cmocka_unit_test(where_bitrates_differ_the_answer_goes_by_bytes),
        cmocka_unit_test(what_was_observed_is_compared_and_never_wins),
        cmocka_unit_test(positions_are_drawn_to_scale),
        cmocka_unit_test(flows_add_up_and_saturation_has_its_time),
        cmocka_unit_test(runs_without_figures),
        cmocka_unit_test(a_long_series_is_merged_without_losing_load),
        cmocka_unit_test(ticks_are_round_and_cover_the_values),
        cmocka_unit_test(a_chart_keeps_text_as_text_in_every_form)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
