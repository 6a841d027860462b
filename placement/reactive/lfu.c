/* Least frequently used, counting since admission; of equals, the one used longest ago.
 *
 * A pool's copies stand in one list in the order they would be evicted. Those with equal counts
 * form a tier that knows its last member, so a hit moves a copy in constant time. */
#include "placement/reactive/list.h"

#include "model/support/arena.h"

typedef struct tier {
    uint64_t uses;
    vod_node *last;
    struct tier *spare; /* the next tier that is not in use */
} tier;

typedef struct {
    vod_node node;
    tier *tier;
} lfu_copy;

typedef struct {
    vod_arena tiers;
    tier *spare;
    vod_node *lists; /* by pool */
} lfu;

static void destroy(void *self) {
    lfu *rule = self;
    vod_arena_free(&rule->tiers);
    free(rule->lists);
    free(rule);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    void *lists = NULL;
    if (!vod_list_create(view, params, needs, &lists, error))
        return false;
    lfu *rule = *self = vod_alloc(1, sizeof *rule, error);
    if (rule)
        rule->lists = lists;
    else
        free(lists);
    return rule != NULL;
}

/* NULL for the list's own node. */
static tier *tier_of(const vod_node *list, vod_node *node) {
    return node == list ? NULL : ((lfu_copy *)node)->tier;
}

static tier *new_tier(lfu *rule, vod_error *error) {
    tier *fresh = rule->spare;
    if (!fresh)
        return vod_arena_alloc(&rule->tiers, 1, sizeof *fresh, error);
    rule->spare = fresh->spare;
    return fresh;
}

/* Puts the copy last among those with `uses`. The copies with fewer end at `below`. */
static bool join(lfu *rule, lfu_copy *copy, uint64_t uses, vod_node *below, vod_error *error) {
    tier *into = tier_of(&rule->lists[copy->node.copy.pool], below->newer);
    if (!into || into->uses != uses) {
        into = new_tier(rule, error);
        if (!into)
            return false;
        into->uses = uses;
        into->last = below;
    }
    vod_list_insert_before(into->last->newer, &copy->node);
    into->last = &copy->node;
    copy->tier = into;
    return true;
}

/* Takes the copy out, and returns where the copies with no more uses than it now end. */
static vod_node *leave(lfu *rule, lfu_copy *copy) {
    tier *from = copy->tier;
    vod_list_unlink(&copy->node);
    if (from->last != &copy->node)
        return from->last;
    from->last = copy->node.older;
    if (tier_of(&rule->lists[copy->node.copy.pool], from->last) != from) {
        from->spare = rule->spare;
        rule->spare = from;
    }
    return from->last;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    (void)view;
    lfu *rule = self;
    return join(rule, (lfu_copy *)copy, 1, &rule->lists[access->pool], error);
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)view, (void)access;
    lfu_copy *used = (lfu_copy *)copy;
    const uint64_t uses = used->tier->uses + 1;
    return join(self, used, uses, leave(self, used), error);
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    return vod_list_victim(((lfu *)self)->lists, view, access);
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    (void)view;
    leave(self, (lfu_copy *)copy);
}

const vod_policy_type vod_policy_lfu = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "lfu",
    .summary = "evicts the video with the fewest hits since it was admitted",
    .create = create,
    .destroy = destroy,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(lfu_copy),
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
