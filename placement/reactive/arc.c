/* ARC (Megiddo and Modha, FAST 2003), counting bytes where the paper counts pages. Copies used once
 * and copies used again have an LRU list each, and so do their ghosts. The return of a ghost shows
 * that its list was too short, and moves the target between the two. */
#include "placement/reactive/queues.h"

#include <math.h>

typedef struct {
    vod_byte_queue once, again, once_ghosts, again_ghosts; /* the paper's T1, T2, B1 and B2 */
    double target_bytes;                                   /* p: what `once` should hold */
} lists;

typedef struct {
    vod_ghosts ghosts;
    const vod_byte_queue *haunted; /* where the video being admitted had a ghost, or NULL */
    lists pools[];
} arc;

static void destroy(void *self) {
    vod_copies_close(&((arc *)self)->ghosts.index);
    free(self);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)params, (void)needs;
    arc *rule = *self = vod_alloc(1, sizeof *rule + vod_view_pools(view) * sizeof(lists), error);
    if (!rule)
        return false;
    for (lists *pool = rule->pools; pool < rule->pools + vod_view_pools(view); pool++) {
        vod_list_init(&pool->once.list);
        vod_list_init(&pool->again.list);
        vod_list_init(&pool->once_ghosts.list);
        vod_list_init(&pool->again_ghosts.list);
    }
    if (vod_ghosts_open(&rule->ghosts, view, error))
        return true;
    destroy(rule);
    return false;
}

static bool accept(void *self, const vod_view *view, const vod_access *access) {
    arc *rule = self;
    lists *pool = &rule->pools[access->pool];
    vod_queued *ghost = vod_ghosts_find(&rule->ghosts, access);
    rule->haunted = ghost ? ghost->queue : NULL;
    if (!ghost)
        return true;
    const bool grows = rule->haunted == &pool->once_ghosts;
    const double others = grows ? pool->again_ghosts.bytes : pool->once_ghosts.bytes;
    const double step = vod_queued_bytes(ghost) * VOD_MAX(1, others / rule->haunted->bytes);
    pool->target_bytes =
        grows ? fmin(pool->target_bytes + step, vod_view_pool_bytes(view, access->pool))
              : fmax(pool->target_bytes - step, 0);
    vod_ghosts_remove(&rule->ghosts, ghost);
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    arc *rule = self;
    lists *pool = &rule->pools[access->pool];
    vod_enqueue(rule->haunted ? &pool->again : &pool->once, (vod_queued *)copy);
    rule->haunted = NULL;
    /* What was used once fits the capacity with its ghosts, and all four lists fit twice that. */
    const double capacity = vod_view_pool_bytes(view, access->pool) * (1 + VOD_QUEUE_SLACK);
    vod_ghosts_trim(&rule->ghosts, &pool->once_ghosts, capacity - pool->once.bytes);
    vod_ghosts_trim(&rule->ghosts, &pool->again_ghosts,
                    2 * capacity - pool->once.bytes - pool->once_ghosts.bytes - pool->again.bytes);
    return !rule->ghosts.out_of_memory || vod_no_memory(error);
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)view, (void)error;
    vod_requeue(&((arc *)self)->pools[access->pool].again, (vod_queued *)copy);
    return true;
}

/* The paper's REPLACE. */
static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    arc *rule = self;
    lists *pool = &rule->pools[access->pool];
    const double slack = VOD_QUEUE_SLACK * vod_view_pool_bytes(view, access->pool);
    const double excess = pool->once.bytes - pool->target_bytes;
    const bool over = excess > (rule->haunted == &pool->again_ghosts ? -slack : slack);
    const bool once = !vod_oldest(&pool->again) || (over && vod_oldest(&pool->once));
    vod_queued *item = vod_oldest(once ? &pool->once : &pool->again);
    if (item)
        vod_ghosts_add(&rule->ghosts, once ? &pool->once_ghosts : &pool->again_ghosts, item);
    return (vod_copy *)item;
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    arc *rule = self;
    lists *pool = &rule->pools[copy->pool];
    vod_dequeue((vod_queued *)copy);
    if (!vod_pool_is_lost(view, copy))
        return;
    vod_ghosts_trim(&rule->ghosts, &pool->once_ghosts, 0);
    vod_ghosts_trim(&rule->ghosts, &pool->again_ghosts, 0);
    pool->target_bytes = 0;
}

const vod_policy_type vod_policy_arc = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "arc",
    .summary = "learns how to share its room between videos used once and videos used again",
    .create = create,
    .destroy = destroy,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(vod_queued),
                                            .accept = accept,
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
