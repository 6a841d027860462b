/* The host of a reactive policy: the pieces in the caches, and the admission rule. */
#ifndef VODEMU_PLACEMENT_HOSTS_REACTIVE_HOST_H
#define VODEMU_PLACEMENT_HOSTS_REACTIVE_HOST_H

#include "model/plays/play.h"
#include "placement/hosts/copies.h"
#include "placement/hosts/instance.h"
#include "placement/hosts/ranking.h"

/* Lets exactly K videos fit a capacity that was computed as K mean sizes. */
#define VOD_ROOM_SLACK (1 + 1e-12)

typedef struct vod_reactive_host vod_reactive_host;

/* Parameters that every reactive policy takes. */
extern const vod_param vod_reactive_params[];

/* What a request or an outage did. Valid until the next. */
typedef struct {
    bool hit;
    vod_cache holder;  /* on a hit, the linked cache that ranked first of those that had it */
    vod_copy *serving; /* on a hit, a linked copy that is still there, if any */
    const vod_cache *admitted; /* in order */
    uint32_t admitted_count;
    const vod_copy *evicted; /* as they were */
    size_t evicted_count;
    vod_piece piece; /* that was asked for */
} vod_reaction;

vod_reactive_host *vod_reactive_create(const vod_policy_spec *spec, const vod_view *system,
                                       vod_error *error);
void vod_reactive_free(vod_reactive_host *host);
const vod_instance *vod_reactive_instance(const vod_reactive_host *host);

bool vod_reactive_request(vod_reactive_host *host, const vod_play *request, const vod_cache *links,
                          uint32_t link_count, vod_reaction *outcome, vod_error *error);
bool vod_reactive_set_cache_up(vod_reactive_host *host, vod_cache cache, bool up, vod_time now,
                               vod_reaction *outcome, vod_error *error);

/* The linked copy that serves this piece, or NULL. */
vod_copy *vod_reactive_holder(const vod_reactive_host *host, const vod_piece *piece,
                              const vod_cache *links, uint32_t link_count);

/* A copy has been streamed until now, so it has not been idle. */
void vod_reactive_rest(vod_reactive_host *host, const vod_copy *copy, vod_time now);
/* False for a copy that has been idle too long, and goes with the next request. */
bool vod_reactive_keeps(const vod_reactive_host *host, const vod_copy *copy, vod_time now);

const vod_copies *vod_reactive_copies(const vod_reactive_host *host);
/* The order in which linked caches admit and serve. */
const vod_ranking *vod_reactive_ranking(const vod_reactive_host *host);

#endif
