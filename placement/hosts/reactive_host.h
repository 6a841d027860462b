/* The host of a reactive policy: the whole copies in the caches, and the admission rule. */
#ifndef VODEMU_PLACEMENT_HOSTS_REACTIVE_HOST_H
#define VODEMU_PLACEMENT_HOSTS_REACTIVE_HOST_H

#include "model/play.h"
#include "placement/hosts/copies.h"
#include "placement/hosts/instance.h"

typedef struct vod_reactive_host vod_reactive_host;

/* Parameters that every reactive policy takes. */
extern const vod_param vod_reactive_params[];

/* What a request or an outage did. Valid until the next. */
typedef struct {
    bool hit;
    vod_copy *serving;         /* on a hit, a linked copy that is still there, if any */
    const vod_cache *admitted; /* in order */
    uint32_t admitted_count;
    const vod_copy *evicted; /* as they were */
    size_t evicted_count;
} vod_outcome;

vod_reactive_host *vod_reactive_create(const vod_policy_spec *spec, const vod_view *system,
                                       vod_error *error);
void vod_reactive_free(vod_reactive_host *host);
const vod_instance *vod_reactive_instance(const vod_reactive_host *host);

bool vod_reactive_request(vod_reactive_host *host, const vod_play *request, const vod_cache *links,
                          uint32_t link_count, vod_outcome *outcome, vod_error *error);
bool vod_reactive_set_cache_up(vod_reactive_host *host, vod_cache cache, bool up, vod_time now,
                               vod_outcome *outcome, vod_error *error);

/* The linked copy that serves this video, or NULL. */
vod_copy *vod_reactive_holder(const vod_reactive_host *host, vod_video video,
                              const vod_cache *links, uint32_t link_count);
const vod_copies *vod_reactive_copies(const vod_reactive_host *host);

/* Adds the copies of each video and the bytes in each cache to zeroed arrays. */
void vod_reactive_contents(const vod_reactive_host *host, double *copies, double *bytes);

#endif
