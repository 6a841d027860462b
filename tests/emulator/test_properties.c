/* One set of checks over every registered policy, on small random systems. */
#include "model/plays/slicer.h"
#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "placement/hosts/planner_host.h"
#include "placement/policy_list.h"
#include "placement/registry.h"
#include "tests/emulator/naive.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

/* The first worlds are the paper's; the others draw from all options. VODEMU_WORLDS asks for more.
 */
enum { PLAIN_WORLDS = 12, FEW_WORLDS = 36, WORLDS = 120 };
static const double CLOSE = 1e-6, CLOSE_BYTES = 1e-3;

typedef void property(world *in, const vod_policy_spec *spec);

static void for_each_world(const vod_policy_spec *spec, property *check, uint64_t worlds) {
    const char *more = getenv("VODEMU_WORLDS");
    worlds = more ? strtoull(more, NULL, 10) : worlds;
    for (uint64_t seed = 1; seed <= worlds; seed++) {
        world in;
        world_open(&in, seed, seed <= PLAIN_WORLDS ? 0 : WITH_EVERYTHING);
        check(&in, spec);
        world_close(&in);
    }
}

static void for_each_policy(property *check, uint64_t worlds) {
    vod_buffer text = {0};
    vod_buffer_add(&text, "lru:hash=video,lru:min-uses=2:admit=all,s3fifo:inactive=7,hybrid:"
                          "threshold=2,hybrid:fill-budget=1,fixed-whole:fill-budget=0.7,"
                          "fill-aware:fill-budget=0.7,fill-aware:coding=none,fill-aware:goal=p95");
    const vod_policy_type *type = NULL;
    for (size_t i = 0; (type = vod_policy_at(i)); i++) {
        vod_buffer_printf(&text, ",%s%s", type->name,
                          strcmp(type->name, "static") == 0 ? ":file=drawn" : "");
        if (type->reactive)
            vod_buffer_printf(&text, ",%s:admit=all,%s:admit=lazy:q=0.5", type->name, type->name);
    }
    vod_error error;
    vod_policy_list list;
    require_ok(vod_policy_list_parse(vod_buffer_text(&text), &list, &error));
    for (size_t i = 0; i < list.count; i++) {
        print_message("%s\n", list.items[i].text);
        for_each_world(&list.items[i], check, worlds);
    }
    vod_policy_list_free(&list);
    vod_buffer_free(&text);
}

static void compare_streams(const vod_summary *actual, const vod_summary *expected) {
    require(actual->requests == expected->requests && actual->hits == expected->hits);
    require_near(actual->demand_seconds, expected->demand_seconds, 0);
    require_near(actual->server_seconds, expected->server_seconds, CLOSE);
    require_near(actual->peak_server_load, expected->peak_server_load, CLOSE);
    require_near(actual->demand_bytes, expected->demand_bytes, CLOSE_BYTES);
    require_near(actual->server_bytes, expected->server_bytes, CLOSE_BYTES);
}

static void compare_fill(const vod_summary *actual, const vod_summary *expected) {
    require_near(actual->fill_seconds, expected->fill_seconds, CLOSE);
    require_near(actual->fill_bytes, expected->fill_bytes, CLOSE_BYTES);
}

static void compare_totals(const vod_totals *actual, const vod_totals *expected) {
    require(actual->fetches == expected->fetches && actual->fetch_hits == expected->fetch_hits);
    require_near(actual->overflow_seconds, expected->overflow_seconds, CLOSE);
    require_near(actual->overflow_bytes, expected->overflow_bytes, CLOSE_BYTES);
    require_near(actual->parent_seconds, expected->parent_seconds, CLOSE);
    require_near(actual->parent_bytes, expected->parent_bytes, CLOSE_BYTES);
}

static double bytes_of(double gigabits) {
    return gigabits * 1e9 / 8;
}

static void compare_series(const world *in, const vod_result *result, const naive_loads *naive,
                           bool with_fill) {
    const int interval = (int)(in->settings.interval / VOD_SECOND);
    require(result->bucket_count == (size_t)((SECONDS + interval - 1) / interval));
    double measured = 0, below = 0, at_most = 0;
    for (size_t i = 0; i < result->bucket_count; i++) {
        const int first = (int)i * interval, length = VOD_MIN(interval, SECONDS - first);
        vod_bucket expected = {0};
        double server_bytes = 0;
        for (int second = first; second < first + length; second++) {
            expected.demand += naive->demand[second] / length;
            expected.server_load += naive->server[second] / length;
            expected.fill_load += naive->fill[second] / length;
            expected.peak_server_load = fmax(expected.peak_server_load, naive->server[second]);
            server_bytes += naive->server_bytes[second] / length;
        }
        const vod_bucket *bucket = &result->buckets[i];
        require(bucket->start_seconds == first && bucket->length_seconds == length);
        require_near(bucket->demand, expected.demand, CLOSE);
        require_near(bucket->server_load, expected.server_load, CLOSE);
        require_near(bucket->cache_load, expected.demand - expected.server_load, CLOSE);
        require_near(bucket->fill_load, with_fill ? expected.fill_load : bucket->fill_load, CLOSE);
        require_near(bucket->peak_server_load, expected.peak_server_load, CLOSE);
        require_near(bytes_of(vod_figures_of(result)->buckets[i].server_gbps), server_bytes,
                     CLOSE_BYTES);
        if (first * VOD_SECOND >= in->settings.warmup) {
            const double excess =
                expected.server_load + bucket->fill_load - result->summary.p95_total_load;
            measured++;
            below += excess < -CLOSE;
            at_most += excess < CLOSE;
        }
    }
    require(100 * below < 95 * measured && 100 * at_most >= 95 * measured);
}

static void compare_caches(const vod_result *result, const naive_loads *naive, bool with_fill) {
    for (size_t cache = 0; cache < result->cache_count; cache++) {
        const vod_cache_result *row = &result->caches[cache];
        const vod_cache_figures *figures = &vod_figures_of(result)->caches[cache];
        const naive_cache *expected = &naive->caches[cache];
        require_near(row->served_seconds, expected->served_seconds, CLOSE);
        require_near(figures->served_bytes, expected->served_bytes, CLOSE_BYTES);
        require_near(bytes_of(figures->peak_gbps), expected->peak_bytes, CLOSE_BYTES);
        require_near(figures->overflow_seconds, expected->overflow_seconds, CLOSE);
        require_near(figures->saturated_seconds, expected->saturated_seconds, CLOSE);
        if (!with_fill)
            continue;
        require_near(row->fill_seconds, expected->fill_seconds, CLOSE);
        require_near(figures->internal_fill_seconds, expected->internal_seconds, CLOSE);
    }
}

static void compare_contents(const world *in, const vod_result *result, const naive_run *naive,
                             uint32_t caches) {
    double copies[MOST_VIDEOS] = {0};
    for (vod_cache cache = 0; cache < caches; cache++) {
        require_near(result->caches[cache].stored_bytes, naive->loads.caches[cache].stored_bytes,
                     CLOSE);
        for (vod_video video = 0; cache < in->caches && video < in->videos; video++)
            copies[video] += naive->last.fraction[cache][video];
    }
    for (size_t i = 0; i < result->video_count; i++) {
        const vod_video_result *row = &result->videos[i];
        const vod_video video = (vod_video)strtol(row->video, NULL, 10) - 1;
        uint64_t requests = 0;
        for (size_t j = 0; j < in->request_count; j++)
            requests += in->requests[j].video == video;
        require(row->requests == requests);
        require(i == 0 || (row[-1].rank < row->rank && row[-1].requests >= requests));
        require_near(row->copies, copies[video], CLOSE);
        copies[video] = 0;
    }
    for (vod_video video = 0; video < in->videos; video++)
        require_near(copies[video], 0, CLOSE);
}

/* What holds whoever sends what: no limit is exceeded, and the caches' figures add up to the run's.
 */
static void check_balance(const world *in, const vod_result *result) {
    const vod_summary *summary = &result->summary;
    const vod_figures *figures = vod_figures_of(result);
    naive_cache sum = {0};
    double parent_seconds = 0;
    require(result->cache_count == in->fleet.count);
    for (vod_cache cache = 0; cache < in->fleet.count; cache++) {
        require(bytes_of(figures->caches[cache].peak_gbps) <=
                in->fleet.bandwidth[cache] * (1 + 1e-7));
        require(result->caches[cache].stored_bytes <=
                    in->fleet.capacity_bytes[cache] * (1 + 1e-8) ||
                (in->system.pooled && cache < in->caches));
        sum.served_seconds += result->caches[cache].served_seconds;
        sum.served_bytes += figures->caches[cache].served_bytes;
        sum.fill_seconds += result->caches[cache].fill_seconds;
        sum.internal_seconds += figures->caches[cache].internal_fill_seconds;
        sum.overflow_seconds += figures->caches[cache].overflow_seconds;
        parent_seconds += cache >= in->caches ? result->caches[cache].served_seconds : 0;
    }
    require_near(summary->cache_seconds + summary->server_seconds, summary->demand_seconds, 1e-9);
    require_near(sum.served_seconds, summary->cache_seconds, CLOSE);
    require_near(sum.served_bytes + summary->server_bytes, summary->demand_bytes, CLOSE_BYTES);
    require_near(sum.fill_seconds, summary->fill_seconds, CLOSE);
    require_near(sum.internal_seconds, figures->totals.internal_fill_seconds, CLOSE);
    require_near(sum.overflow_seconds, figures->totals.overflow_seconds, CLOSE);
    require_near(parent_seconds, figures->totals.parent_seconds, CLOSE);
    require(figures->totals.overflow_seconds <= summary->server_seconds + CLOSE);
}

/* A cache took in at least what arrived, and more only by raises that were abandoned. */
static void check_timed_fill(const world *in, const vod_policy_spec *spec, const vod_result *result,
                             const naive_run *naive) {
    const bool one_plan =
        strcmp(spec->type->name, "static") == 0 && in->settings.outages.count == 0;
    for (vod_cache cache = 0; in->settings.warmup == 0 && cache < in->caches; cache++) {
        const double sent = result->caches[cache].fill_seconds +
                            vod_figures_of(result)->caches[cache].internal_fill_seconds;
        require(sent >= naive->arrived_seconds[cache] - CLOSE);
        require(!one_plan || sent <= naive->arrived_seconds[cache] + CLOSE || in->system.pooled ||
                in->fleet.capacity_bytes[cache] > in->fleet.fill_rate[cache] * SECONDS);
    }
}

/* The naive model knows neither which uncoded stripes a cache has, nor when timed fill asks a
 * parent or whether it came before an outage of the same second. */
static void matches_naive(world *in, const vod_policy_spec *spec) {
    static naive_run naive;
    vod_result result;
    naive_follow(in, spec, &naive, &result);
    const bool timed = spec->type->planner && in->fleet.timed;
    const bool exact =
        !(spec->type->planner && !spec->type->steward && in->system.uncoded) &&
        !(timed && (in->fleet.tiers > 1 || (in->fleet.limited && in->settings.outages.count)));
    check_balance(in, &result);
    if (timed)
        check_timed_fill(in, spec, &result, &naive);
    /* A copy that has become idle since the last request is still there for the rule. */
    if (!vod_params_given(spec->params, "inactive"))
        compare_contents(in, &result, &naive, exact ? in->fleet.count : in->caches);
    if (exact) {
        compare_streams(&result.summary, &naive.loads.summary);
        compare_totals(&vod_figures_of(&result)->totals, &naive.loads.totals);
        compare_series(in, &result, &naive.loads, !timed);
        compare_caches(&result, &naive.loads, !timed);
    }
    if (exact && !timed)
        compare_fill(&result.summary, &naive.loads.summary);
    vod_result_free(&result);
}

static vod_result run_until(const world *in, const vod_policy_spec *spec, vod_time end,
                            vod_time until) {
    vod_error error;
    vod_engine_settings settings = in->settings;
    settings.end = end;
    size_t count = 0;
    while (count < in->request_count && in->requests[count].start <= until)
        count++;
    vod_engine *engine = vod_engine_create(spec, &in->system, &settings, &error);
    vod_result result = {0};
    require_ok(engine && vod_engine_feed(engine, in->requests, count, &error) &&
               vod_engine_advance(engine, until, &error) &&
               vod_engine_result(engine, true, &result, &error));
    vod_engine_free(engine);
    return result;
}

/* One engine is fed a request at a time, the other all at once. */
static void repeats_exactly(world *in, const vod_policy_spec *spec) {
    static naive_run naive;
    vod_result stepped, whole = run_until(in, spec, in->settings.end, in->settings.end);
    naive_follow(in, spec, &naive, &stepped);
    assert_memory_equal(&stepped.summary, &whole.summary, sizeof whole.summary);
    assert_memory_equal(stepped.buckets, whole.buckets, whole.bucket_count * sizeof *whole.buckets);
    vod_result_free(&stepped);
    vod_result_free(&whole);
}

static void ignores_the_future(world *in, const vod_policy_spec *spec) {
    static naive_run first, second;
    const int known = 5 + (int)(in->system.seed % 60);
    vod_result result;
    naive_follow(in, spec, &first, &result);
    const bool declared = result.sees_future;
    vod_result_free(&result);
    if (declared)
        return;
    world_change_future(in, known * VOD_SECOND);
    naive_follow(in, spec, &second, &result);
    vod_result_free(&result);
    assert_memory_equal(first.held, second.held, (size_t)(known + 1) * sizeof *first.held);
}

static void can_stop_early(world *in, const vod_policy_spec *spec) {
    const vod_time until = 50 * VOD_SECOND + VOD_SECOND / 2;
    vod_result stopped = run_until(in, spec, VOD_NEVER, until),
               cut = run_until(in, spec, until, until);
    compare_streams(&stopped.summary, &cut.summary);
    compare_fill(&stopped.summary, &cut.summary);
    compare_totals(&vod_figures_of(&stopped)->totals, &vod_figures_of(&cut)->totals);
    for (vod_cache cache = 0; cache < in->caches; cache++)
        require_near(stopped.caches[cache].served_seconds, cut.caches[cache].served_seconds, CLOSE);
    vod_result_free(&stopped);
    vod_result_free(&cut);
}

/* Bandwidth that is never short, and parents that hold nothing. */
static void ignores_limits_that_do_not_bind(world *in, const vod_policy_spec *spec) {
    vod_error error;
    world plain;
    const unsigned others = WITH_EVERYTHING & ~(WITH_BANDWIDTH | WITH_PARENTS);
    world_open(&plain, in->system.seed, others);
    vod_result without = run_until(&plain, spec, plain.settings.end, plain.settings.end);
    vod_fleet fleet;
    require_ok(vod_fleet_open(&fleet, plain.caches,
                              vod_names_sequence(100, in->system.seed % 2, &error), &error));
    fleet.hashed_parents = fleet.count > fleet.edges;
    for (vod_cache cache = 0; cache < plain.caches; cache++) {
        fleet.capacity_bytes[cache] = plain.fleet.capacity_bytes[cache];
        fleet.fill_rate[cache] = plain.fleet.fill_rate[cache];
        fleet.bandwidth[cache] = 1e12;
    }
    vod_fleet_summarise(&fleet);
    plain.settings.fleet = &fleet;
    plain.system.cache_bandwidth = fleet.bandwidth;
    vod_result with = run_until(&plain, spec, plain.settings.end, plain.settings.end);
    compare_streams(&with.summary, &without.summary);
    compare_fill(&with.summary, &without.summary);
    compare_totals(&vod_figures_of(&with)->totals, &vod_figures_of(&without)->totals);
    for (vod_cache cache = 0; cache < plain.caches; cache++)
        require_near(with.caches[cache].served_seconds, without.caches[cache].served_seconds,
                     CLOSE);
    vod_result_free(&with);
    vod_result_free(&without);
    vod_fleet_close(&fleet);
    world_close(&plain);
}

/* A planner that changes everything every time, and checks what it is shown against the world. */
static struct {
    double seconds;
    size_t requests;
    vod_time next_plan;
} told;

static bool create_restless(const vod_view *view, const vod_params *params, vod_needs *needs,
                            void **self, vod_error *error) {
    (void)view, (void)params, (void)self, (void)error;
    *needs = (vod_needs){.live = true, .watched = true};
    memset(&told, 0, sizeof told);
    return true;
}

static bool observe_restless(void *self, const vod_view *view, const vod_watched *watched,
                             size_t count, vod_error *error) {
    (void)self, (void)view, (void)error;
    for (size_t i = 0; i < count; i++) {
        told.seconds += vod_seconds(watched[i].until - watched[i].from);
        told.requests += watched[i].first;
    }
    return true;
}

static bool plan_restless(void *self, const vod_view *view, vod_placement *target,
                          vod_error *error) {
    (void)self;
    const world *in = view->services->context;
    size_t started = 0, running = 0;
    double played = 0;
    for (; started < in->request_count && in->requests[started].start <= view->now; started++) {
        const vod_play request =
            view->segment ? vod_widen(in->requests[started], view->catalog, view->segment)
                          : in->requests[started];
        running += request.start + request.watch > view->now;
        played += vod_seconds(VOD_MIN(request.watch, view->now - request.start));
    }
    require(view->now == told.next_plan && view->live_count == running);
    require(told.requests == started && told.seconds == played);
    told.next_plan += view->replan;
    vod_random random = vod_random_stream((uint64_t)view->now, "restless");
    return world_random_placement(view, &random, target, error);
}

TEST(planners_are_shown_exactly_the_past) {
    vod_error error;
    const vod_planner_calls calls = {observe_restless, plan_restless};
    const vod_policy_type type = {.name = "restless", .create = create_restless, .planner = &calls};
    char text[] = "restless";
    const vod_policy_spec spec = {
        text, &type, vod_params_create((const vod_param *[]){vod_planner_params, NULL}, &error)};
    require_ok(spec.params);
    for_each_world(&spec, matches_naive, WORLDS);
    for_each_world(&spec, can_stop_early, WORLDS);
    vod_params_free(spec.params);
}

TEST(the_engine_agrees_with_a_naive_recomputation_within_capacity) {
    for_each_policy(matches_naive, WORLDS);
}

TEST(the_same_seed_gives_the_same_result) {
    for_each_policy(repeats_exactly, FEW_WORLDS);
}

TEST(limits_too_large_to_bind_change_no_result) {
    for_each_policy(ignores_limits_that_do_not_bind, WORLDS);
}

TEST(changing_the_future_changes_no_earlier_decision) {
    for_each_policy(ignores_the_future, FEW_WORLDS);
}

TEST(a_stopped_reactive_run_equals_a_shorter_one) {
    vod_error error;
    vod_policy_list list;
    require_ok(vod_policy_list_parse("lru:admit=all", &list, &error));
    for_each_world(&list.items[0], can_stop_early, WORLDS);
    vod_policy_list_free(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planners_are_shown_exactly_the_past),
        cmocka_unit_test(the_engine_agrees_with_a_naive_recomputation_within_capacity),
        cmocka_unit_test(the_same_seed_gives_the_same_result),
        cmocka_unit_test(limits_too_large_to_bind_change_no_result),
        cmocka_unit_test(changing_the_future_changes_no_earlier_decision),
        cmocka_unit_test(a_stopped_reactive_run_equals_a_shorter_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
