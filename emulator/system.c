#include "emulator/system.h"

#include "model/catalog_build.h"
#include "model/support/memory.h"
#include "model/topology_build.h"

enum { PAPER_LINKS = 4 };

const vod_param vod_system_options[] = {
    {"caches", VOD_PARAM_INTEGER, "50", "number of caches", .min = 1, .max = 1e6},
    {"links", VOD_PARAM_INTEGER, NULL,
     "caches each peer is linked to (default: 4, or all if there are fewer)", .min = 1, .max = 1e6},
    {"regions", VOD_PARAM_INTEGER, "1", "groups of peers, each with its own share of the caches",
     .min = 1, .max = 1e6},
    {"topology", VOD_PARAM_FILE, NULL, "the caches and links, as CSV: peer,cache"},
    {"capacity", VOD_PARAM_AMOUNT, "100",
     "of each cache: videos of mean size (100), a share of the catalogue (2%) or bytes (2TB)"},
    {"storage", VOD_PARAM_CHOICE, "per-cache", "limit each cache, or only their total",
     .choices = "per-cache|total"},
    {"seed", VOD_PARAM_INTEGER, "1", "of every random choice", .max = 1e15},
    {0}};

uint32_t vod_system_links(const vod_params *options) {
    if (vod_params_given(options, "links"))
        return (uint32_t)vod_params_integer(options, "links");
    const int64_t each =
        vod_params_integer(options, "caches") / vod_params_integer(options, "regions");
    return (uint32_t)VOD_MAX(1, VOD_MIN(PAPER_LINKS, each));
}

vod_topology *vod_system_topology(const vod_params *options, uint64_t seed, vod_error *error) {
    return vod_topology_random((uint32_t)vod_params_integer(options, "caches"),
                               vod_system_links(options),
                               (uint32_t)vod_params_integer(options, "regions"), seed, error);
}

vod_view vod_system_view(const vod_params *options, const vod_catalog *catalog,
                         const vod_topology *topology, uint64_t seed) {
    vod_amount capacity = {0};
    vod_parse_amount(vod_params_text(options, "capacity"), &capacity);
    return (vod_view){.catalog = catalog,
                      .topology = topology,
                      .capacity_bytes = vod_catalog_amount_bytes(catalog, capacity),
                      .pooled = vod_params_is(options, "storage", "total"),
                      .seed = seed};
}
