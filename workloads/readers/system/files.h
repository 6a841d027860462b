/* The files that describe a system: catalogue, topology, demand and placement.
 *
 * `options` may be NULL or lack any option; `inputs` may be NULL, and is otherwise added to. */
#ifndef VODEMU_WORKLOADS_READERS_SYSTEM_FILES_H
#define VODEMU_WORKLOADS_READERS_SYSTEM_FILES_H

#include "model/placement.h"
#include "model/plays/play.h"
#include "model/support/names.h"
#include "workloads/workload.h"

/* `video,length[,size]`, numbered in file order. */
vod_catalog *vod_read_catalog(const char *path, const vod_params *options, vod_inputs *inputs,
                              vod_error *error);

/* `peer,cache`, one link a row. The ids of its peers are added to `peers`, unless that is NULL. */
vod_topology *vod_read_topology(const char *path, const vod_params *options, vod_names *peers,
                                vod_inputs *inputs, vod_error *error);

/* `peer,video`: one request a row, at time zero with no watch. Videos are numbered by `videos`,
 * which gains the new ones if `may_add`. A peer missing from `listed`, unless that is NULL, is
 * refused. The caller frees `requests`. */
bool vod_read_demand(const char *path, const vod_params *options, const vod_topology *listed,
                     vod_names *videos, bool may_add, vod_play **requests, size_t *count,
                     vod_inputs *inputs, vod_error *error);

/* `cache,video,fraction`, into an empty placement. With `unknown_videos`, rows for videos outside
 * the catalogue are counted there instead of refused. */
bool vod_read_placement(const char *path, const vod_params *options, const vod_catalog *catalog,
                        const vod_topology *topology, vod_placement *placement,
                        size_t *unknown_videos, vod_inputs *inputs, vod_error *error);

#endif
