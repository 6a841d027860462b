#include "placement/reactive/list.h"

#include "model/support/memory.h"

bool vod_list_create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                     vod_error *error) {
    (void)params, (void)needs;
    vod_node *lists = *self = vod_alloc(vod_view_pools(view), sizeof *lists, error);
    for (uint32_t pool = 0; lists && pool < vod_view_pools(view); pool++)
        vod_list_init(&lists[pool]);
    return lists != NULL;
}

bool vod_list_insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                     vod_error *error) {
    (void)view, (void)error;
    vod_list_append((vod_node *)self + access->pool, (vod_node *)copy);
    return true;
}

vod_copy *vod_list_victim(void *self, const vod_view *view, const vod_access *access) {
    (void)view;
    vod_node *oldest = vod_list_oldest((vod_node *)self + access->pool);
    /* The oldest are the least likely to be in the processor's cache, so those to come are fetched.
     */
    if (oldest) {
        const vod_node *soon = oldest->newer->newer;
        VOD_PREFETCH((const double *)(const void *)soon - 1);
        VOD_PREFETCH(&soon->newer);
    }
    return (vod_copy *)oldest;
}

void vod_list_remove(void *self, const vod_view *view, vod_copy *copy) {
    (void)self, (void)view;
    vod_list_unlink((vod_node *)copy);
}
