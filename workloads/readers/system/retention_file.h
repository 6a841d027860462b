/* An audience-retention curve, as CSV: position,retention. */
#ifndef VODEMU_WORKLOADS_READERS_SYSTEM_RETENTION_FILE_H
#define VODEMU_WORKLOADS_READERS_SYSTEM_RETENTION_FILE_H

#include "workloads/workload.h"

typedef struct {
    double position; /* a share of the video's length */
    double share;    /* of the audience, on any scale */
} vod_retention_point;

/* At least two points, in order of position. `inputs` may be NULL. The caller frees `points`, also
 * on failure. */
bool vod_read_retention(const char *path, const vod_params *options, vod_retention_point **points,
                        size_t *count, vod_inputs *inputs, vod_error *error);

#endif
