/* Weak stand-ins, so that the program links before the readers exist. */
#include "workloads/readers/files.h"
#include "workloads/readers/follow.h"

#pragma GCC diagnostic ignored "-Wunused-parameter"
#define WEAK __attribute__((weak))
#define ABSENT vod_fail(error, "files cannot be read yet")

WEAK const vod_param vod_trace_options[] = {{0}};
WEAK vod_workload *vod_trace_load(const vod_params *options, const vod_topology *listed,
                                  vod_inputs *inputs, vod_error *error) {
    ABSENT;
    return NULL;
}
WEAK vod_catalog *vod_read_catalog(const char *path, const vod_params *options, vod_inputs *inputs,
                                   vod_error *error) {
    ABSENT;
    return NULL;
}
WEAK vod_topology *vod_read_topology(const char *path, const vod_params *options,
                                     vod_inputs *inputs, vod_error *error) {
    ABSENT;
    return NULL;
}
WEAK bool vod_read_demand(const char *path, const vod_params *options, const vod_topology *listed,
                          vod_names *videos, bool may_add, vod_request **requests, size_t *count,
                          vod_inputs *inputs, vod_error *error) {
    return ABSENT;
}
WEAK bool vod_read_placement(const char *path, const vod_params *options,
                             const vod_catalog *catalog, const vod_topology *topology,
                             vod_placement *placement, size_t *unknown_videos, vod_inputs *inputs,
                             vod_error *error) {
    return ABSENT;
}
WEAK vod_follower *vod_follower_create(const char *name, const vod_params *options,
                                       const vod_topology *listed, vod_inputs *inputs,
                                       vod_error *error) {
    ABSENT;
    return NULL;
}
WEAK void vod_follower_free(vod_follower *follower) {
}
WEAK const vod_catalog *vod_follower_catalog(const vod_follower *follower) {
    return NULL;
}
WEAK bool vod_follower_feed(vod_follower *follower, const char *bytes, size_t length,
                            const vod_request **requests, size_t *count, vod_error *error) {
    return ABSENT;
}
WEAK bool vod_follower_origin(const vod_follower *follower, int64_t *unix_ns) {
    return false;
}
WEAK bool vod_follower_describe(const vod_follower *follower, vod_inputs *inputs,
                                vod_error *error) {
    return ABSENT;
}
