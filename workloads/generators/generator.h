/* From the options to a generated workload: checks, and the defaults that suit it. */
#ifndef VODEMU_WORKLOADS_GENERATORS_GENERATOR_H
#define VODEMU_WORKLOADS_GENERATORS_GENERATOR_H

#include "workloads/workload.h"

extern const vod_param vod_generator_options[];

/* `options` holds that table, vod_workload_options and --regions; `listed` is the topology file's,
 * or NULL when links are random; and `inputs` is added to. */
vod_workload *vod_generator_create(const vod_params *options, const vod_topology *listed,
                                   vod_inputs *inputs, vod_error *error);

/* Whether these options let a viewing start after the beginning of its video. */
bool vod_generator_has_offsets(const vod_params *options);

#endif
