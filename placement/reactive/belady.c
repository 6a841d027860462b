/* Belady's rule: evict the copy whose next use is furthest away. A copy's next use is the next
 * request for its video by a peer linked to its cache. Of copies that have none, the one last asked
 * for longest ago goes first, as it is least likely to be playing. */
#include "placement/reactive/lookahead.h"

#include "model/support/arena.h"
#include "placement/hosts/copies.h"

/* The host tells only some linked copies of a request, but the next use of all of them moves on.
 * So the rule keeps an index of its own, of these. */
typedef struct {
    vod_copy key;
    vod_copy *held;
    size_t place; /* in its pool's heap */
} tracked;

typedef struct {
    uint64_t distance;
    tracked *copy;
} ranked;

/* The greatest distance is first. */
typedef struct {
    ranked *items;
    size_t count, room;
} heap;

typedef struct {
    vod_arena arena;
    vod_lookahead lookahead;
    size_t uses; /* so far */
    vod_cache *links;
    uint64_t *distances; /* by cache: of the video being requested */
    vod_copies index;
    heap *heaps;
} belady;

static void destroy(void *self) {
    belady *rule = self;
    vod_arena_free(&rule->arena);
    vod_copies_close(&rule->index);
    free(rule->lookahead.next);
    free(rule);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)params;
    needs->future = true;
    belady *rule = *self = vod_alloc(1, sizeof *rule, error);
    if (!rule)
        return false;
    const uint32_t caches = vod_topology_caches(view->topology);
    VOD_ARENA_NEW(&rule->arena, rule->heaps, vod_view_pools(view), error);
    VOD_ARENA_NEW(&rule->arena, rule->links, vod_topology_max_links(view->topology), error);
    VOD_ARENA_NEW(&rule->arena, rule->distances, caches, error);
    if (!rule->arena.failed &&
        vod_copies_open(&rule->index, caches, view->catalog, sizeof(tracked), error))
        return true;
    destroy(rule);
    return false;
}

static void put(heap *in, size_t place, ranked item) {
    in->items[place] = item;
    item.copy->place = place;
}

/* Fills the hole at `place` with `item`, moving it up or down to where it belongs. */
static void sift(heap *in, size_t place, ranked item) {
    for (; place > 0 && in->items[(place - 1) / 2].distance < item.distance;
         place = (place - 1) / 2)
        put(in, place, in->items[(place - 1) / 2]);
    for (size_t child = 2 * place + 1; child < in->count; child = 2 * place + 1) {
        child += child + 1 < in->count && in->items[child + 1].distance > in->items[child].distance;
        if (in->items[child].distance <= item.distance)
            break;
        put(in, place, in->items[child]);
        place = child;
    }
    put(in, place, item);
}

static bool request(void *self, const vod_view *view, const vod_access *access, vod_error *error) {
    belady *rule = self;
    if (access->request == 0 && !vod_lookahead_compute(&rule->lookahead, view, rule->links, error))
        return false;
    const uint32_t link_count = vod_topology_links(view->topology, access->peer, rule->links);
    if (rule->uses + link_count > rule->lookahead.count)
        return vod_fail(error, "the run has more requests than its future showed");
    for (uint32_t i = 0; i < link_count; i++, rule->uses++) {
        const uint32_t next = rule->lookahead.next[rule->uses];
        const uint64_t distance = next == VOD_NONE ? UINT64_MAX - rule->uses : next;
        rule->distances[rule->links[i]] = distance;
        tracked *copy = (tracked *)vod_copies_find(&rule->index, rule->links[i], access->video);
        if (copy)
            sift(&rule->heaps[copy->key.pool], copy->place, (ranked){distance, copy});
    }
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *held,
                   vod_error *error) {
    (void)view;
    belady *rule = self;
    heap *in = &rule->heaps[access->pool];
    if (!VOD_ARENA_RESERVE(&rule->arena, in->items, in->room, in->count + 1, error))
        return false;
    tracked *copy =
        (tracked *)vod_copies_add(&rule->index, access->cache, access->video, access->bytes, error);
    if (!copy)
        return false;
    copy->key.pool = access->pool;
    copy->held = held;
    sift(in, in->count++, (ranked){rule->distances[access->cache], copy});
    return true;
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    (void)view;
    const heap *in = &((belady *)self)->heaps[access->pool];
    return in->count > 0 ? in->items[0].copy->held : NULL;
}

static void remove_copy(void *self, const vod_view *view, vod_copy *held) {
    (void)view;
    belady *rule = self;
    heap *in = &rule->heaps[held->pool];
    tracked *copy = (tracked *)vod_copies_find(&rule->index, held->cache, held->video);
    if (copy->place != --in->count)
        sift(in, copy->place, in->items[in->count]);
    vod_copies_remove(&rule->index, &copy->key);
}

const vod_policy_type vod_policy_belady = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "belady",
    .summary = "sees the future, and evicts the video whose next request is furthest away",
    .create = create,
    .destroy = destroy,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(vod_copy),
                                            .request = request,
                                            .insert = insert,
                                            .victim = victim,
                                            .remove = remove_copy},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
