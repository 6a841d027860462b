#include "emulator/system.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/hosts/stripes.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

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
    {"cache-bandwidth", VOD_PARAM_BITRATE, NULL,
     "most that each cache streams to its peers (default: no limit)", .min = 1},
    {"cache-table", VOD_PARAM_FILE, NULL,
     "caches that differ, as CSV: cache,capacity[,bandwidth,fill_rate,parent]"},
    {"mean-capacity", VOD_PARAM_AMOUNT, NULL,
     "scale the table's caches that have peers, in proportion, to this on average"},
    {"stripes", VOD_PARAM_INTEGER, NULL,
     "round a planner's fractions to multiples of one over this (default: ideal fractions)",
     .min = 1, .max = 1e6},
    {"coding", VOD_PARAM_CHOICE, NULL,
     "with none, only distinct stripes add up (default: mds, where any do)", .choices = "mds|none"},
    {"seed", VOD_PARAM_INTEGER, "1", "of every random choice", .max = 1e15},
    {0}};

const vod_param vod_parent_options[] = {
    {"parents", VOD_PARAM_INTEGER, NULL,
     "caches behind all the others, which share the videos by hashing", .max = 1e4},
    {"parent-capacity", VOD_PARAM_AMOUNT, NULL, "of each parent (default: --capacity)"},
    {"parent-bandwidth", VOD_PARAM_BITRATE, NULL,
     "most that each parent streams (default: no limit)", .min = 1},
    {"parent-policy", VOD_PARAM_TEXT, NULL, "the reactive policy of the parents (default: lru)",
     .choices = "POLICY"},
    {0}};

static bool add_name(vod_names *names, const char *name, vod_error *error) {
    return vod_names_add(names, name, strlen(name), &(uint32_t){0}, error);
}

static uint32_t find_name(const vod_names *names, const char *name) {
    return vod_names_find(names, name, strlen(name));
}

/* The table's caches that are some cache's parent, or else those that are not. */
static vod_names *list_names(const vod_cache_table *table, bool parents, vod_error *error) {
    const uint32_t count = vod_names_count(table->names);
    bool *is_parent = vod_alloc(count, sizeof *is_parent, error);
    vod_names *names = is_parent ? vod_names_create(error) : NULL;
    for (uint32_t row = 0; names && row < count; row++)
        if (table->rows[row].parent != VOD_NONE)
            is_parent[table->rows[row].parent] = true;
    for (uint32_t row = 0; names && row < count; row++)
        if (is_parent[row] == parents &&
            !add_name(names, vod_names_text(table->names, row), error)) {
            vod_names_free(names);
            names = NULL;
        }
    free(is_parent);
    return names;
}

bool vod_system_open(vod_system *system, const vod_params *options, vod_inputs *inputs,
                     vod_error *error) {
    *system = (vod_system){options};
    const int64_t stripes = vod_params_integer(options, "stripes");
    if (vod_params_is(options, "coding", "none") &&
        (stripes == 0 || stripes > VOD_MOST_UNCODED_STRIPES))
        return vod_misuse(error, "--coding none needs --stripes, from 1 to %d",
                          VOD_MOST_UNCODED_STRIPES);
    const char *path = vod_params_text(options, "cache-table");
    if (!path)
        return true;
    if (!vod_read_cache_table(path, options, &system->table, inputs, error) ||
        !(system->edge_names = list_names(&system->table, false, error)))
        return false;
    return vod_params_integer(options, "parents") == 0 ||
           vod_names_count(system->edge_names) == vod_names_count(system->table.names) ||
           vod_misuse(error, "%s names the parents; leave --parents out", path);
}

void vod_system_close(vod_system *system) {
    vod_cache_table_free(&system->table);
    vod_names_free(system->edge_names);
    vod_fleet_close(&system->fleet);
}

static uint32_t count_edges(const vod_system *system) {
    return system->edge_names ? vod_names_count(system->edge_names)
                              : (uint32_t)vod_params_integer(system->options, "caches");
}

uint32_t vod_system_links(const vod_system *system) {
    if (vod_params_given(system->options, "links"))
        return (uint32_t)vod_params_integer(system->options, "links");
    const int64_t each = count_edges(system) / vod_params_integer(system->options, "regions");
    return (uint32_t)VOD_MAX(1, VOD_MIN(PAPER_LINKS, each));
}

vod_topology *vod_system_topology(const vod_system *system, uint64_t seed, vod_error *error) {
    vod_topology *topology =
        vod_topology_random(count_edges(system), vod_system_links(system),
                            (uint32_t)vod_params_integer(system->options, "regions"), seed, error);
    if (!topology || !system->edge_names ||
        vod_topology_name_caches(topology, system->edge_names, error))
        return topology;
    vod_topology_free(topology);
    return NULL;
}

/* parent0, parent1, ... */
static vod_names *number_parents(const vod_system *system, const vod_topology *topology,
                                 vod_error *error) {
    vod_names *names = vod_names_create(error);
    for (int64_t i = 0; names && i < vod_params_integer(system->options, "parents"); i++) {
        vod_word name;
        snprintf(name.text, sizeof name.text, "parent%d", (int)i);
        if (!(vod_topology_find_cache(topology, name.text) == VOD_NONE ||
              vod_misuse(error,
                         "--parents names a parent '%s', and so is a cache with peers; rename that",
                         name.text)) ||
            !add_name(names, name.text, error)) {
            vod_names_free(names);
            names = NULL;
        }
    }
    return names;
}

static bool check_table(const vod_system *system, const vod_topology *topology, vod_notes *notes,
                        vod_error *error) {
    const char *path = vod_params_text(system->options, "cache-table");
    const uint32_t edges = vod_topology_caches(topology);
    for (vod_cache cache = 0; cache < edges; cache++) {
        const char *name = vod_topology_cache_name(topology, cache);
        if (find_name(system->table.names, name) == VOD_NONE)
            return vod_fail(error, "%s: cache '%s' has peers but no row; add one", path, name);
        if (find_name(system->edge_names, name) == VOD_NONE)
            return vod_fail(
                error,
                "%s: cache '%s' is a parent, but a peer is linked to it; link peers only to "
                "caches that are nobody's parent",
                path, name);
    }
    const uint32_t unlinked = vod_names_count(system->edge_names) - edges;
    return unlinked == 0 ||
           vod_notes_printf(
               notes, "caches_without_peers", unlinked, error,
               "warning: caches of %s that are left out, as no peer is linked to them: %u", path,
               unlinked);
}

static double bytes_per_second(const vod_params *options, const char *name) {
    return vod_params_given(options, name) ? vod_params_number(options, name) / 8 : INFINITY;
}

/* What the options say of a cache, and then what its row does. */
static void equip_cache(vod_system *system, const vod_topology *topology, double catalog_bytes,
                        uint32_t videos, vod_cache cache) {
    const vod_params *options = system->options;
    vod_fleet *fleet = &system->fleet;
    const bool edge = cache < fleet->edges;
    vod_cache_row row = {.parent = VOD_NONE};
    if (system->table.names && (edge || !fleet->hashed_parents))
        row = system->table
                  .rows[find_name(system->table.names, vod_fleet_name(fleet, topology, cache))];
    if (!row.has_capacity)
        vod_parse_amount(
            vod_params_text(options, edge || !vod_params_given(options, "parent-capacity")
                                         ? "capacity"
                                         : "parent-capacity"),
            &row.capacity);
    fleet->capacity_bytes[cache] = vod_amount_bytes(row.capacity, catalog_bytes, videos);
    fleet->bandwidth[cache] =
        row.bandwidth > 0
            ? row.bandwidth
            : bytes_per_second(options, edge ? "cache-bandwidth" : "parent-bandwidth");
    fleet->fill_rate[cache] =
        row.fill_rate > 0 ? row.fill_rate : bytes_per_second(options, "fill-rate");
    if (row.parent != VOD_NONE)
        fleet->parent[cache] =
            vod_fleet_find(fleet, topology, vod_names_text(system->table.names, row.parent));
}

static vod_cache slowest(const double *rates, uint32_t caches) {
    vod_cache found = 0;
    for (vod_cache cache = 1; cache < caches; cache++)
        found = rates[cache] < rates[found] ? cache : found;
    return found;
}

static bool warn_of_rates(const vod_fleet *fleet, const vod_topology *topology,
                          const vod_catalog *catalog, vod_notes *notes, vod_error *error) {
    const struct {
        const char *note, *noun;
        const double *rates;
        uint32_t caches;
    } kinds[] = {{"bandwidth_below_a_stream", "bandwidth", fleet->bandwidth, fleet->count},
                 {"fill_rate_below_a_stream", "fill rate", fleet->fill_rate, fleet->edges}};
    double stream = 0;
    for (vod_video video = 0; (fleet->limited || fleet->timed) && video < catalog->count; video++)
        stream = fmax(stream, vod_catalog_bytes_per_second(catalog, video));
    for (size_t i = 0; i < VOD_COUNT(kinds); i++) {
        const vod_cache cache = slowest(kinds[i].rates, kinds[i].caches);
        const double rate = kinds[i].rates[cache];
        if (rate < stream * VOD_WHOLE &&
            !vod_notes_printf(notes, kinds[i].note, rate / stream, error,
                              "warning: the %s of cache %s, %.3g Mbit/s, is less than one stream "
                              "of %.3g Mbit/s; check its unit",
                              kinds[i].noun, vod_fleet_name(fleet, topology, cache), rate * 8e-6,
                              stream * 8e-6))
            return false;
    }
    return true;
}

static bool scale_edges(vod_system *system, double catalog_bytes, uint32_t videos,
                        vod_error *error) {
    vod_fleet *fleet = &system->fleet;
    const char *text = vod_params_text(system->options, "mean-capacity");
    vod_amount mean;
    if (!text || !vod_parse_amount(text, &mean))
        return true;
    double bytes = 0;
    for (vod_cache cache = 0; cache < fleet->edges; cache++)
        bytes += fleet->capacity_bytes[cache];
    if (!system->table.names || bytes == 0)
        return vod_misuse(error, "--mean-capacity scales the capacities of a --cache-table; for "
                                 "equal caches, give --capacity");
    const double wanted = vod_amount_bytes(mean, catalog_bytes, videos) * fleet->edges;
    for (vod_cache cache = 0; cache < fleet->edges; cache++)
        fleet->capacity_bytes[cache] = fleet->capacity_bytes[cache] * wanted / bytes;
    return true;
}

bool vod_system_lists_capacities(const vod_system *system) {
    for (uint32_t i = 0; system->edge_names && i < vod_names_count(system->edge_names); i++)
        if (!system->table
                 .rows[find_name(system->table.names, vod_names_text(system->edge_names, i))]
                 .has_capacity)
            return false;
    return system->edge_names != NULL;
}

bool vod_system_equip(vod_system *system, const vod_topology *topology, const vod_catalog *catalog,
                      vod_notes *notes, vod_error *error) {
    vod_fleet *fleet = &system->fleet;
    const bool hashed = vod_params_integer(system->options, "parents") > 0;
    if (system->table.names && !check_table(system, topology, notes, error))
        return false;
    vod_names *parents = system->table.names && !hashed ? list_names(&system->table, true, error)
                                                        : number_parents(system, topology, error);
    if (!parents || !vod_fleet_open(fleet, vod_topology_caches(topology), parents, error))
        return false;
    fleet->hashed_parents = hashed;
    const double catalog_bytes = vod_catalog_bytes(catalog);
    for (vod_cache cache = 0; cache < fleet->count; cache++)
        equip_cache(system, topology, catalog_bytes, catalog->count, cache);
    vod_fleet_summarise(fleet);
    return scale_edges(system, catalog_bytes, catalog->count, error) &&
           warn_of_rates(fleet, topology, catalog, notes, error);
}

vod_view vod_system_view(const vod_system *system, const vod_catalog *catalog,
                         const vod_topology *topology, uint64_t seed) {
    const vod_fleet *fleet = &system->fleet;
    vod_view view = {.catalog = catalog,
                     .topology = topology,
                     .capacity_bytes = fleet->capacity_bytes[0],
                     .pooled = vod_params_is(system->options, "storage", "total"),
                     .seed = seed,
                     .stripes = (uint32_t)vod_params_integer(system->options, "stripes"),
                     .uncoded = vod_params_is(system->options, "coding", "none")};
    double bytes = 0;
    for (vod_cache cache = 0; cache < fleet->edges; cache++) {
        bytes += fleet->capacity_bytes[cache];
        if (fleet->capacity_bytes[cache] != view.capacity_bytes)
            view.cache_capacity_bytes = fleet->capacity_bytes;
        if (isfinite(fleet->bandwidth[cache]))
            view.cache_bandwidth = fleet->bandwidth;
    }
    if (view.cache_capacity_bytes)
        view.capacity_bytes = bytes / fleet->edges;
    return view;
}
