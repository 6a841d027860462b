/* The caches and links that a set of options describes. */
#ifndef VODEMU_EMULATOR_SYSTEM_H
#define VODEMU_EMULATOR_SYSTEM_H

#include "placement/policy.h"

extern const vod_param vod_system_options[];

/* --links, whose default is at most the caches of a region. */
uint32_t vod_system_links(const vod_params *options);

/* Random links from --caches, --links and --regions. */
vod_topology *vod_system_topology(const vod_params *options, uint64_t seed, vod_error *error);

/* A view with the catalogue, topology, seed, --capacity and --storage filled in. */
vod_view vod_system_view(const vod_params *options, const vod_catalog *catalog,
                         const vod_topology *topology, uint64_t seed);

#endif
