/* S3-FIFO (Yang, Zhang, Qiu, Yue and Rashmi, SOSP 2023). A new video waits in a small queue. With
 * enough hits there it moves to the main queue; otherwise it is evicted and leaves a ghost, and a
 * video whose ghost is still there goes straight to the main queue. */
#include "placement/reactive/list.h"

#include "model/support/memory.h"
#include "placement/hosts/copies.h"

enum { MOST_HITS = 3 };

typedef struct {
    vod_node list;
    double bytes;
} queue;

/* A copy, or a ghost. */
typedef struct {
    vod_node node;
    queue *queue;
    uint8_t hits;
} entry;

typedef struct {
    queue small, main, ghosts;
} queues;

typedef struct {
    double main_share, ghost_share;
    uint8_t promoting_hits;
    queues *pools;
    vod_copies ghosts;
    bool returning;     /* the video being admitted had a ghost */
    bool out_of_memory; /* in victim, which cannot say so; the next insert does */
} s3fifo;

static void destroy(void *self) {
    s3fifo *rule = self;
    vod_copies_close(&rule->ghosts);
    free(rule->pools);
    free(rule);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)needs;
    s3fifo *rule = *self = vod_alloc(1, sizeof *rule, error);
    if (!rule)
        return false;
    /* The slack keeps rounding from deciding when a queue holds exactly its share. */
    rule->main_share = 1 - vod_params_number(params, "small") + 1e-9;
    rule->ghost_share = vod_params_number(params, "ghost") * (1 + 1e-9);
    rule->promoting_hits = (uint8_t)vod_params_integer(params, "promote");
    rule->pools = vod_alloc(vod_view_pools(view), sizeof *rule->pools, error);
    if (!rule->pools || !vod_copies_open(&rule->ghosts, vod_topology_caches(view->topology),
                                         view->catalog, sizeof(entry), error)) {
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

static entry *oldest(const queue *from) {
    return (entry *)vod_list_oldest(&from->list);
}

static double size_of(const vod_view *view, const entry *item) {
    return view->catalog->size_bytes[view->catalog->alike ? 0 : item->node.copy.video];
}

static void enqueue(const vod_view *view, queue *into, entry *item) {
    vod_list_append(&into->list, &item->node);
    into->bytes += size_of(view, item);
    item->queue = into;
}

static void dequeue(const vod_view *view, const entry *item) {
    queue *from = item->queue;
    vod_list_unlink(&item->node);
    from->bytes = oldest(from) ? from->bytes - size_of(view, item) : 0;
}

static void forget(s3fifo *rule, const vod_view *view, entry *ghost) {
    dequeue(view, ghost);
    vod_copies_remove(&rule->ghosts, &ghost->node.copy);
}

static void trim_ghosts(s3fifo *rule, const vod_view *view, uint32_t pool, double limit_bytes) {
    const queue *ghosts = &rule->pools[pool].ghosts;
    while (oldest(ghosts) && ghosts->bytes > limit_bytes)
        forget(rule, view, oldest(ghosts));
}

static void remember(s3fifo *rule, const vod_view *view, const entry *evicted, double pool_bytes) {
    const vod_copy *copy = &evicted->node.copy;
    const double room_bytes = rule->ghost_share * pool_bytes - size_of(view, evicted);
    if (room_bytes < 0)
        return;
    trim_ghosts(rule, view, copy->pool, room_bytes);
    vod_error error;
    entry *ghost = (entry *)vod_copies_add(&rule->ghosts, copy->cache, copy->video,
                                           vod_copy_bytes(copy), &error);
    if (ghost)
        enqueue(view, &rule->pools[copy->pool].ghosts, ghost);
    else
        rule->out_of_memory = true;
}

/* Looks for the ghost now, since making room could push it out. */
static bool accept(void *self, const vod_view *view, const vod_access *access) {
    s3fifo *rule = self;
    entry *ghost = (entry *)vod_copies_find(&rule->ghosts, access->cache, access->video);
    rule->returning = ghost != NULL;
    if (ghost)
        forget(rule, view, ghost);
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    s3fifo *rule = self;
    queues *pool = &rule->pools[access->pool];
    enqueue(view, rule->returning ? &pool->main : &pool->small, (entry *)copy);
    return !rule->out_of_memory || vod_no_memory(error);
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)self, (void)view, (void)access, (void)error;
    entry *item = (entry *)copy;
    item->hits = (uint8_t)(item->hits + (item->hits < MOST_HITS));
    return true;
}

/* NULL when every copy of the small queue was promoted. */
static entry *victim_of_small(const s3fifo *rule, const vod_view *view, queues *pool) {
    entry *item = NULL;
    while ((item = oldest(&pool->small)) && item->hits >= rule->promoting_hits) {
        dequeue(view, item);
        item->hits = 0;
        enqueue(view, &pool->main, item);
    }
    return item;
}

static entry *victim_of_main(queue *from) {
    entry *item = NULL;
    while ((item = oldest(from)) && item->hits > 0) {
        item->hits--;
        vod_list_unlink(&item->node);
        vod_list_append(&from->list, &item->node);
    }
    return item;
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    s3fifo *rule = self;
    queues *pool = &rule->pools[access->pool];
    const double pool_bytes = vod_view_pool_bytes(view, access->pool);
    entry *item = NULL;
    if (pool->main.bytes <= rule->main_share * pool_bytes)
        item = victim_of_small(rule, view, pool);
    if (item)
        remember(rule, view, item, pool_bytes);
    return (vod_copy *)(item ? item : victim_of_main(&pool->main));
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    dequeue(view, (entry *)copy);
    if (!view->pooled && !view->cache_up[copy->cache])
        trim_ghosts(self, view, copy->pool, 0);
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
};
