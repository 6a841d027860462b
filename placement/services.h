/* What only the layers above can supply to a policy's view. */
#ifndef VODEMU_PLACEMENT_SERVICES_H
#define VODEMU_PLACEMENT_SERVICES_H

#include "model/placement.h"
#include "model/plays/pieces.h"

#include <stdatomic.h>

struct vod_view;

/* Any pointer may be NULL. */
typedef struct vod_services {
    void *context;
    const atomic_bool *cancel;
    /* The whole run's plays, and the span that it measures. */
    bool (*open_future)(void *context, const struct vod_view *view, vod_play_source **plays,
                        vod_error *error);
    vod_time warmup, end;
    const double *fill_rate; /* by cache, in bytes a second, if any fill takes time */
    vod_pieces *pieces;      /* NULL: whole videos */
    bool shows_fetches; /* of the future, with pieces as videos, as a reactive policy gets them */
    /* Adds a placement file's rows to `placement`. With `unknown_videos`, rows for videos outside
     * the catalogue are counted there instead of refused. */
    bool (*read_placement)(void *context, const struct vod_view *view, const char *path,
                           vod_placement *placement, size_t *unknown_videos, vod_error *error);
    double mean_streams;              /* of the demand, where the popularity is known; else 0 */
    struct vod_steward_host *steward; /* the host, if the policy is a steward */
    vod_time interval;                /* of the run's time series */
    double parent_bytes;              /* the capacity of all parents */
} vod_services;

#endif
