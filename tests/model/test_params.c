#include "model/params.h"
#include "model/support/units.h"
#include "tests/support/check.h"

static const vod_param table[] = {
    {"peers", VOD_PARAM_INTEGER, "10", "", .min = 1, .max = 100},
    {"zipf", VOD_PARAM_NUMBER, "0.8", ""},
    {"replan", VOD_PARAM_DURATION, NULL, "", .min = 1},
    {"storage", VOD_PARAM_CHOICE, "per-cache", "", .choices = "per-cache|total"},
    {"trace", VOD_PARAM_FILE, NULL, "", .repeats = true},
    {0}};

TEST(values_are_checked_kept_and_copied) {
    vod_error error;
    vod_params *params = vod_params_create((const vod_param *[]){table, NULL}, &error);
    require_ok(params);
    require(vod_params_integer(params, "peers") == 10 && !vod_params_given(params, "peers"));
    require_error(vod_params_set(params, "peers", "101", &error), "at most 100");
    require_error(vod_params_set(params, "peers", "1.5", &error), "whole number");
    require_error(vod_params_set(params, "zipf", "nan", &error), "finite");
    require_error(vod_params_set(params, "zipf", "0x10", &error), "finite");
    require_error(vod_params_set(params, "zipf", "-1", &error), "at least 0");
    require_error(vod_params_set(params, "replan", "0", &error), "at least 1 s");
    require_error(vod_params_set(params, "storage", "tot", &error), "per-cache|total");
    require_error(vod_params_set(params, "peres", "1", &error), "did you mean 'peers'");
    require(error.status == VOD_USAGE);
    require_ok(vod_params_set(params, "trace", "a", &error));
    require_ok(vod_params_set(params, "trace", "b", &error));
    require_ok(vod_params_set(params, "peers", "1", &error));
    require_ok(vod_params_set(params, "peers", "1e2", &error));
    vod_params *copy = vod_params_copy(params, &error);
    require_ok(copy);
    vod_params_free(params);
    require(vod_params_given(copy, "trace") == 2 && vod_params_integer(copy, "peers") == 100);
    assert_string_equal(vod_params_item(copy, "trace", 0), "a");
    vod_params_free(copy);
}

TEST(durations_are_exact) {
    const struct {
        const char *text;
        vod_time time;
    } cases[] = {{"90", 90 * VOD_SECOND},
                 {"15m", 900 * VOD_SECOND},
                 {"1h30m", 5400 * VOD_SECOND},
                 {"250ms", VOD_SECOND / 4},
                 {"0.5d", 12 * VOD_HOUR},
                 {"1e3", 1000 * VOD_SECOND},
                 {"31536000.000000001", 365 * VOD_DAY + 1}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        vod_time time = 0;
        require(vod_parse_duration(cases[i].text, &time) && time == cases[i].time);
        require(vod_parse_duration(vod_format_duration(time).text, &time) && time == cases[i].time);
    }
    const char *const bad[] = {"", "h", "-1", "1x", "1h30", "inf", "1e30", "1M", "40000d"};
    for (size_t i = 0; i < sizeof bad / sizeof *bad; i++) {
        vod_time time = 0;
        require(!vod_parse_duration(bad[i], &time));
    }
}

TEST(amounts_bitrates_and_clock_times) {
    vod_amount amount;
    require(vod_parse_amount("2%", &amount) && amount.unit == VOD_AMOUNT_SHARE);
    require_near(amount.value, 0.02, 0);
    require(vod_parse_amount("2TB", &amount) && amount.unit == VOD_AMOUNT_BYTES);
    require_near(amount.value, 2e12, 0);
    require(vod_parse_amount("1.5 GiB", &amount) && amount.value == 1610612736);
    require(!vod_parse_amount("2T", &amount) && !vod_parse_amount("-1", &amount));
    double rate = 0;
    require(vod_parse_bitrate("2.5Mbit/s", &rate) && rate == 2.5e6);
    require(!vod_parse_bitrate("5MB/s", &rate));
    vod_time time = 0;
    require(vod_parse_time_of_day("02:30", &time) && time == 150 * VOD_MINUTE);
    require(!vod_parse_time_of_day("24:01", &time) && !vod_parse_time_of_day("2", &time));
}

TEST(numbers_for_people) {
    assert_string_equal(vod_format_grouped(-1234567.891, 1).text, "-1,234,567.9");
    assert_string_equal(vod_format_grouped(-0.001, 1).text, "0.0");
    assert_string_equal(vod_format_number(0.1 + 0.2).text, "0.30000000000000004");
    assert_string_equal(vod_format_bytes(2.25e9).text, "2.25 GB");
    assert_string_equal(vod_format_span(36 * VOD_HOUR).text, "36 h");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_are_checked_kept_and_copied),
        cmocka_unit_test(durations_are_exact),
        cmocka_unit_test(amounts_bitrates_and_clock_times),
        cmocka_unit_test(numbers_for_people),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
