/* The interface of every policy, built in or loaded from a plug-in.
 *
 * A policy reads the system through a view and only proposes: a planner fills in a target, and a
 * reactive policy names victims. The host applies the proposal, enforces capacity and charges the
 * fill. Instances run on several threads at once, so all state belongs in the instance. */
#ifndef VODEMU_PLACEMENT_POLICY_H
#define VODEMU_PLACEMENT_POLICY_H

#include "../model/catalog.h"
#include "../model/notes.h"
#include "../model/params.h"
#include "../model/placement.h"
#include "../model/topology.h"

VOD_BEGIN_C

/* vodemu loads plug-ins of this version and of every earlier one. */
#define VOD_POLICY_INTERFACE 2

/* A viewing in progress. When it will end is the future, so it is not here. */
typedef struct {
    vod_peer peer;
    vod_video video;
} vod_viewing;

/* A stretch of one viewing that has already been played. */
typedef struct {
    vod_time from, until;
    vod_peer peer;
    vod_video video;
    bool first; /* the viewing started at `from`; true once for each request */
} vod_watched;

/* The same view, at the same address, is passed to every call on an instance. Grows at the end. */
typedef struct vod_view {
    const vod_catalog *catalog; /* a followed log fills it in as videos appear: do not copy it */
    const vod_topology *topology;
    double capacity_bytes;    /* of each cache; where they differ, see cache_capacity_bytes */
    bool pooled;              /* only the sum over the caches that are up is limited */
    const bool *cache_up;     /* by cache; false during an outage */
    uint64_t seed;            /* the only source of randomness a policy may use */
    const double *popularity; /* by video, summing to 1, if known and stationary; else NULL */
    bool closed_population;
    vod_time time_of_day; /* at time zero */
    vod_notes *notes;     /* printed and stored with the results */

    /* For planners. */
    vod_time now;
    vod_time replan;             /* between calls of plan; 0 when there is one instant only */
    const vod_placement *stored; /* what the caches hold now */
    const vod_viewing *live;     /* during plan, if asked for */
    size_t live_count;

    const struct vod_services *services; /* the host's own */

    /* From version 2. */
    /* By cache, or NULL when all are equal. If not, capacity_bytes is the smallest for a planner,
     * the largest for a reactive policy, and the mean when pooled. */
    const double *cache_capacity_bytes;
    /* By cache, the bytes a second that it can stream, perhaps infinite; NULL when all are. */
    const double *cache_bandwidth;
    vod_time segment; /* 0 when videos are not cut into segments */
    uint32_t stripes; /* stored fractions are rounded to multiples of 1 / stripes; 0 if not */
    bool uncoded;     /* only distinct stripes add up */
} vod_view;

/* What an instance asks for when it is created. A planner that asks for neither live nor watched
 * demand plans once, before the first request. */
typedef struct {
    bool live;    /* view->live */
    bool watched; /* calls of observe */
    bool future;  /* vod_view_future; every output marks the results */
} vod_needs;

/* The request that a reactive policy is handling, at one cache. Grows at the end. */
typedef struct {
    vod_time now;
    uint64_t request; /* counts from 0 */
    vod_peer peer;
    vod_video video;
    vod_cache cache;
    uint32_t pool; /* the storage the cache draws on: its own number, or 0 when pooled */
    double bytes;  /* from version 2: the size of what is asked for */
} vod_access;

/* A whole video or segment in one cache: the first member of a reactive policy's own struct. The
 * host allocates that struct zeroed, keeps it at one address and frees it after remove. */
typedef struct {
    vod_video video;
    vod_cache cache;
    uint32_t pool;
    uint32_t viewings; /* the host's own */
} vod_copy;

/* From version 2. The host keeps a copy's size just before it. */
static inline double vod_copy_bytes(const vod_copy *copy) {
    return ((const double *)(const void *)copy)[-1];
}

typedef struct {
    /* Optional. Demand that has been played, in batches; plan comes after all of it. */
    bool (*observe)(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error);
    /* Writes all that the caches should hold into `target`, which starts empty. */
    bool (*plan)(void *self, const vod_view *view, vod_placement *target, vod_error *error);
} vod_planner_calls;

/* An eviction rule. Which caches admit and which hear of a hit is the host's `admit` parameter. */
typedef struct {
    size_t copy_bytes; /* the size of the struct that starts with a vod_copy */
    /* Optional. Sees every request first; `cache` and `pool` are VOD_NONE. */
    bool (*request)(void *self, const vod_view *view, const vod_access *access, vod_error *error);
    /* Optional. Returns false to keep a video out of a cache that would admit it. */
    bool (*accept)(void *self, const vod_view *view, const vod_access *access);
    bool (*insert)(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error);
    /* Optional. */
    bool (*hit)(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error);
    /* A copy in access->pool to drop, to make room for access->video. That is VOD_NONE when an
     * outage has shrunk pooled storage. */
    vod_copy *(*victim)(void *self, const vod_view *view, const vod_access *access);
    /* The copy is gone: it was the victim, or its cache went down. */
    void (*remove)(void *self, const vod_view *view, vod_copy *copy);
} vod_reactive_calls;

enum {
    /* With segments, a reactive policy's videos are the segments, and vodemu lists them all in its
     * catalogue. This flag spares that memory: the policy reads only `count` of the catalogue, and
     * takes sizes from access->bytes and vod_copy_bytes. */
    VOD_HANDLES_UNLISTED_SEGMENTS = 1,
    /* A planner reads cache_capacity_bytes. Others are told of the smallest, with a warning. */
    VOD_HANDLES_UNEQUAL_CACHES = 2
};

/* Grows at the end, with each version of the interface. */
typedef struct {
    uint32_t interface; /* VOD_POLICY_INTERFACE; first in every version */
    const char *name;
    const char *summary;
    const vod_param *params; /* may be NULL */
    /* Both optional. create is also called once to check the parameters before a run starts, so
     * long work belongs in the first plan or request. It cleans up after itself when it fails. */
    bool (*create)(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error);
    void (*destroy)(void *self);
    /* Exactly one of these. */
    const vod_planner_calls *planner;
    const vod_reactive_calls *reactive;
    /* From version 2: the VOD_HANDLES_ flags that hold for it. vodemu fits whatever else a run has
     * to the policy, as version 1 described it. */
    uint32_t handles;
    const struct vod_steward_calls *steward; /* vodemu's own; it is not read from a plug-in */
} vod_policy_type;

/* A plug-in defines this one symbol. */
VOD_API extern const vod_policy_type vodemu_policy;

static inline double vod_view_cache_bytes(const vod_view *view, vod_cache cache) {
    return view->cache_capacity_bytes ? view->cache_capacity_bytes[cache] : view->capacity_bytes;
}

/* The number of separate stores (the caches, or one when pooled), and the bytes one holds now. */
VOD_API uint32_t vod_view_pools(const vod_view *view);
VOD_API double vod_view_pool_bytes(const vod_view *view, uint32_t pool);

/* Long loops ask this often, and on true give up with vod_interrupted(error). */
VOD_API bool vod_view_cancelled(const vod_view *view);

/* The whole run's requests, from the first. Close `requests` when done. */
typedef struct {
    vod_source *requests;
    vod_time warmup, end;
} vod_future;
VOD_API bool vod_view_future(const vod_view *view, vod_future *future, vod_error *error);

VOD_END_C
#endif
