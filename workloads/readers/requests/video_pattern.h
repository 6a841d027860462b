/* --video-pattern. */
#ifndef VODEMU_WORKLOADS_READERS_REQUESTS_VIDEO_PATTERN_H
#define VODEMU_WORKLOADS_READERS_REQUESTS_VIDEO_PATTERN_H

#include "model/error.h"
#include "workloads/readers/cells/cell.h"

#include <regex.h>

typedef struct {
    const char *text; /* NULL when there is none */
    regex_t compiled;
    /* The usual form, such as `^/vod/([^/]+)/`, is matched without regexec, which takes a third of
     * the time of a replay: plain text, a run of anything but `stop`, and perhaps that character.
     */
    vod_cell before;
    char stop; /* 0 for any other form */
    bool anchored, needs_stop;
} vod_video_pattern;

/* `text`, which may be NULL, must outlive it. */
bool vod_video_pattern_open(vod_video_pattern *pattern, const char *text, vod_error *error);
void vod_video_pattern_free(vod_video_pattern *pattern);
/* The first group that takes part in a match with the text from `begin` to `end`, or nothing. */
vod_cell vod_video_pattern_match(const vod_video_pattern *pattern, const char *begin, char *end);

#endif
