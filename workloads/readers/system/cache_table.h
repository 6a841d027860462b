/* Reads a table of unequal caches: `cache,capacity[,bandwidth,fill_rate,parent]`. */
#ifndef VODEMU_WORKLOADS_READERS_SYSTEM_CACHE_TABLE_H
#define VODEMU_WORKLOADS_READERS_SYSTEM_CACHE_TABLE_H

#include "model/support/names.h"
#include "model/support/units.h"
#include "workloads/workload.h"

typedef struct {
    vod_amount capacity;
    bool has_capacity;
    double bandwidth, fill_rate; /* bytes a second; 0 when not given, INFINITY for "unlimited" */
    uint32_t parent;             /* its row, or VOD_NONE */
} vod_cache_row;

/* A row for each name, in the file's order. */
typedef struct {
    vod_names *names;
    vod_cache_row *rows;
} vod_cache_table;

/* No cache is its own ancestor. `options` and `inputs` may be NULL. A failure leaves it zeroed. */
bool vod_read_cache_table(const char *path, const vod_params *options, vod_cache_table *caches,
                          vod_inputs *inputs, vod_error *error);
void vod_cache_table_free(vod_cache_table *caches);

#endif
