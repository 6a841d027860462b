/* --ladder: every video in several renditions, and the share of viewings that plays each. */
#ifndef VODEMU_WORKLOADS_LADDER_H
#define VODEMU_WORKLOADS_LADDER_H

#include "model/support/random.h"
#include "model/support/units.h"
#include "workloads/workload.h"

enum { VOD_MOST_RUNGS = 32 };

typedef struct {
    struct vod_rung {
        vod_word name; /* the bitrate as it was typed */
        double bytes_per_second, share;
    } rungs[VOD_MOST_RUNGS];
    uint32_t count;
} vod_ladder;

/* Reads `1Mbit/s:20%,3Mbit/s:30%,6Mbit/s:50%`. Without shares, all are played alike. */
bool vod_ladder_parse(const char *text, vod_ladder *ladder, vod_error *error);

/* The rung of each viewing in turn comes from one stream, which nothing else draws on. */
vod_random vod_ladder_stream(uint64_t seed);
uint32_t vod_ladder_draw(const vod_ladder *ladder, vod_random *stream);

/* The same viewings, each of a rendition named VIDEO@RUNG; or `plain` itself without --ladder.
 * Takes over `plain`, also on failure, and passes NULL on. `inputs` may be NULL. */
vod_workload *vod_ladder_apply(vod_workload *plain, const vod_params *options, vod_inputs *inputs,
                               vod_error *error);

#endif
