/* The readers' parts, against brute force and the C library. */
#include "model/support/buffer.h"
#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "tests/support/check.h"
#include "workloads/readers/cells/dates.h"
#include "workloads/readers/cells/numbers.h"
#include "workloads/readers/requests/video_pattern.h"
#include "workloads/readers/system/cache_table.h"
#include "workloads/readers/system/files.h"
#include "workloads/readers/trace/follow.h"
#include "workloads/readers/trace/trace.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

static vod_error error;

/* Names and values in turn, then NULL. */
static vod_params *options_of(const char *const *words) {
    vod_params *options = vod_params_create(
        (const vod_param *[]){vod_trace_options, vod_workload_options, NULL}, &error);
    require_ok(options);
    for (; *words; words += 2)
        require_ok(vod_params_set(options, words[0], words[1], &error));
    return options;
}

#define OPTIONS(...) options_of((const char *[]){__VA_ARGS__, NULL})

/* The formats are the subject of the test, so they cannot be literals. */
#pragma GCC diagnostic ignored "-Wformat-nonliteral"

TEST(dates_agree_with_the_c_library) {
    static const char *const spellings[] = {"%Y-%m-%dT%H:%M:%SZ",        "%Y/%m/%d %H:%M:%S",
                                            "%d/%b/%Y:%H:%M:%S +0000",   "%d.%m.%Y %H:%M:%S",
                                            "%m/%d/%Y %I:%M:%S %p",      "%Y%m%d%H%M%S",
                                            "%a, %d %b %Y %H:%M:%S GMT", "%B %d, %Y %I:%M:%S %p"};
    for (uint64_t i = 0; i < 20000; i++) {
        const time_t seconds = (time_t)(vod_mix(i) % 4000000000U) - 2000000000;
        struct tm utc;
        char text[64];
        vod_moment moment;
        strftime(text, sizeof text, spellings[i % VOD_COUNT(spellings)], gmtime_r(&seconds, &utc));
        require(!vod_read_moment(vod_cell_of(text), VOD_MONTH_FIRST, &moment));
        require(moment.unix_ns == seconds * VOD_SECOND);
    }
    static const char *const wrong[] = {"2023-02-29",           "2024-13-01", "2024-03-31 25:00",
                                        "2024-03-31 18:00 CET", "01/02/2024", "31/03"};
    for (size_t i = 0; i < VOD_COUNT(wrong); i++)
        require(vod_read_moment(vod_cell_of(wrong[i]), VOD_ORDER_UNSEEN, &(vod_moment){0}));
}

TEST(durations_are_exact) {
    static const struct {
        const char *text;
        vod_mark mark;
        vod_time expected;
    } cases[] = {{"1711908000.123456789", VOD_MARK_UNSEEN, 1711908000123456789},
                 {"1.234,5", VOD_MARK_UNSEEN, 1234500000000},
                 {"1,234", VOD_MARK_POINT, 1234000000000},
                 {"1,234", VOD_MARK_COMMA, 1234000000},
                 {"1 234.5", VOD_MARK_POINT, 1234500000000},
                 {"1.5e-3", VOD_MARK_POINT, 1500000},
                 {"1:02:03.5", VOD_MARK_POINT, 3723500000000},
                 {"21:30", VOD_MARK_POINT, 1290000000000},
                 {"PT1H30M", VOD_MARK_POINT, 5400000000000},
                 {"1h 30m", VOD_MARK_POINT, 5400000000000}};
    vod_time time = 0;
    for (size_t i = 0; i < VOD_COUNT(cases); i++)
        require(!vod_read_duration(vod_cell_of(cases[i].text), cases[i].mark, VOD_SECOND, &time) &&
                time == cases[i].expected);
    static const char *const wrong[] = {"1,234", "NaN", "1e400", "1:99", "12abc", "P1M", "4e9"};
    for (size_t i = 0; i < VOD_COUNT(wrong); i++)
        require(vod_read_duration(vod_cell_of(wrong[i]), VOD_MARK_UNSEEN, VOD_SECOND, &time));
}

TEST(names_number_any_mix_of_ids_in_order) {
    vod_names *names = vod_names_create(&error);
    require_ok(names);
    for (int pass = 0; pass < 2; pass++)
        for (uint32_t i = 0, number = 0; i < 9000; i++) {
            char id[32];
            const uint64_t value = i % 3 == 1 ? vod_mix(i) : i;
            const size_t length = (size_t)sprintf(id, "%s%" PRIu64, i % 3 == 2 ? "0" : "", value);
            require(vod_names_find(names, id, length) == (pass ? i : VOD_NONE));
            require_ok(vod_names_add(names, id, length, &number, &error));
            require(number == i && strcmp(vod_names_text(names, i), id) == 0);
        }
    vod_names_free(names);
}

enum { SHUFFLED_ROWS = 9000, SHUFFLED_TIMES = 500, SHUFFLED_VIDEOS = 300 };

/* Row `i` has peer `i`. */
static vod_play shuffled_row(uint64_t i) {
    return (vod_play){(vod_time)(vod_mix(i) % SHUFFLED_TIMES), (vod_time)(vod_mix(~i) % 90), i,
                      (vod_video)(vod_mix(i + 7) % SHUFFLED_VIDEOS)};
}

static void check_shuffled(const vod_workload *trace) {
    vod_play_source *source = NULL;
    vod_play got;
    size_t count = 0;
    vod_video videos_seen = 0;
    require_ok(trace->open(trace, 1, &source, &error));
    for (vod_time time = 0; time < SHUFFLED_TIMES; time++)
        for (uint64_t i = 0; i < SHUFFLED_ROWS; i++) {
            const vod_play row = shuffled_row(i);
            if (row.start != time)
                continue;
            require_ok(source->read(source, &got, 1, &count, &error));
            require(count == 1 && got.peer == i && got.start == time * VOD_SECOND);
            require(got.watch == VOD_MIN(row.watch, 60) * VOD_SECOND);
            require(strtoul(vod_catalog_name(trace->catalog, got.video), NULL, 10) == row.video);
            require(got.video <= videos_seen);
            videos_seen += got.video == videos_seen;
        }
    require(source->read(source, &got, 1, &count, &error) && count == 0);
    source->close(source);
}

TEST(a_shuffled_trace_replays_alike_from_memory_and_from_disk) {
    vod_buffer text = {0};
    vod_buffer_add(&text, "time,peer,video,watch,length\n");
    for (uint64_t i = 0; i < SHUFFLED_ROWS; i++) {
        const vod_play row = shuffled_row(i);
        vod_buffer_printf(&text, "%" PRId64 ",%" PRIu64 ",%u,%" PRId64 ",60\n", row.start, i,
                          row.video, row.watch);
    }
    const test_path path = test_file("shuffled.csv", vod_buffer_text(&text));
    vod_params *options = OPTIONS("trace", path.text);
    vod_inputs inputs = {0};
    const size_t limits[] = {0, 140000, VOD_TRACE_MEMORY};
    for (size_t i = 0; i < VOD_COUNT(limits); i++) {
        vod_workload *trace = vod_trace_load(
            options, (vod_trace_settings){.memory_bytes = limits[i]}, &inputs, &error);
        require_ok(trace);
        check_shuffled(trace);
        trace->destroy(trace);
    }
    setenv("TMPDIR", test_scratch("absent").text, 1);
    require_error(vod_trace_load(options, (vod_trace_settings){0}, &inputs, &error), "TMPDIR");
    unsetenv("TMPDIR");
    vod_inputs_free(&inputs);
    vod_params_free(options);
    vod_buffer_free(&text);
}

TEST(a_catalog_keeps_its_order_and_fills_its_gaps) {
    const test_path path =
        test_file("catalog.csv", "\xef\xbb\xbfOur films\r\n\r\nTitle;Runtime (min);Size\r\n"
                                 "b;1,5;1000,25\r\n007;2;\r\n7;;1250000\r\nb;1,5;1000,25\r\nc;;");
    vod_catalog *catalog = vod_read_catalog(path.text, NULL, NULL, &error);
    require_ok(catalog);
    require(catalog->count == 4 && strcmp(vod_catalog_name(catalog, 1), "007") == 0);
    const double seconds[] = {90, 120, 2, 3600}, bytes[] = {1000.25, 75e6, 1250000, 2.25e9};
    for (vod_video video = 0; video < 4; video++)
        require(vod_seconds(catalog->length[video]) == seconds[video] &&
                catalog->size_bytes[video] == bytes[video]);
    vod_catalog_free(catalog);
    static const char *const wrong[][2] = {
        {"video,length\na,1\na,2\n", ":3: the video 'a' is listed"},
        {"video,length\na,-5\n", ":2: the length '-5' is neg"},
        {"video,length\n", "has no rows"},
        {"video,genre\na,b\n", "name for the length"}};
    for (size_t i = 0; i < VOD_COUNT(wrong); i++)
        require_error(
            vod_read_catalog(test_file("wrong.csv", wrong[i][0]).text, NULL, NULL, &error),
            wrong[i][1]);
}

static bool read_placement(const char *text, const vod_topology *topology, size_t *unknown,
                           double *fraction) {
    vod_catalog *catalog = vod_catalog_create(3, NULL, VOD_HOUR, 1, &error);
    vod_placement *placement = vod_placement_create(2, 3, &error);
    require_ok(catalog && placement);
    const bool ok = vod_read_placement(test_file("placement.csv", text).text, NULL, catalog,
                                       topology, placement, unknown, NULL, &error);
    *fraction = vod_placement_get(placement, vod_topology_find_cache(topology, "B"), 1);
    vod_placement_free(placement);
    vod_catalog_free(catalog);
    return ok;
}

TEST(topology_demand_and_placement_are_checked_against_each_other) {
    const test_path links = test_file("links.csv", "cache\tpeer\nA\t7\nB\t007\nA\t007\nA\t007\n");
    vod_topology *topology = vod_read_topology(links.text, NULL, NULL, NULL, &error);
    require_ok(topology);
    vod_cache caches[2];
    require(vod_topology_caches(topology) == 2 && vod_topology_links(topology, 7, caches) == 1);
    require(vod_topology_links(topology, vod_peer_key("007", 3), caches) == 2);

    vod_names *videos = vod_names_sequence(1, 3, &error);
    vod_play *requests = NULL;
    size_t count = 0;
    const test_path demand = test_file("demand.csv", "7,3\n007,9\n");
    require_error(vod_read_demand(demand.text, NULL, topology, videos, false, &requests, &count,
                                  NULL, &error),
                  ":2: the video '9' is not in the catalog");
    require_ok(vod_read_demand(demand.text, NULL, topology, videos, true, &requests, &count, NULL,
                               &error));
    require(count == 2 && requests[0].peer == 7 && requests[0].video == 2 &&
            requests[1].video == 3);
    free(requests);
    require_error(vod_read_demand(test_file("demand.csv", "peer,video\n8,1\n").text, NULL, topology,
                                  videos, true, &requests, &count, NULL, &error),
                  ":2: the peer '8' is not in the topology");

    double fraction = 0;
    require_ok(
        read_placement("cache;video;fraction\nB;2;0,125\nA;9;1\n", topology, &count, &fraction));
    require(fraction == 0.125 && count == 1);
    require(read_placement("B,2,25%\n", topology, NULL, &fraction) && fraction == 0.25);
    static const char *const wrong[][2] = {
        {"cache,video,fraction\nB,two,\n", ":2: the fraction is empty"},
        {"B,2,1.5\n", "not from 0 to 1"},
        {"C,2,1\n", "there is no cache 'C'"},
        {"B,9,1\n", "not in the catalog"},
        {"B,2,0.5\nB,2,0.5\n", ":2: the video '2' is listed twice"}};
    for (size_t i = 0; i < VOD_COUNT(wrong); i++)
        require_error(read_placement(wrong[i][0], topology, NULL, &fraction), wrong[i][1]);
    vod_names_free(videos);
    vod_topology_free(topology);
}

TEST(a_cache_table_has_values_as_the_options_do) {
    vod_cache_table caches;
    const char *text =
        "Parent;Cache;Fill "
        "rate;capacity;bandwidth\ntop;A;1Tbit/s;2TB;\n;top;;5%;unlimited\nA;B;;;8k\n";
    require_ok(
        vod_read_cache_table(test_file("caches.csv", text).text, NULL, &caches, NULL, &error));
    const vod_cache_row *rows = caches.rows;
    require(vod_names_count(caches.names) == 3 && vod_names_find(caches.names, "top", 3) == 1);
    require(rows[0].parent == 1 && rows[1].parent == VOD_NONE && rows[2].parent == 0);
    require(rows[0].capacity.unit == VOD_AMOUNT_BYTES && rows[0].capacity.value == 2e12);
    require(rows[1].capacity.unit == VOD_AMOUNT_SHARE && rows[1].has_capacity &&
            !rows[2].has_capacity);
    require(rows[0].fill_rate == 125e9 && rows[0].bandwidth == 0);
    require(isinf(rows[1].bandwidth) && rows[2].bandwidth == 1000);
    vod_cache_table_free(&caches);
    static const char *const wrong[][2] = {
        {"cache,capacity\nA,1\nA,1\n", ":3: the cache 'A' is listed twice"},
        {"cache,capacity\nA,1 cow\n", ":2: the capacity '1 cow'"},
        {"cache,capacity,bandwidth\nA,1,0\n", ":2: the bandwidth '0'"},
        {"cache,capacity,bandwith\nA,1,1G\n", "the column 'bandwith' is unknown"},
        {"cache,capacity,capacity\nA,1,2\n", "is repeated"},
        {"cache,parent\nA,\nB,C\n", ":3: the parent 'C' has no row"},
        {"cache,parent\nA,B\nB,C\nC,B\n", ":3: the cache 'B' is its own ancestor"},
        {"cache,parent\nA,A\n", ":2: the cache 'A' is its own ancestor"},
        {"A,1\n", "starts with 'cache,capacity"},
        {"cache,capacity\n", "has no rows"}};
    for (size_t i = 0; i < VOD_COUNT(wrong); i++)
        require_error(vod_read_cache_table(test_file("caches.csv", wrong[i][0]).text, NULL, &caches,
                                           NULL, &error),
                      wrong[i][1]);
}

/* Feeds a byte at a time, then the end, and writes each request as "start/video/watch". */
static bool follow(vod_params *options, const char *log, vod_buffer *seen, vod_inputs *inputs) {
    vod_follower *follower = vod_follower_create("log", options, NULL, inputs, &error);
    require_ok(follower);
    const vod_catalog *catalog = vod_follower_catalog(follower);
    bool ok = true;
    vod_buffer_clear(seen);
    for (size_t i = 0, length = strlen(log); ok && i <= length; i++) {
        const vod_play *requests = NULL;
        size_t count = 0;
        ok = vod_follower_feed(follower, log + i, i < length, &requests, &count, &error);
        vod_buffer_add(seen, i == length ? "| " : "");
        for (size_t j = 0; j < count; j++)
            vod_buffer_printf(seen, "%g/%s/%g ", vod_seconds(requests[j].start),
                              vod_catalog_name(catalog, requests[j].video),
                              vod_seconds(requests[j].watch));
    }
    require(!catalog->alike && vod_follower_describe(follower, inputs, &(vod_error){0}));
    vod_follower_free(follower);
    vod_params_free(options);
    return ok;
}

TEST(a_follower_gives_each_request_as_soon_as_it_is_whole) {
    vod_buffer seen = {0};
    vod_inputs inputs = {0};
    static const char rows[] =
        "time,video,watch,length\r\n100,a,50,30\r\n110,b,,\r\n105,a,40,90\r\n120,c,1,1";
    require_ok(follow(OPTIONS("video-length", "60"), rows, &seen, &inputs));
    assert_string_equal(vod_buffer_text(&seen), "0/a/30 10/b/60 10/a/30 | 20/c/1 ");
    require(vod_notes_find(&inputs.notes, "rows_late")->value == 1);
    require(vod_notes_find(&inputs.notes, "watches_cut")->value == 2);
    require_error(follow(OPTIONS("follow-videos", "2"), rows, &seen, &inputs),
                  "log:5: there is no room");

    static const char stray[] = "time,video\n1700000000,a\n2700000000,b\n1700000001,c\n";
    require_error(follow(OPTIONS("max-gap", "1d"), stray, &seen, &inputs), "log:3: the time is");
    require_ok(follow(OPTIONS("skip-bad-rows", "true"), stray, &seen, &inputs));
    assert_string_equal(vod_buffer_text(&seen), "0/a/3600 1/c/3600 | ");

    require_ok(follow(OPTIONS("video-pattern", "^/([a-z])/", "bitrate", "8"),
                      "time,client,url,bytes\n0,p,/a/1.ts,4\n1,q,/b/1.ts,3\n4,p,/a/2.ts,4\n"
                      "200,p,/a/3.ts,5\n",
                      &seen, &inputs));
    assert_string_equal(vod_buffer_text(&seen), "0/a/4 1/b/3 4/a/4 200/a/5 | ");
    vod_inputs_free(&inputs);
    vod_buffer_free(&seen);
}

TEST(the_usual_form_of_a_pattern_matches_as_regexec_does) {
    static const char *const forms[] = {"^/a/([^/]+)/", "a/([^/]+)/", "/([^/]+)",
                                        "([^/]+)/",     "^([^&]+)",   "a=([^&]+)"};
    vod_random random = {1};
    for (size_t form = 0; form < VOD_COUNT(forms); form++) {
        vod_video_pattern fast;
        require_ok(vod_video_pattern_open(&fast, forms[form], &error));
        require(fast.stop);
        vod_video_pattern general = fast;
        general.stop = 0;
        for (int i = 0; i < 5000; i++) {
            char url[12] = "";
            const uint32_t length = vod_random_below(&random, sizeof url);
            for (uint32_t at = 0; at < length; at++)
                url[at] = "aa//b=&"[vod_random_below(&random, 7)];
            const vod_cell got = vod_video_pattern_match(&fast, url, url + length),
                           wanted = vod_video_pattern_match(&general, url, url + length);
            require(got.length == wanted.length && (got.length == 0 || got.text == wanted.text));
        }
        vod_video_pattern_free(&fast);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dates_agree_with_the_c_library),
        cmocka_unit_test(durations_are_exact),
        cmocka_unit_test(the_usual_form_of_a_pattern_matches_as_regexec_does),
        cmocka_unit_test(names_number_any_mix_of_ids_in_order),
        cmocka_unit_test(a_cache_table_has_values_as_the_options_do),
        cmocka_unit_test(a_catalog_keeps_its_order_and_fills_its_gaps),
        cmocka_unit_test(topology_demand_and_placement_are_checked_against_each_other),
        cmocka_unit_test(a_follower_gives_each_request_as_soon_as_it_is_whole),
        cmocka_unit_test(a_shuffled_trace_replays_alike_from_memory_and_from_disk)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
