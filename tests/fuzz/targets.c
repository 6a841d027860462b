/* The table of targets, and those for what users type. */
#include "tests/fuzz/targets.h"

#include "cli/options/scenario_file.h"
#include "cli/running.h"
#include "drive/origin.h"
#include "drive/target.h"
#include "emulator/engine/outages.h"
#include "model/support/units.h"
#include "model/system/topology_build.h"
#include "placement/policy_list.h"
#include "report/live/http.h"

#include <math.h>
#include <string.h>

static void fuzz_policy(const char *bytes, size_t length) {
    char *text = strndup(bytes, length);
    vod_policy_list list = {0};
    vod_error error;
    PROMISE(text);
    /* A path would load a library. */
    if (!strchr(text, '/') && !strstr(text, ".so") && vod_policy_list_parse(text, &list, &error))
        for (size_t i = 0; i < list.count; i++)
            PROMISE(strstr(text, list.items[i].text) && list.items[i].type);
    vod_policy_list_free(&list);
    free(text);
}

static void try_outage(const char *text) {
    vod_error error;
    vod_params *options = vod_params_create((const vod_param *[]){vod_run_options, NULL}, &error);
    vod_topology *topology = vod_topology_random(3, 1, 1, 1, &error);
    vod_outages outages = {0};
    PROMISE(options && topology);
    if (vod_params_set(options, "outage", text, &error))
        vod_outages_parse(
            options, &(vod_fleet){vod_topology_caches(topology), vod_topology_caches(topology)},
            topology, VOD_DAY, &outages, &error);
    free(outages.events);
    vod_topology_free(topology);
    vod_params_free(options);
}

static void fuzz_units(const char *bytes, size_t length) {
    char *text = strndup(bytes, length);
    double number = 0, number_again = 0;
    vod_time time = 0, time_again = 0;
    vod_amount amount;
    PROMISE(text);
    if (vod_parse_number(text, &number))
        PROMISE(vod_parse_number(vod_format_number(number).text, &number_again) &&
                number == number_again);
    if (vod_parse_duration(text, &time))
        PROMISE(time >= 0 && time <= VOD_TIME_MAX &&
                vod_parse_duration(vod_format_duration(time).text, &time_again) &&
                time == time_again);
    if (vod_parse_time_of_day(text, &time))
        PROMISE(time >= 0 && time <= VOD_DAY);
    if (vod_parse_amount(text, &amount))
        PROMISE(isfinite(amount.value) && amount.value >= 0);
    if (vod_parse_bitrate(text, &number))
        PROMISE(!isnan(number)); /* its range is the option's to check */
    try_outage(text);
    free(text);
}

static void fuzz_scenario(const char *bytes, size_t length) {
    const cli_group groups[] = {CLI_EXPERIMENT_GROUPS};
    const vod_param *tables[sizeof groups / sizeof *groups + 1] = {0};
    for (size_t i = 0; i < sizeof groups / sizeof *groups; i++)
        tables[i] = groups[i].options;
    vod_error error;
    vod_params *options = vod_params_create(tables, &error);
    PROMISE(options);
    PROMISE(cli_scenario_parse("s.ini", bytes, length, options, &error) ||
            strncmp(error.message, "s.ini", 5) == 0);
    vod_params_free(options);
}

static void fuzz_http(const char *bytes, size_t length) {
    vod_http_request request;
    const vod_http_status status = vod_http_parse(bytes, length, &request);
    PROMISE(status != VOD_HTTP_INCOMPLETE || length < VOD_HTTP_MOST_REQUEST_BYTES);
    if (status == VOD_HTTP_OK)
        PROMISE(*request.host ? memmem(bytes, length, request.host, strlen(request.host))
                              : memmem(bytes, length, " HTTP/1.0", strlen(" HTTP/1.0")));
}

/* The text is only parsed: nothing is looked up or connected to. */
static void fuzz_drive(const char *bytes, size_t length) {
    char *text = strndup(bytes, length);
    vod_error error;
    vod_target target;
    vod_resource resource;
    int64_t first = 0, end = 0;
    PROMISE(text);
    if (vod_target_parse(&target, text, false, &error))
        PROMISE((strncmp(target.address, "127.", 4) == 0 || strchr(target.address, ':')) &&
                !strpbrk(target.url, " \r\n"));
    if (vod_resource_parse(text, &resource))
        PROMISE(strstr(text, vod_resource_path(resource).text));
    vod_origin_range(text, 1000, &first, &end);
    PROMISE(0 <= first && first <= end && end <= 1000);
    free(text);
}

const fuzz_target fuzz_targets[] = {{"trace", fuzz_trace},     {"columns", fuzz_columns},
                                    {"formats", fuzz_formats}, {"log-format", fuzz_log_format},
                                    {"files", fuzz_files},     {"follow", fuzz_follow},
                                    {"url", fuzz_url},         {"policy", fuzz_policy},
                                    {"units", fuzz_units},     {"scenario", fuzz_scenario},
                                    {"http", fuzz_http},       {"vary", fuzz_vary},
                                    {"drive", fuzz_drive},     {0}};
