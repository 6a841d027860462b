/* Takes in the files of a trace: their requests in file order, and what they say of the videos. */
#ifndef VODEMU_WORKLOADS_READERS_INTAKE_H
#define VODEMU_WORKLOADS_READERS_INTAKE_H

#include "model/play.h"
#include "workloads/readers/rows.h"
#include "workloads/readers/spool.h"
#include "workloads/readers/videos.h"

/* Rows on their way to the spool. Ids that are decimals are looked up many at a time. */
typedef struct {
    size_t count;
    size_t numbered; /* `videos` holds numbers before this row, and decimal ids from it on */
    vod_play requests[VOD_BLOCK_ROWS]; /* an unknown watch is VOD_NEVER */
    uint64_t videos[VOD_BLOCK_ROWS], lines[VOD_BLOCK_ROWS];
    int64_t lengths[VOD_BLOCK_ROWS], sizes[VOD_BLOCK_ROWS]; /* unset without such a column */
} vod_batch;

typedef struct {
    vod_time start;
    const char *name; /* of the file */
    uint64_t line;
} vod_landmark;

typedef struct {
    const vod_params *options;
    vod_inputs *inputs;
    vod_rows rows;
    vod_videos videos;
    vod_spool requests, pieces; /* the second is for access logs, which are yet to be joined */
    vod_landmark earliest, latest;
    bool any_peers, any_watches;
    bool doubts_watches; /* their unit was assumed, under a name that is not the native one */
    unsigned layouts;
    vod_buffer layout, unit_advice; /* of the latest file */
    /* The file being read. */
    const char *name;
    bool is_log, has_watches, has_lengths, has_sizes;
    vod_batch batch;
} vod_intake;

bool vod_intake_file(vod_intake *intake, const char *path, vod_error *error);

/* For the readers of each format. */

/* Empties the batch into the spool. */
bool vod_intake_flush(vod_intake *intake, vod_error *error);
/* Gives the row after the batch's last one a video whose id is not a decimal. */
bool vod_intake_name_video(vod_intake *intake, vod_cell id, vod_error *error);

bool vod_is_oracle_general(const char *bytes, size_t count);
bool vod_intake_oracle_general(vod_intake *intake, vod_stream *stream, vod_error *error);

/* How to read the plainest rows of a table without splitting them first. */
typedef struct {
    enum { VOD_PLAIN_SKIP, VOD_PLAIN_NUMBER, VOD_PLAIN_DATE, VOD_PLAIN_PEER, VOD_PLAIN_VIDEO } kind;
    vod_role role;
    uint64_t factor, most; /* of a number: its unit, and the largest whole part to take */
    unsigned places;       /* decimals that the unit holds exactly */
    uint64_t last_place;   /* the factor of the last of them */
} vod_plain_step;

typedef struct {
    uint32_t width; /* 0 when the layout has no such rows */
    vod_plain_step steps[64];
} vod_plain_plan;

void vod_plain_prepare(vod_plain_plan *plan, const vod_intake *intake, const vod_layout *layout);
/* Takes rows until one needs the general reader, or the text runs out. */
bool vod_intake_plain(vod_intake *intake, const vod_plain_plan *plan, vod_table *table,
                      vod_error *error);

#endif
