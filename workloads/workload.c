#include "workloads/workload.h"

const vod_param vod_workload_options[] = {
    {"video-length", VOD_PARAM_DURATION, "1h", "length of a video that has no other", .min = 1e-6},
    {"bitrate", VOD_PARAM_BITRATE, "5Mbit/s", "playback rate of a video that has no other",
     .min = 1, .max = 1e12},
    {"ladder", VOD_PARAM_TEXT, NULL,
     "renditions, and the share of viewings that plays each: 1Mbit/s:20%,3Mbit/s:80%",
     .choices = "RATE:SHARE,..."},
    {"catalog", VOD_PARAM_FILE, NULL, "the videos, as CSV: video,length[,size]"},
    {"duration", VOD_PARAM_DURATION, NULL,
     "when the run ends (default: suits the workload; a trace runs to its last viewing)",
     .min = 1e-9},
    {"segment", VOD_PARAM_DURATION, NULL,
     "cut videos into segments of this length, which players fetch and caches hold one by one",
     .min = 1e-6},
    {0}};
