/* The catalogue of a generated workload: a library, most popular first, and then new videos. */
#ifndef VODEMU_WORKLOADS_GENERATORS_VIDEOS_H
#define VODEMU_WORKLOADS_GENERATORS_VIDEOS_H

#include "workloads/workload.h"

/* From --catalog, or from --videos, --video-length, --length-spread and --bitrate. */
vod_catalog *vod_library_create(const vod_params *options, vod_inputs *inputs, vod_error *error);

/* Adds `count` videos named KIND-1, KIND-2, ... Each has the length and size of one of the first
 * `library_count`, chosen by `seed`. */
bool vod_library_extend(vod_catalog *catalog, uint32_t library_count, const char *kind,
                        uint32_t count, uint64_t seed, vod_error *error);

#endif
