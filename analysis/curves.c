#include "analysis/curves.h"

#include "analysis/closed_forms.h"
#include "model/support/arena.h"
#include "model/system/catalog_build.h"
#include "model/system/topology_build.h"
#include "placement/planners/adaptive/hull.h"
#include "placement/planners/adaptive/peeling.h"

#include <math.h>

enum { EVERY_COPY_UP_TO = 100, SELECTED_STEPS = 25 };

typedef struct {
    vod_curves *curves;
    vod_catalog *catalog;
    vod_topology *topology;
    vod_demand demand;
    vod_demand_entry *entries;
    double *peeled;             /* of one graph, by copies */
    vod_corner *corners;        /* the mean of that, then room for the hull */
    double *whole, *fractional; /* by point, then by graph */
} sampling;

static int by_copies(const void *left, const void *right) {
    const vod_curve_point *a = left, *b = right;
    return (a->copies > b->copies) - (a->copies < b->copies);
}

static bool choose_points(vod_curves *curves, const double *copies, size_t count,
                          vod_error *error) {
    const double caches = curves->settings.caches, corner = caches / curves->settings.links;
    vod_curve_point *points =
        vod_alloc(VOD_MAX(count, EVERY_COPY_UP_TO + 2), sizeof *points, error);
    if (!points)
        return false;
    for (size_t i = 0; i < count; i++)
        points[i].copies = copies[i];
    if (count == 0) {
        points[count++].copies = corner;
        for (uint32_t whole = 0; caches <= EVERY_COPY_UP_TO && whole <= caches; whole++)
            points[count++].copies = whole;
        for (int step = 0; caches > EVERY_COPY_UP_TO && step <= SELECTED_STEPS; step++) {
            points[count++].copies = round(corner * step / SELECTED_STEPS);
            points[count++].copies = round(corner + (caches - corner) * step / SELECTED_STEPS);
        }
    }
    qsort(points, count, sizeof *points, by_copies);
    curves->points = points;
    for (size_t i = 0; i < count; i++)
        if (curves->count == 0 || points[i].copies != points[curves->count - 1].copies)
            points[curves->count++] = points[i];
    return true;
}

static void fill_closed_forms(const vod_curve_settings *settings, vod_curve_point *point) {
    const uint32_t peers = settings->peers, caches = settings->caches, links = settings->links;
    point->miss_probability = vod_miss_probability(caches, links, point->copies);
    point->miss_bound = vod_miss_bound(caches, links, point->copies);
    point->fixed_whole = peers * (1 - point->miss_probability);
    point->fixed_whole_bound = peers * (1 - point->miss_bound);
    point->fixed_fractional = peers * fmin(1, point->copies * links / caches);
    point->adaptive_whole_bound = vod_cover_bound(peers, caches, links, point->copies);
}

static bool sample_point(sampling *work, size_t index, uint32_t graph, vod_error *error) {
    vod_curves *curves = work->curves;
    const vod_curve_settings *settings = &curves->settings;
    const vod_curve_point *point = &curves->points[index];
    const uint32_t below = (uint32_t)point->copies, above = (uint32_t)ceil(point->copies);
    const double whole =
        work->peeled[below] + (point->copies - below) * (work->peeled[above] - work->peeled[below]);
    /* Both simpler placements are fractional ones too. */
    double fractional = fmax(whole, point->fixed_fractional);
    if (fractional < settings->peers) {
        const vod_view view = {.catalog = work->catalog,
                               .topology = work->topology,
                               .capacity_bytes = point->copies / settings->caches,
                               .pooled = true};
        vod_lp_result result;
        if (!vod_lp_solve(&view, &work->demand, &settings->solver, NULL, &result, error))
            return false;
        fractional = result.served = fmax(fractional, result.served);
        curves->widest_gap = fmax(curves->widest_gap, vod_lp_gap(result));
    }
    work->whole[index * settings->graphs + graph] = whole;
    work->fractional[index * settings->graphs + graph] = fractional;
    return true;
}

/* Links follow from a peer's key, so new keys make a new graph. */
static bool sample_graph(sampling *work, uint32_t graph, vod_error *error) {
    const vod_curve_settings *settings = &work->curves->settings;
    for (uint32_t peer = 0; peer < settings->peers; peer++)
        work->entries[peer] = (vod_demand_entry){(vod_peer)graph << 32 | peer, 0, 1};
    bool ok = vod_demand_merge(&work->demand, NULL, work->entries, settings->peers, 1,
                               work->topology, NULL, error) &&
              vod_peel_video(&work->demand, 0, settings->caches, work->peeled, error);
    for (uint32_t copies = 0; ok && copies <= settings->caches; copies++)
        work->corners[copies].served += work->peeled[copies];
    for (size_t i = 0; ok && i < work->curves->count; i++)
        ok = sample_point(work, i, graph, error);
    return ok;
}

static void conclude(const sampling *work) {
    vod_curves *curves = work->curves;
    const vod_curve_settings *settings = &curves->settings;
    const vod_polyline whole = {work->corners, (size_t)settings->caches + 1};
    for (uint32_t copies = 0; copies <= settings->caches; copies++) {
        work->corners[copies].copies = copies;
        work->corners[copies].served /= settings->graphs;
    }
    const vod_corner ends[] = {{0}, {(double)settings->caches / settings->links, settings->peers}};
    const vod_polyline fractional = {ends, VOD_COUNT(ends)};
    const vod_polyline hull = vod_hull(whole, fractional, work->corners + whole.count);
    curves->delta = vod_hull_gap(hull, whole, fractional, &curves->delta_copies);
    for (size_t i = 0; i < curves->count; i++) {
        vod_curve_point *point = &curves->points[i];
        const size_t graphs = settings->graphs;
        point->adaptive_whole = vod_estimate_mean(work->whole + i * graphs, graphs);
        point->adaptive_fractional = vod_estimate_mean(work->fractional + i * graphs, graphs);
        point->hull = vod_polyline_at(hull, point->copies);
    }
}

bool vod_curves_compute(vod_curves *curves, const vod_curve_settings *settings,
                        const double *copies, size_t count, vod_error *error) {
    *curves = (vod_curves){.settings = *settings};
    sampling work = {.curves = curves};
    work.topology =
        vod_topology_random(settings->caches, settings->links, 1, settings->seed, error);
    work.catalog = vod_catalog_create(1, NULL, VOD_SECOND, 1, error);
    bool ok = work.topology && work.catalog && choose_points(curves, copies, count, error);
    vod_arena arena = {0};
    if (ok) {
        VOD_ARENA_NEW(&arena, work.entries, settings->peers, error);
        VOD_ARENA_NEW(&arena, work.peeled, (size_t)settings->caches + 1, error);
        VOD_ARENA_NEW(&arena, work.corners, 2 * (size_t)settings->caches + 4, error);
        VOD_ARENA_NEW(&arena, work.whole, curves->count * settings->graphs, error);
        VOD_ARENA_NEW(&arena, work.fractional, curves->count * settings->graphs, error);
    }
    ok = ok && !arena.failed;
    for (size_t i = 0; ok && i < curves->count; i++)
        fill_closed_forms(settings, &curves->points[i]);
    for (uint32_t graph = 0; ok && graph < settings->graphs; graph++)
        ok = sample_graph(&work, graph, error);
    if (ok)
        conclude(&work);
    vod_topology_free(work.topology);
    vod_catalog_free(work.catalog);
    vod_demand_free(&work.demand);
    vod_arena_free(&arena);
    return ok;
}

void vod_curves_free(vod_curves *curves) {
    free(curves->points);
    *curves = (vod_curves){0};
}
