/* The videos met so far, and what the catalogue file and the rows say of each. */
#ifndef VODEMU_WORKLOADS_READERS_SYSTEM_VIDEOS_H
#define VODEMU_WORKLOADS_READERS_SYSTEM_VIDEOS_H

#include "model/plays/play.h"
#include "model/support/names.h"
#include "workloads/workload.h"

/* Each is positive when known. From rows, each is the largest seen. */
typedef struct {
    vod_time length;
    vod_time reach; /* the position where a watch ends */
    double size_bytes;
} vod_video_facts;

/* Where a length came from, the most trusted first. */
typedef enum {
    VOD_LENGTH_LISTED,
    VOD_LENGTH_ON_ROWS,
    VOD_LENGTH_FROM_SIZE,
    VOD_LENGTH_FROM_WATCH,
    VOD_LENGTH_ASSUMED,
    VOD_LENGTH_SOURCES
} vod_length_source;

typedef struct {
    vod_names *names;
    bool has_file, ignores_size, lent_names;
    vod_time usual_length;
    double bytes_per_second;
    vod_video_facts *listed; /* the catalogue file's videos, which come first */
    size_t listed_count, listed_room;
    vod_video_facts *seen; /* may stop short of the last videos */
    size_t seen_count, seen_room;
    bool has_offsets;
    bool fetched; /* `seen` has the bytes of its objects, which a video holds whatever else is said
                   */
    uint64_t sources[VOD_LENGTH_SOURCES], unlisted; /* of the videos measured */
} vod_videos;

/* Reads the catalogue file at `path`, unless that is NULL. Free it also on failure. */
bool vod_videos_open(vod_videos *videos, const char *path, const vod_params *options,
                     vod_inputs *inputs, vod_error *error);
void vod_videos_free(vod_videos *videos);

/* Makes `seen` cover every name. */
bool vod_videos_cover(vod_videos *videos, vod_error *error);
/* From a nanosecond, if there are any bytes, to VOD_TIME_MAX. */
vod_time vod_playing_time(double bytes, double bytes_per_second);
/* In bytes a second: its own if the catalogue file gives a length and a size, else --bitrate. */
double vod_videos_rate(const vod_videos *videos, vod_video video);
/* The size that the catalogue file gives it, or its length there does; else 0. */
double vod_videos_listed_bytes(const vod_videos *videos, vod_video video);
vod_length_source vod_videos_source(const vod_videos *videos, vod_video video);

/* Gives `video` its length and size in `catalog`. */
void vod_videos_measure(vod_videos *videos, vod_video video, vod_catalog *catalog);
/* Measures them all, and leaves `spare` places for more. The catalogue then owns the names. */
vod_catalog *vod_videos_catalog(vod_videos *videos, uint32_t spare, vod_error *error);
bool vod_videos_describe(const vod_videos *videos, vod_notes *notes, vod_error *error);

/* Ends the play where its video does. */
static inline void vod_cut_to_length(vod_play *play, vod_time length) {
    play->offset = play->offset < length ? play->offset : length;
    play->watch = play->watch < length - play->offset ? play->watch : length - play->offset;
}

/* Over this, a typical video is more likely a count of milliseconds. */
#define VOD_DOUBTFUL_LENGTH (6 * VOD_HOUR)

#endif
