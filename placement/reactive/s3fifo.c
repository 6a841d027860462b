/* S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023). A new video waits in a small queue. With
 * enough hits there it moves to the main queue; otherwise it is evicted and leaves a ghost, and a
 * video whose ghost is still there goes straight to the main queue. */
#include "placement/reactive/queues.h"

enum { MOST_HITS = 3 };

typedef struct {
    vod_queued queued;
    uint8_t hits;
} entry;

typedef struct {
    vod_byte_queue small, main, ghosts;
} queues;

typedef struct {
    double main_share, ghost_share;
    uint8_t promoting_hits;
    queues *pools;
    vod_ghosts ghosts;
    bool returning; /* the video being admitted had a ghost */
} s3fifo;

static void destroy(void *self) {
    s3fifo *rule = self;
    vod_copies_close(&rule->ghosts.index);
    free(rule->pools);
    free(rule);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)needs;
    s3fifo *rule = *self = vod_alloc(1, sizeof *rule, error);
    if (!rule)
        return false;
    rule->main_share = 1 - vod_params_number(params, "small") + VOD_QUEUE_SLACK;
    rule->ghost_share = vod_params_number(params, "ghost") * (1 + VOD_QUEUE_SLACK);
    rule->promoting_hits = (uint8_t)vod_params_integer(params, "promote");
    rule->pools = vod_alloc(vod_view_pools(view), sizeof *rule->pools, error);
    if (!rule->pools || !vod_ghosts_open(&rule->ghosts, view, error)) {
        destroy(rule);
        return false;
    }
    for (uint32_t i = 0; i < vod_view_pools(view); i++) {
        vod_list_init(&rule->pools[i].small.list);
        vod_list_init(&rule->pools[i].main.list);
        vod_list_init(&rule->pools[i].ghosts.list);
    }
    return true;
}

static void remember(s3fifo *rule, queues *pool, const entry *evicted, double pool_bytes) {
    const double room_bytes = rule->ghost_share * pool_bytes - vod_queued_bytes(&evicted->queued);
    if (room_bytes < 0)
        return;
    vod_ghosts_trim(&rule->ghosts, &pool->ghosts, room_bytes);
    vod_ghosts_add(&rule->ghosts, &pool->ghosts, &evicted->queued);
}

/* Looks for the ghost now, since making room could push it out. */
static bool accept(void *self, const vod_view *view, const vod_access *access) {
    (void)view;
    s3fifo *rule = self;
    vod_queued *ghost = vod_ghosts_find(&rule->ghosts, access);
    rule->returning = ghost != NULL;
    if (ghost)
        vod_ghosts_remove(&rule->ghosts, ghost);
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    (void)view;
    s3fifo *rule = self;
    queues *pool = &rule->pools[access->pool];
    vod_enqueue(rule->returning ? &pool->main : &pool->small, (vod_queued *)copy);
    return !rule->ghosts.out_of_memory || vod_no_memory(error);
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)self, (void)view, (void)access, (void)error;
    entry *item = (entry *)copy;
    item->hits = (uint8_t)(item->hits + (item->hits < MOST_HITS));
    return true;
}

/* NULL when every copy of the small queue was promoted. */
static entry *victim_of_small(const s3fifo *rule, queues *pool) {
    entry *item = NULL;
    while ((item = (entry *)vod_oldest(&pool->small)) && item->hits >= rule->promoting_hits) {
        item->hits = 0;
        vod_requeue(&pool->main, &item->queued);
    }
    return item;
}

static entry *victim_of_main(vod_byte_queue *from) {
    entry *item = NULL;
    while ((item = (entry *)vod_oldest(from)) && item->hits > 0) {
        item->hits--;
        vod_requeue(from, &item->queued);
    }
    return item;
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    s3fifo *rule = self;
    queues *pool = &rule->pools[access->pool];
    const double pool_bytes = vod_view_pool_bytes(view, access->pool);
    entry *item = NULL;
    if (pool->main.bytes <= rule->main_share * pool_bytes)
        item = victim_of_small(rule, pool);
    if (item)
        remember(rule, pool, item, pool_bytes);
    return (vod_copy *)(item ? item : victim_of_main(&pool->main));
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    s3fifo *rule = self;
    vod_dequeue((vod_queued *)copy);
    if (vod_pool_is_lost(view, copy))
        vod_ghosts_trim(&rule->ghosts, &rule->pools[copy->pool].ghosts, 0);
}

static const vod_param params[] = {
    {"small", VOD_PARAM_NUMBER, "0.1", "share of the capacity for the small queue", .max = 1},
    {"ghost", VOD_PARAM_NUMBER, "0.9", "evicted videos remembered, as a share of the capacity",
     .max = 100},
    {"promote", VOD_PARAM_INTEGER, "2", "hits in the small queue that earn a place in the main one",
     .min = 1, .max = MOST_HITS},
    {0}};

const vod_policy_type vod_policy_s3fifo = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "s3fifo",
    .summary = "tries new videos in a small queue and keeps those that are asked for again",
    .params = params,
    .create = create,
    .destroy = destroy,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(entry),
                                            .accept = accept,
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
