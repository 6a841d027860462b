/* Least recently used. */
#include "placement/reactive/list.h"

#include <stdlib.h>

static bool hit(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                vod_error *error) {
    (void)view, (void)error;
    vod_list_unlink((vod_node *)copy);
    vod_list_append((vod_node *)self + access->pool, (vod_node *)copy);
    return true;
}

const vod_policy_type vod_policy_lru = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "lru",
    .summary = "evicts the video that was used longest ago",
    .create = vod_list_create,
    .destroy = free,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(vod_node),
                                            .insert = vod_list_insert,
                                            .hit = hit,
                                            .victim = vod_list_victim,
                                            .remove = vod_list_remove},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
