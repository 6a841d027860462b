/* W-TinyLFU (Einziger, Friedman and Manes, ACM Transactions on Storage 2017), by bytes. A new video
 * enters a small LRU window. On leaving that, it takes a place in the main cache only from a video
 * that has been asked for less often. The main cache is a segmented LRU: a hit moves a copy from
 * probation to the protected part, and victims come from probation. */
#include "placement/reactive/queues.h"
#include "placement/reactive/sketch.h"

/* The paper's share of the main cache for protected copies. */
#define PROTECTED_SHARE 0.8

typedef struct {
    vod_byte_queue window, probation, protected;
    vod_sketch requests;
    uint64_t copies;
} parts;

typedef struct {
    double window_share;
    uint64_t sample; /* requests for each stored copy */
    uint32_t pool_count;
    parts pools[];
} tinylfu;

static void destroy(void *self) {
    tinylfu *rule = self;
    for (uint32_t i = 0; i < rule->pool_count; i++)
        free(rule->pools[i].requests.counters);
    free(rule);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)needs;
    const uint32_t pools = vod_view_pools(view);
    tinylfu *rule = *self = vod_alloc(1, sizeof *rule + pools * sizeof(parts), error);
    if (!rule)
        return false;
    *rule = (tinylfu){vod_params_number(params, "window"),
                      (uint64_t)vod_params_integer(params, "sample"), pools};
    for (parts *pool = rule->pools; pool < rule->pools + pools; pool++) {
        vod_list_init(&pool->window.list);
        vod_list_init(&pool->probation.list);
        vod_list_init(&pool->protected.list);
    }
    return true;
}

static uint64_t key_of(const vod_copy *copy) {
    return (uint64_t)copy->cache << 32 | copy->video;
}

static uint8_t frequency(const parts *pool, const vod_queued *item) {
    return vod_sketch_estimate(&pool->requests, key_of(&item->node.copy));
}

static bool count(const tinylfu *rule, parts *pool, const vod_copy *copy, vod_error *error) {
    return vod_sketch_count(&pool->requests, key_of(copy), rule->sample * pool->copies, error);
}

static double main_bytes(const tinylfu *rule, double capacity) {
    return (1 - rule->window_share + VOD_QUEUE_SLACK) * capacity;
}

/* Moves copies into the main cache while the window, with `coming` bytes more, is over its share.
 * Returns the first for which there is no room there, or NULL. */
static vod_queued *drain_window(const tinylfu *rule, parts *pool, double capacity, double coming) {
    vod_queued *item = NULL;
    while (pool->window.bytes + coming > (rule->window_share + VOD_QUEUE_SLACK) * capacity &&
           (item = vod_oldest(&pool->window))) {
        if (pool->probation.bytes + pool->protected.bytes + vod_queued_bytes(item) >
            main_bytes(rule, capacity))
            return item;
        vod_requeue(&pool->probation, item);
    }
    return NULL;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    tinylfu *rule = self;
    parts *pool = &rule->pools[access->pool];
    vod_enqueue(&pool->window, (vod_queued *)copy);
    pool->copies++;
    drain_window(rule, pool, vod_view_pool_bytes(view, access->pool), 0);
    return count(rule, pool, copy, error);
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    tinylfu *rule = self;
    parts *pool = &rule->pools[access->pool];
    vod_queued *item = (vod_queued *)copy;
    const bool promoted = item->queue == &pool->probation;
    vod_requeue(promoted ? &pool->protected : item->queue, item);
    while (promoted &&
           pool->protected.bytes >
               PROTECTED_SHARE * main_bytes(rule, vod_view_pool_bytes(view, access->pool)))
        vod_requeue(&pool->probation, vod_oldest(&pool->protected));
    return count(rule, pool, copy, error);
}

/* A candidate that wins stays in the window until the main cache has room for it. */
static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    tinylfu *rule = self;
    parts *pool = &rule->pools[access->pool];
    vod_queued *candidate =
        drain_window(rule, pool, vod_view_pool_bytes(view, access->pool), access->bytes);
    vod_queued *resident =
        vod_oldest(vod_oldest(&pool->probation) ? &pool->probation : &pool->protected);
    if (!resident)
        return (vod_copy *)vod_oldest(&pool->window);
    const bool loses = candidate && frequency(pool, candidate) <= frequency(pool, resident);
    return (vod_copy *)(loses ? candidate : resident);
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    parts *pool = &((tinylfu *)self)->pools[copy->pool];
    vod_dequeue((vod_queued *)copy);
    pool->copies--;
    if (!vod_pool_is_lost(view, copy))
        return;
    free(pool->requests.counters);
    pool->requests = (vod_sketch){0};
}

static const vod_param params[] = {
    {"window", VOD_PARAM_NUMBER, "0.01", "share of the capacity for new videos", .max = 1},
    {"sample", VOD_PARAM_INTEGER, "10",
     "requests for each stored copy at which all counts are halved", .min = 2, .max = 1000},
    {0}};

const vod_policy_type vod_policy_w_tinylfu = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "w-tinylfu",
    .summary = "keeps a new video only in place of one that has been asked for less often",
    .params = params,
    .create = create,
    .destroy = destroy,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(vod_queued),
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
