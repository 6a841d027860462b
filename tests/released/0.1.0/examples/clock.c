/* A reactive plug-in: CLOCK. Copies wait in line to be evicted, and each hit earns one more trip to
 * the back of the line.
 *
 *     cc -shared -fPIC clock.c -o clock.so $(pkg-config --cflags --libs vodemu)
 *     vodemu run --policy ./clock.so:chances=2 */
#include <vodemu/placement/policy.h>

#include <stdlib.h>
#include <sys/queue.h>

typedef struct entry {
    vod_copy copy; /* must come first */
    TAILQ_ENTRY(entry) links;
    int64_t chances;
} entry;

typedef struct {
    int64_t most_chances;
    TAILQ_HEAD(, entry) lines[]; /* one a pool */
} state;

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)needs;
    state *rule = *self = malloc(sizeof *rule + vod_view_pools(view) * sizeof *rule->lines);
    if (!rule)
        return vod_no_memory(error);
    rule->most_chances = vod_params_integer(params, "chances");
    for (uint32_t pool = 0; pool < vod_view_pools(view); pool++)
        TAILQ_INIT(&rule->lines[pool]);
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    (void)view, (void)error;
    TAILQ_INSERT_TAIL(&((state *)self)->lines[access->pool], (entry *)copy, links);
    return true;
}

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)view, (void)access, (void)error;
    entry *used = (entry *)copy;
    if (used->chances < ((state *)self)->most_chances)
        used->chances++;
    return true;
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    (void)view;
    state *rule = self;
    entry *first = NULL;
    while ((first = TAILQ_FIRST(&rule->lines[access->pool])) && first->chances > 0) {
        first->chances--;
        TAILQ_REMOVE(&rule->lines[access->pool], first, links);
        TAILQ_INSERT_TAIL(&rule->lines[access->pool], first, links);
    }
    return (vod_copy *)first;
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    (void)view;
    TAILQ_REMOVE(&((state *)self)->lines[copy->pool], (entry *)copy, links);
}

const vod_policy_type vodemu_policy = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "clock",
    .summary = "evicts in order of admission, but spares videos that were hit",
    .params = (const vod_param[]){{.name = "chances",
                                   .type = VOD_PARAM_INTEGER,
                                   .fallback = "1",
                                   .help = "most hits that a copy can save up",
                                   .max = 100},
                                  {0}},
    .create = create,
    .destroy = free,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(entry),
                                            .insert = insert,
                                            .hit = hit,
                                            .victim = victim,
                                            .remove = remove_copy},
};
