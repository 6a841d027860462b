#include "emulator/options.h"

#include "placement/policy_list.h"

const vod_param vod_run_options[] = {
    {"policy", VOD_PARAM_TEXT, VOD_PAPER_POLICIES,
     "the policies to compare, with parameters after colons; see 'vodemu policies'",
     .choices = "LIST"},
    {"replications", VOD_PARAM_INTEGER, "1", "repeat with the next seeds, for 95% intervals",
     .min = 1, .max = 1e5},
    {"warmup", VOD_PARAM_DURATION, NULL,
     "time left out of the summaries (default: suits the workload; none for a trace)"},
    {"interval", VOD_PARAM_DURATION, NULL,
     "length of a bucket of the time series (default: suits the workload)", .min = 1e-9},
    {"replan", VOD_PARAM_DURATION, NULL,
     "time between a planner's placements (default: suits the workload)", .min = 1e-9},
    {"outage", VOD_PARAM_TEXT, NULL, "a cache drops out, then returns empty: 0@6h+30m; repeats",
     .choices = "CACHE@START[+LENGTH]", .repeats = true},
    {"utc-offset", VOD_PARAM_NUMBER, "0",
     "hours by which the clock of --fill-window is ahead of a trace's UTC", .min = -14, .max = 14,
     .choices = "HOURS"},
    {"follow", VOD_PARAM_FLAG, "false", "read --trace from a pipe as its rows arrive"},
    {0}};

const vod_param vod_control_options[] = {
    {"label", VOD_PARAM_TEXT, "", "a name to find the run by"},
    {"threads", VOD_PARAM_INTEGER, NULL,
     "policies and replications run at once (default: all cores)", .min = 1, .max = 4096},
    {"pace", VOD_PARAM_NUMBER, NULL, "tie virtual time to the wall clock, this many times as fast",
     .min = 1e-3, .max = 1e9},
    {0}};
