/* Cuts viewings to their videos, and warns if assumed lengths, cuts or one outlier matter. */
#ifndef VODEMU_WORKLOADS_READERS_TRACE_LENGTH_WARNINGS_H
#define VODEMU_WORKLOADS_READERS_TRACE_LENGTH_WARNINGS_H

#include "workloads/readers/system/videos.h"

typedef struct {
    vod_time time;    /* a start, or a watch */
    const char *name; /* of the file */
    uint64_t line;
} vod_landmark;

/* Start with {.videos = ...}. */
typedef struct {
    const vod_videos *videos;
    double played, assumed, cut; /* in nanoseconds */
    uint64_t viewings, cuts, zeros;
    vod_time longest, longest_played, second_longest; /* of the watches that rows state */
} vod_lengths_tally;

void vod_lengths_cut(vod_lengths_tally *tally, vod_play *play, vod_time length);

/* `longest` is the row with the longest watch. `from_watches` is the option that leaves out the
 * lengths on rows, or empty. */
bool vod_lengths_describe(const vod_lengths_tally *tally, const vod_catalog *catalog,
                          const vod_params *options, const vod_landmark *longest,
                          const char *from_watches, vod_notes *notes, vod_error *error);

#endif
