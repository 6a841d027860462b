/* The host of a reactive policy: the whole copies in the caches, and the admission rule. */
#ifndef VODEMU_PLACEMENT_STORE_H
#define VODEMU_PLACEMENT_STORE_H

#include "placement/copies.h"
#include "placement/host.h"

typedef struct vod_store vod_store;

/* Parameters that every reactive policy takes. */
extern const vod_param vod_store_params[];

/* What a request or an outage did. Valid until the next. */
typedef struct {
    bool hit;
    vod_copy *serving;         /* on a hit, a linked copy that is still there, if any */
    const vod_cache *admitted; /* in order */
    uint32_t admitted_count;
    const vod_copy *evicted; /* as they were */
    size_t evicted_count;
} vod_outcome;

vod_store *vod_store_create(const vod_policy_spec *spec, const vod_view *system, vod_error *error);
void vod_store_free(vod_store *store);
const vod_host *vod_store_host(const vod_store *store);

bool vod_store_request(vod_store *store, const vod_request *request, const vod_cache *links,
                       uint32_t link_count, vod_outcome *outcome, vod_error *error);
bool vod_store_set_cache_up(vod_store *store, vod_cache cache, bool up, vod_time now,
                            vod_outcome *outcome, vod_error *error);

/* The linked copy that serves this video, or NULL. */
vod_copy *vod_store_holder(const vod_store *store, vod_video video, const vod_cache *links,
                           uint32_t link_count);
const vod_copies *vod_store_copies(const vod_store *store);

/* Adds the copies of each video and the bytes in each cache to zeroed arrays. */
void vod_store_contents(const vod_store *store, double *copies, double *bytes);

#endif
