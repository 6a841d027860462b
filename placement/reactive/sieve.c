/* SIEVE (Zhang, Yang, Yue, Vigfusson and Rashmi, NSDI 2024). Copies stay in order of admission. A
 * hand moves from old to new, clears the mark of each copy that was hit, and stops at the first
 * that was not. */
#include "placement/reactive/list.h"

#include "model/support/memory.h"

typedef struct {
    vod_node node;
    bool visited;
} sieve_copy;

typedef struct {
    vod_node list;
    vod_node *hand; /* at `list` itself, it starts again from the oldest */
} sieve_pool;

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)params, (void)needs;
    sieve_pool *pools = *self = vod_alloc(vod_view_pools(view), sizeof *pools, error);
    for (uint32_t i = 0; pools && i < vod_view_pools(view); i++) {
        vod_list_init(&pools[i].list);
        pools[i].hand = &pools[i].list;
    }
    return pools != NULL;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    (void)view, (void)error;
    sieve_pool *pools = self;
    vod_list_append(&pools[access->pool].list, (vod_node *)copy);
    return true;
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)self, (void)view, (void)access, (void)error;
    ((sieve_copy *)copy)->visited = true;
    return true;
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    (void)view;
    sieve_pool *pool = (sieve_pool *)self + access->pool;
    if (!vod_list_oldest(&pool->list))
        return NULL;
    for (;; pool->hand = pool->hand->newer) {
        if (pool->hand == &pool->list)
            continue;
        sieve_copy *copy = (sieve_copy *)pool->hand;
        if (!copy->visited)
            return &copy->node.copy;
        copy->visited = false;
    }
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    (void)view;
    sieve_pool *pool = (sieve_pool *)self + copy->pool;
    vod_node *node = (vod_node *)copy;
    if (pool->hand == node)
        pool->hand = node->newer;
    vod_list_unlink(node);
}

const vod_policy_type vod_policy_sieve = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "sieve",
    .summary = "sweeps from old to new and evicts the first video without a hit since last time",
    .create = create,
    .destroy = free,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(sieve_copy),
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
