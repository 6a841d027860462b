#include "workloads/workload.h"

const vod_param vod_trace_options[] = {
    {"trace", VOD_PARAM_FILE, NULL,
     "the requests: plain, gzip or zstd, and - is standard input; repeats, for one trace in parts",
     .repeats = true},
    {"trace-format", VOD_PARAM_CHOICE, "auto", "the trace's format, if its content misleads",
     .choices = "auto|delimited|jsonl|oracleGeneral|webcachesim|ids|ratings|umass|common-log|"
                "cloudfront|squid"},
    {"columns", VOD_PARAM_TEXT, NULL,
     "the columns to read, by name or number, with units: time=ts:ms,peer=user,video=2,watch=... "
     "(default: found from the header)",
     .choices = "ROLE=COLUMN[:UNIT],..."},
    {"catalog-columns", VOD_PARAM_TEXT, NULL, "the same for --catalog: video=id,length=runtime:min",
     .choices = "ROLE=COLUMN[:UNIT],..."},
    {"ignore-size", VOD_PARAM_FLAG, "false",
     "every video lasts --video-length, whatever the files say"},
    {"skip-bad-rows", VOD_PARAM_FLAG, "false", "skip and count malformed rows instead of stopping"},
    {"separator", VOD_PARAM_CHOICE, "auto", "what stands between a trace's fields",
     .choices = "auto|comma|semicolon|tab|space|pipe|::"},
    {"decimal", VOD_PARAM_CHOICE, "auto", "the decimal mark, in columns that do not show theirs",
     .choices = "auto|point|comma"},
    {"date-order", VOD_PARAM_CHOICE, "auto",
     "whether 01/02/24 has the day, the month or the year first", .choices = "auto|dmy|mdy|ymd"},
    {"encoding", VOD_PARAM_TEXT, "auto", "of files without a byte-order mark, as iconv names it",
     .choices = "NAME"},
    {"video-pattern", VOD_PARAM_TEXT, NULL,
     "takes the video from a URL: the first group of an extended regular expression, such as "
     "'^/vod/([^/]+)/'",
     .choices = "REGEX"},
    {"viewing-gap", VOD_PARAM_DURATION, "2m",
     "the longest pause between the segment or range requests of one viewing"},
    {"max-gap", VOD_PARAM_DURATION, "365d",
     "a lone timestamp further than this from the rest is a stray", .min = 1},
    {"follow-videos", VOD_PARAM_INTEGER, "100000",
     "with --follow, room for videos that --catalog does not list", .min = 0, .max = 1e9},
    {0}};
