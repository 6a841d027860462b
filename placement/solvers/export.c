#include "placement/solvers/export.h"

#include <math.h>

static void add_pair(vod_buffer *text, const vod_program *program, uint32_t pair) {
    vod_buffer_printf(text, "w%u_%u", program->pairs[pair].cache, program->pairs[pair].video);
}

static void add_id(vod_buffer *text, const char *kind, uint32_t number, const char *id) {
    vod_buffer_printf(text, "\\ %s %u is ", kind, number);
    vod_buffer_json(text, id);
    vod_buffer_add(text, "\n");
}

static void add_legend(vod_buffer *text, const vod_program *program) {
    const vod_view *view = program->view;
    vod_buffer_add(text, "\\ Fractional placement, written by vodemu.\n"
                         "\\ wC_V is the fraction of video V in cache C.\n"
                         "\\ sN is the share served to the peers with one video and set of links.\n"
                         "\\ The objective is in streams of the mean bitrate.\n"
                         "\\ Storage is in videos of the mean size.\n");
    for (vod_cache cache = 0; cache < vod_topology_caches(view->topology); cache++)
        add_id(text, "cache", cache, vod_topology_cache_name(view->topology, cache));
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        const vod_video video = program->pairs[pair].video;
        if (pair == 0 || video != program->pairs[pair - 1].video)
            add_id(text, "video", video, vod_catalog_name(view->catalog, video));
    }
}

static void add_rows(vod_buffer *text, const vod_program *program) {
    const size_t *first_link = program->demand->first_link;
    vod_buffer_add(text, "Maximize\n served:\n");
    for (uint32_t row = 0; row < program->rows; row++)
        vod_buffer_printf(text, "  + %.15g s%u\n", program->gains[row], row);
    if (program->rows == 0) /* the format has no empty sections */
        vod_buffer_add(text, "  0 s0\nSubject To\n reach0: s0 <= 0\n");
    else
        vod_buffer_add(text, "Subject To\n");
    for (uint32_t row = 0; row < program->rows; row++) {
        vod_buffer_printf(text, " reach%u: s%u", row, row);
        for (size_t link = first_link[row]; link < first_link[row + 1]; link++) {
            vod_buffer_add(text, (link - first_link[row]) % 8 == 7 ? "\n  - " : " - ");
            add_pair(text, program, program->link_pairs[link]);
        }
        vod_buffer_add(text, " <= 0\n");
    }
}

static void add_pools(vod_buffer *text, const vod_program *program, double video_bytes) {
    const uint32_t *first = program->first_in_pool, *order = program->by_pool;
    for (uint32_t pool = 0; pool < program->pools; pool++) {
        if (first[pool] == first[pool + 1])
            continue;
        vod_buffer_printf(text, " storage%u:\n", pool);
        for (uint32_t i = first[pool]; i < first[pool + 1]; i++) {
            vod_buffer_printf(text, "  + %.15g ",
                              vod_program_bytes(program, order[i]) / video_bytes);
            add_pair(text, program, order[i]);
            vod_buffer_add(text, "\n");
        }
        vod_buffer_printf(text, "  <= %.15g\n", program->capacities[pool] / video_bytes);
    }
}

static void add_bandwidth(vod_buffer *text, const vod_program *program, const vod_router *router) {
    const vod_demand *demand = program->demand;
    vod_buffer_add(text, "\\ rN_C is the share that cache C streams to the peers of sN.\n");
    for (uint32_t row = 0; row < program->rows; row++) {
        const size_t first = demand->first_link[row], end = demand->first_link[row + 1];
        vod_buffer_printf(text, " rates%u: s%u\n", row, row);
        for (size_t link = first; link < end; link++)
            vod_buffer_printf(text, "  - r%u_%u\n", row, demand->links[link]);
        vod_buffer_add(text, "  <= 0\n");
        for (size_t link = first; link < end; link++) {
            const vod_cache cache = demand->links[link];
            vod_buffer_printf(text, " held%u_%u: r%u_%u - ", row, cache, row, cache);
            add_pair(text, program, program->link_pairs[link]);
            vod_buffer_add(text, " <= 0\n");
        }
    }
    for (vod_cache cache = 0; cache < router->caches; cache++) {
        const uint32_t *first = router->first_in_cache + cache;
        if (first[0] == first[1] || isinf(router->limits[cache]))
            continue;
        vod_buffer_printf(text, " bandwidth%u:\n", cache);
        for (uint32_t i = first[0]; i < first[1]; i++) {
            const uint32_t row = router->row_of[router->by_cache[i]];
            vod_buffer_printf(text, "  + %.15g r%u_%u\n", program->gains[row], row, cache);
        }
        vod_buffer_printf(text, "  <= %.15g\n", router->limits[cache]);
    }
}

static void add_bounds(vod_buffer *text, const vod_program *program) {
    vod_buffer_add(text, "Bounds\n");
    for (uint32_t row = 0; row < VOD_MAX(program->rows, 1); row++)
        vod_buffer_printf(text, " 0 <= s%u <= 1\n", row);
    for (uint32_t pair = 0; pair < program->pair_count; pair++) {
        vod_buffer_add(text, " 0 <= ");
        add_pair(text, program, pair);
        vod_buffer_add(text, " <= 1\n");
    }
    vod_buffer_add(text, "End\n");
}

bool vod_lp_export(const vod_view *view, const vod_demand *demand, vod_buffer *text,
                   vod_error *error) {
    const vod_catalog *catalog = view->catalog;
    vod_view empty = *view;
    empty.stored = NULL;
    const vod_lp_options options = {0};
    vod_program program;
    vod_router router = {0};
    const bool ok =
        vod_program_open(&program, &empty, demand, NULL, &options, error) &&
        (!view->cache_bandwidth || vod_router_open(&router, &program.arena, view, demand, error));
    if (ok) {
        add_legend(text, &program);
        add_rows(text, &program);
        add_pools(text, &program, vod_catalog_bytes(catalog) / catalog->count);
        if (view->cache_bandwidth)
            add_bandwidth(text, &program, &router);
        add_bounds(text, &program);
    }
    vod_arena_free(&program.arena);
    return ok && vod_buffer_check(text, error);
}
