/* What the hosts of planners and of reactive policies share: one instance and its view. */
#ifndef VODEMU_PLACEMENT_HOSTS_INSTANCE_H
#define VODEMU_PLACEMENT_HOSTS_INSTANCE_H

#include "model/play.h"
#include "placement/spec.h"

#include <stdatomic.h>

/* What only the layers above can supply. Any pointer may be NULL. */
typedef struct vod_services {
    void *context;
    const atomic_bool *cancel;
    /* The whole run's plays, and the span that it measures. */
    bool (*open_future)(void *context, const vod_view *view, vod_play_source **plays,
                        vod_error *error);
    vod_time warmup, end;
    /* Adds a placement file's rows to `placement`. With `unknown_videos`, rows for videos outside
     * the catalogue are counted there instead of refused. */
    bool (*read_placement)(void *context, const vod_view *view, const char *path,
                           vod_placement *placement, size_t *unknown_videos, vod_error *error);
} vod_services;

/* Holds pointers into itself, so it stays where it was opened. */
typedef struct {
    const vod_policy_spec *spec;
    vod_view view;
    vod_services services;
    vod_needs needs;
    vod_notes notes;
    bool *cache_up;
    void *self;
    bool created;
} vod_instance;

/* `system` gives the view's fixed members; the host supplies `cache_up` and `notes`. Close the
 * host even when this fails. */
bool vod_instance_open(vod_instance *instance, const vod_policy_spec *spec, const vod_view *system,
                       vod_error *error);
void vod_instance_close(vod_instance *instance);

/* Names the policy in an error that came from it, and is false. */
bool vod_instance_blame(const vod_instance *instance, vod_error *error);

/* Refuses a placement that overfills a cache or the pool, naming it, or that lacks a change whose
 * failure its planner ignored. */
bool vod_check_capacity(const vod_view *view, const vod_placement *placement, vod_error *error);
/* Writes the bytes that each cache holds. */
void vod_stored_bytes(const vod_view *view, const vod_placement *placement, double *bytes);

#endif
