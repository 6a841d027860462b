/* First in, first out. */
#include "placement/reactive/list.h"

#include <stdlib.h>

const vod_policy_type vod_policy_fifo = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "fifo",
    .summary = "evicts the video that was admitted longest ago",
    .create = vod_list_create,
    .destroy = free,
    .reactive = &(const vod_reactive_calls){.copy_bytes = sizeof(vod_node),
                                            .insert = vod_list_insert,
                                            .victim = vod_list_victim,
                                            .remove = vod_list_remove},
    .handles = VOD_HANDLES_UNLISTED_SEGMENTS,
};
