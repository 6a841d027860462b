/* Copies in a line, oldest first: the bookkeeping that most eviction rules share. */
#ifndef VODEMU_PLACEMENT_REACTIVE_LIST_H
#define VODEMU_PLACEMENT_REACTIVE_LIST_H

#include "placement/policy.h"

/* A list is a ring through one node that is not a copy: its `newer` is the oldest copy, and its
 * `older` the newest. */
typedef struct vod_node {
    vod_copy copy;
    struct vod_node *older, *newer;
} vod_node;

static inline void vod_list_init(vod_node *list) {
    list->older = list->newer = list;
}

/* NULL when the list is empty. */
static inline vod_node *vod_list_oldest(const vod_node *list) {
    return list->newer == list ? NULL : list->newer;
}

static inline void vod_list_insert_before(vod_node *newer, vod_node *node) {
    node->older = newer->older;
    node->newer = newer;
    newer->older->newer = node;
    newer->older = node;
}

static inline void vod_list_append(vod_node *list, vod_node *node) {
    vod_list_insert_before(list, node);
}

static inline void vod_list_unlink(const vod_node *node) {
    node->older->newer = node->newer;
    node->newer->older = node->older;
}

/* The calls of a rule whose state is one list a pool, and that evicts the oldest. free() is its
 * destroy. */
bool vod_list_create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                     vod_error *error);
bool vod_list_insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                     vod_error *error);
vod_copy *vod_list_victim(void *self, const vod_view *view, const vod_access *access);
void vod_list_remove(void *self, const vod_view *view, vod_copy *copy);

#endif
