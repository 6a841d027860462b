/* The caches, links and parents that a set of options describes. */
#ifndef VODEMU_EMULATOR_SYSTEM_H
#define VODEMU_EMULATOR_SYSTEM_H

#include "model/system/fleet.h"
#include "placement/policy.h"
#include "workloads/readers/system/cache_table.h"

/* Of the edges, and of the parents, which only a run over time has. */
extern const vod_param vod_system_options[];
extern const vod_param vod_parent_options[];

typedef struct {
    const vod_params *options; /* which may lack those of parents and of fill */
    vod_cache_table table;     /* zeroed without --cache-table */
    vod_names *edge_names;     /* the table's caches that are nobody's parent */
    vod_fleet fleet;
} vod_system;

/* Reads the cache table. `options` must outlive the system. Close it even when this fails. */
bool vod_system_open(vod_system *system, const vod_params *options, vod_inputs *inputs,
                     vod_error *error);
void vod_system_close(vod_system *system);

/* --links, whose default is at most the caches of a region. */
uint32_t vod_system_links(const vod_system *system);
/* Random links to the table's edges or to --caches, by --links and --regions. */
vod_topology *vod_system_topology(const vod_system *system, uint64_t seed, vod_error *error);

/* Whether a table gives every edge its capacity, so that --capacity has no say in theirs. */
bool vod_system_lists_capacities(const vod_system *system);

/* Once: makes the fleet of a topology's caches and their parents. Capacities are measured by
 * `catalog`. */
bool vod_system_equip(vod_system *system, const vod_topology *topology, const vod_catalog *catalog,
                      vod_notes *notes, vod_error *error);

/* A view of the edges of an equipped system. */
vod_view vod_system_view(const vod_system *system, const vod_catalog *catalog,
                         const vod_topology *topology, uint64_t seed);

#endif
