/* Only text is judged here: nothing is looked up, and no socket is opened. */
#include "drive/origin.h"
#include "drive/target.h"
#include "model/support/macros.h"
#include "tests/support/check.h"

#include <string.h>

TEST(loopback_needs_no_consent_and_no_resolver) {
    static const struct {
        const char *url, *address, *authority, *prefix;
        int port;
    } cases[] = {{"http://127.0.0.1:8080", "127.0.0.1", "127.0.0.1:8080", "", 8080},
                 {"HTTP://LocalHost/", "127.0.0.1", "LocalHost", "", 80},
                 {"http://127.9.8.7:1/a/b//", "127.9.8.7", "127.9.8.7:1", "/a/b", 1},
                 {"http://[::1]:65535/v", "::1", "[::1]:65535", "/v", 65535}};
    for (size_t i = 0; i < VOD_COUNT(cases); i++) {
        vod_error error;
        vod_target target;
        require_ok(vod_target_parse(&target, cases[i].url, false, &error));
        assert_string_equal(target.address, cases[i].address);
        assert_string_equal(target.authority, cases[i].authority);
        assert_string_equal(target.prefix, cases[i].prefix);
        assert_int_equal(target.port, cases[i].port);
    }
}

/* The addresses and names are those reserved for documentation (RFC 5737, 3849 and 2606). */
TEST(anything_else_is_refused) {
    static const char *const remote[] = {
        "http://192.0.2.1",     "http://[2001:db8::1]:80",  "http://[::ffff:192.0.2.1]",
        "http://cache.invalid", "http://127.0.0.1.invalid", "http://localhost.invalid/localhost",
        "http://127.1"};
    static const char *const malformed[] = {"",
                                            "127.0.0.1:8080",
                                            "ftp://127.0.0.1",
                                            "http://",
                                            "http://:80",
                                            "http://127.0.0.1:0",
                                            "http://127.0.0.1:65536",
                                            "http://127.0.0.1@cache.invalid",
                                            "http://127.0.0.1/?a",
                                            "http://127.0.0.1/#a",
                                            "http://127.0.0.1/a\r\nb"};
    vod_error error;
    vod_target target;
    for (size_t i = 0; i < VOD_COUNT(remote); i++)
        require_error(vod_target_parse(&target, remote[i], false, &error), "--allow-remote");
    for (size_t i = 0; i < VOD_COUNT(malformed); i++)
        require_error(vod_target_parse(&target, malformed[i], false, &error), "is not a URL");
    require_error(vod_target_parse(&target, "https://127.0.0.1", false, &error), "TLS");
}

/* The first rows are the examples of RFC 9110, section 14.1.2. */
TEST(ranges_are_read_as_the_standard_says) {
    static const struct {
        const char *header;
        int status;
        int64_t first, end;
    } cases[] = {
        {"bytes=0-499", 206, 0, 500},     {"bytes=500-999", 206, 500, 1000},
        {"bytes=-500", 206, 9500, 10000}, {"bytes=9500-", 206, 9500, 10000},
        {"bytes=0-0,-1", 200, 0, 10000},  {"Bytes=9999-99999999999999999999", 206, 9999, 10000},
        {"bytes=-20000", 206, 0, 10000},  {"bytes=10000-", 416, 10000, 10000},
        {"bytes=-0", 416, 10000, 10000},  {"bytes=5-4", 200, 0, 10000},
        {"bytes=-", 200, 0, 10000},       {"bytes=", 200, 0, 10000},
        {"items=0-1", 200, 0, 10000},     {NULL, 200, 0, 10000}};
    for (size_t i = 0; i < VOD_COUNT(cases); i++) {
        int64_t first = -1, end = -1;
        assert_int_equal(vod_origin_range(cases[i].header, 10000, &first, &end), cases[i].status);
        assert_int_equal(first, cases[i].first);
        assert_int_equal(end, cases[i].end);
    }
}

TEST(a_resource_has_one_spelling) {
    vod_resource resource;
    require(vod_resource_parse("/any/prefix/7/4294967295-32000.ts", &resource));
    require(resource.video == 7 && resource.piece == UINT32_MAX && resource.bytes == 32000);
    static const char *const others[] = {
        "",           "/",          "/1-2.ts",  "/07/1-2.ts", "/7/1-2.ts/",        "/7/1-2",
        "/7/+1-2.ts", "/-7/1-2.ts", "/7/1-.ts", "7/1-2.ts",   "/7/4294967296-2.ts"};
    for (size_t i = 0; i < VOD_COUNT(others); i++)
        require(!vod_resource_parse(others[i], &resource));
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(loopback_needs_no_consent_and_no_resolver),
                                       cmocka_unit_test(anything_else_is_refused),
                                       cmocka_unit_test(ranges_are_read_as_the_standard_says),
                                       cmocka_unit_test(a_resource_has_one_spelling)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
