/* One set of checks over every registered policy, on small random systems. */
#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "placement/hosts/planner_host.h"
#include "placement/policy_list.h"
#include "placement/registry.h"
#include "tests/emulator/naive.h"
#include "tests/support/check.h"

#include <math.h>
#include <string.h>

enum { WORLDS = 60 };
static const double CLOSE = 1e-6;

typedef void property(world *in, const vod_policy_spec *spec);

static void for_each_world(const vod_policy_spec *spec, property *check) {
    for (uint64_t seed = 1; seed <= WORLDS; seed++) {
        world in;
        world_open(&in, seed);
        check(&in, spec);
        world_close(&in);
    }
}

static void for_each_policy(property *check) {
    vod_buffer text = {0};
    vod_buffer_add(&text, "hybrid:threshold=2,hybrid:fill-budget=1,fixed-whole:fill-budget=0.7");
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
        for_each_world(&list.items[i], check);
    }
    vod_policy_list_free(&list);
    vod_buffer_free(&text);
}

static void compare_summary(const vod_summary *actual, const vod_summary *expected) {
    require(actual->requests == expected->requests && actual->hits == expected->hits);
    require_near(actual->demand_seconds, expected->demand_seconds, 0);
    require_near(actual->cache_seconds + actual->server_seconds, actual->demand_seconds, 1e-9);
    require_near(actual->server_seconds, expected->server_seconds, CLOSE);
    require_near(actual->fill_seconds, expected->fill_seconds, CLOSE);
    require_near(actual->peak_server_load, expected->peak_server_load, CLOSE);
    require_near(actual->demand_bytes, expected->demand_bytes, 1000 * CLOSE);
    require_near(actual->server_bytes, expected->server_bytes, 1000 * CLOSE);
    require_near(actual->fill_bytes, expected->fill_bytes, 1000 * CLOSE);
}

static void compare_series(const world *in, const vod_result *result, const naive_run *naive) {
    const int interval = (int)(in->settings.interval / VOD_SECOND);
    require(result->bucket_count == (size_t)((SECONDS + interval - 1) / interval));
    double measured = 0, below = 0, at_most = 0;
    for (size_t i = 0; i < result->bucket_count; i++) {
        const int first = (int)i * interval, length = VOD_MIN(interval, SECONDS - first);
        vod_bucket expected = {0};
        for (int second = first; second < first + length; second++) {
            expected.demand += naive->demand[second] / length;
            expected.server_load += naive->server[second] / length;
            expected.fill_load += naive->fill[second] / length;
            expected.peak_server_load = fmax(expected.peak_server_load, naive->server[second]);
        }
        const vod_bucket *bucket = &result->buckets[i];
        require(bucket->start_seconds == first && bucket->length_seconds == length);
        require_near(bucket->demand, expected.demand, CLOSE);
        require_near(bucket->server_load, expected.server_load, CLOSE);
        require_near(bucket->cache_load, expected.demand - expected.server_load, CLOSE);
        require_near(bucket->fill_load, expected.fill_load, CLOSE);
        require_near(bucket->peak_server_load, expected.peak_server_load, CLOSE);
        if (first * VOD_SECOND >= in->settings.warmup) {
            const double excess =
                expected.server_load + expected.fill_load - result->summary.p95_total_load;
            measured++;
            below += excess < -CLOSE;
            at_most += excess < CLOSE;
        }
    }
    require(100 * below < 95 * measured && 100 * at_most >= 95 * measured);
}

static void compare_contents(const world *in, const vod_result *result, const naive_run *naive,
                             bool planner) {
    const holdings *last = &naive->held[SECONDS - 1];
    double served = 0, copies[MOST_VIDEOS] = {0};
    require(result->cache_count == in->caches);
    for (vod_cache cache = 0; cache < in->caches; cache++) {
        double bytes = 0;
        for (vod_video video = 0; video < in->videos; video++) {
            bytes += last->fraction[cache][video] * in->catalog->size_bytes[video];
            copies[video] += last->fraction[cache][video];
        }
        require_near(result->caches[cache].stored_bytes, bytes, CLOSE);
        require_near(result->caches[cache].fill_seconds, naive->fill_seconds[cache], CLOSE);
        if (planner)
            require_near(result->caches[cache].served_seconds, naive->served_seconds[cache], CLOSE);
        served += result->caches[cache].served_seconds;
    }
    require_near(served, naive->summary.cache_seconds, CLOSE);
    for (size_t i = 0; i < result->video_count; i++) {
        const vod_video_result *row = &result->videos[i];
        const vod_video video = (vod_video)strtol(row->video, NULL, 10) - 1;
        uint64_t requests = 0;
        for (size_t j = 0; j < in->request_count; j++)
            requests += in->requests[j].video == video;
        require(row->requests == requests);
        require(i == 0 || (row[-1].rank < row->rank && row[-1].requests >= requests));
        copies[video] -= row->copies;
    }
    for (vod_video video = 0; video < in->videos; video++)
        require_near(copies[video], 0, CLOSE);
}

static void matches_naive(world *in, const vod_policy_spec *spec) {
    static naive_run naive;
    vod_result result;
    naive_follow(in, spec, &naive, &result);
    compare_summary(&result.summary, &naive.summary);
    compare_series(in, &result, &naive);
    compare_contents(in, &result, &naive, spec->type->planner);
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
    compare_summary(&stopped.summary, &cut.summary);
    for (vod_cache cache = 0; cache < in->caches; cache++)
        require_near(stopped.caches[cache].served_seconds, cut.caches[cache].served_seconds, CLOSE);
    vod_result_free(&stopped);
    vod_result_free(&cut);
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
        const vod_play *request = &in->requests[started];
        running += request->start + request->watch > view->now;
        played += vod_seconds(VOD_MIN(request->watch, view->now - request->start));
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
    for_each_world(&spec, matches_naive);
    for_each_world(&spec, can_stop_early);
    vod_params_free(spec.params);
}

TEST(the_engine_agrees_with_a_naive_recomputation_within_capacity) {
    for_each_policy(matches_naive);
}

TEST(the_same_seed_gives_the_same_result) {
    for_each_policy(repeats_exactly);
}

TEST(changing_the_future_changes_no_earlier_decision) {
    for_each_policy(ignores_the_future);
}

TEST(a_stopped_reactive_run_equals_a_shorter_one) {
    vod_error error;
    vod_policy_list list;
    require_ok(vod_policy_list_parse("lru:admit=all", &list, &error));
    for_each_world(&list.items[0], can_stop_early);
    vod_policy_list_free(&list);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(planners_are_shown_exactly_the_past),
        cmocka_unit_test(the_engine_agrees_with_a_naive_recomputation_within_capacity),
        cmocka_unit_test(the_same_seed_gives_the_same_result),
        cmocka_unit_test(changing_the_future_changes_no_earlier_decision),
        cmocka_unit_test(a_stopped_reactive_run_equals_a_shorter_one),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
