/* Whole copies in random caches. A video's share α(m) of the caches minimises the paper's bound on
 * the miss probability, Σ p(m) (1 − α(m))^L, within the capacity. */
#include "model/support/memory.h"
#include "placement/planners/fixed/scatter.h"
#include "placement/planners/fixed/uniform.h"

#include <gsl/gsl_errno.h>
#include <gsl/gsl_roots.h>
#include <math.h>

enum { SLOPE_STEPS = 512, MOST_ITERATIONS = 1000 };
/* Of the capacity: the search for c needs one end at which a cache is not full. */
#define NEARLY_ALL (1 - 1e-9)

/* The KKT conditions: α(m) = share_at(c · scale(m)), with one c for all videos. */
typedef struct {
    struct term {
        double scale, size_bytes;
        double least; /* the share of the caches that its streams need */
        vod_video video;
    } * terms;
    size_t count;
    double bytes; /* of one cache */
    /* Only when link counts d differ: E[d (1 − α)^(d − 1)] / E[d], at even steps of α. */
    const double *slopes;
} conditions;

static inline double share_at(const conditions *kkt, double x) {
    if (!kkt->slopes || x >= 1)
        return x < 1 ? 1 - x : 0;
    if (x <= kkt->slopes[SLOPE_STEPS])
        return 1;
    size_t low = 0;
    for (size_t step = SLOPE_STEPS / 2; step > 0; step /= 2)
        low += kkt->slopes[low + step] >= x ? step : 0;
    const double within = (kkt->slopes[low] - x) / (kkt->slopes[low] - kkt->slopes[low + 1]);
    return ((double)low + within) / SLOPE_STEPS;
}

static double share_of(const conditions *kkt, const struct term *term, double c) {
    const double share = share_at(kkt, c * term->scale);
    return VOD_MAX(share, term->least);
}

/* A video that is too much for one cache's bandwidth gets enough caches to carry it, as far as
 * these shares together leave some room. */
static void spread_for_bandwidth(const conditions *kkt, const vod_fixed *fixed,
                                 const vod_space *space) {
    const vod_view *view = space->view;
    double bandwidth = 0, bytes = 0;
    for (vod_cache cache = 0; cache < space->caches; cache++)
        bandwidth += view->cache_up[cache] ? view->cache_bandwidth[cache] / space->up : 0;
    for (struct term *at = kkt->terms; at < kkt->terms + kkt->count; at++) {
        const double caches =
            fixed->popularity[at->video] * fixed->streams_scale * at->size_bytes / bandwidth;
        at->least = caches > 1 ? fmin(1, ceil(caches) / space->up) : 0;
        bytes += at->least * at->size_bytes;
    }
    for (struct term *at = kkt->terms;
         bytes > kkt->bytes * NEARLY_ALL && at < kkt->terms + kkt->count; at++)
        at->least *= kkt->bytes * NEARLY_ALL / bytes;
}

static void tabulate_slopes(const vod_fixed *fixed, double *slopes) {
    for (size_t step = 0; step <= SLOPE_STEPS; step++) {
        slopes[step] = 0;
        for (const vod_degree *at = fixed->degrees; at < fixed->degrees + fixed->degree_count; at++)
            slopes[step] +=
                at->share * at->links * pow(1 - (double)step / SLOPE_STEPS, at->links - 1);
    }
    for (size_t step = SLOPE_STEPS + 1; step-- > 0;)
        slopes[step] /= slopes[0];
}

/* The share of the capacity by which log c overfills a cache. */
static double excess(double log_c, void *self) {
    const conditions *kkt = self;
    const double c = exp(log_c);
    double bytes = 0;
    for (size_t i = 0; i < kkt->count; i++)
        bytes += share_of(kkt, &kkt->terms[i], c) * kkt->terms[i].size_bytes;
    return bytes / kkt->bytes - 1;
}

/* Brent's method, which falls back on the paper's bisection. c is 0 when everything fits. */
static bool find_multiplier(conditions *kkt, double largest_scale, double *c, vod_error *error) {
    const double lowest = log(1e-15 / largest_scale);
    *c = 0;
    if (excess(lowest, kkt) <= 1e-12)
        return true;
    gsl_root_fsolver *solver = gsl_root_fsolver_alloc(gsl_root_fsolver_brent);
    if (!solver)
        return vod_no_memory(error);
    gsl_function function = {excess, kkt};
    int status = gsl_root_fsolver_set(solver, &function, lowest, 0);
    for (int i = 0; status == GSL_SUCCESS && i < MOST_ITERATIONS &&
                    gsl_root_fsolver_x_upper(solver) - gsl_root_fsolver_x_lower(solver) > 1e-12;
         i++)
        status = gsl_root_fsolver_iterate(solver);
    *c = exp(gsl_root_fsolver_root(solver));
    gsl_root_fsolver_free(solver);
    return status == GSL_SUCCESS ||
           vod_fail(error, "no share of the caches was found: %s", gsl_strerror(status));
}

static bool solve(const vod_fixed *fixed, const vod_space *space, double bytes,
                  double largest_bytes, double *shares, vod_error *error) {
    const vod_catalog *catalog = space->view->catalog;
    conditions kkt = {.terms = vod_alloc(catalog->count, sizeof *kkt.terms, error), .bytes = bytes};
    if (!kkt.terms)
        return false;
    double slopes[SLOPE_STEPS + 1], exponent = 1, top = 0, largest_scale = 1, c = 0;
    if (fixed->degree_count > 1) {
        tabulate_slopes(fixed, slopes);
        kkt.slopes = slopes;
    } else {
        exponent = 1.0 / (fixed->degrees[0].links - 1);
    }
    for (vod_video video = 0; video < catalog->count; video++)
        if (fixed->popularity[video] > 0 && catalog->size_bytes[video] <= largest_bytes) {
            kkt.terms[kkt.count++] = (struct term){0, catalog->size_bytes[video], 0, video};
            top = VOD_MAX(top, fixed->popularity[video]);
        }
    for (struct term *at = kkt.terms; at < kkt.terms + kkt.count; at++) {
        const double ratio = VOD_MIN(1e250, top / fixed->popularity[at->video]);
        at->scale = exponent == 1 ? ratio : pow(ratio, exponent);
        largest_scale = VOD_MAX(largest_scale, at->scale);
    }
    if (space->view->cache_bandwidth)
        spread_for_bandwidth(&kkt, fixed, space);
    const bool ok = find_multiplier(&kkt, largest_scale, &c, error);
    for (size_t i = 0; i < kkt.count; i++)
        shares[kkt.terms[i].video] = share_of(&kkt, &kkt.terms[i], c);
    free(kkt.terms);
    return ok;
}

static double in_whole_copies(const vod_space *space, double bytes) {
    const vod_catalog *catalog = space->view->catalog;
    return catalog->alike
               ? floor((bytes + space->slack) / catalog->size_bytes[0]) * catalog->size_bytes[0]
               : bytes;
}

/* What whole copies can fill of the mean cache. With one link a peer, a cache gains nothing from
 * the room of others, so this is of the smallest. */
static double usable_bytes(const vod_space *space) {
    const vod_view *view = space->view;
    if (space->up == 0 || view->catalog->count == 0)
        return 0;
    if (view->pooled)
        return view->catalog->alike || view->cache_capacity_bytes
                   ? in_whole_copies(space, space->pool) / space->up
                   : view->capacity_bytes;
    if (!space->unequal)
        return in_whole_copies(space, view->capacity_bytes);
    if (vod_topology_max_links(view->topology) == 1)
        return in_whole_copies(space, vod_space_common(space));
    double bytes = 0;
    for (vod_cache cache = 0; cache < space->caches; cache++)
        bytes += in_whole_copies(space, space->room[cache]);
    return bytes / space->up;
}

static bool choose_shares(const vod_fixed *fixed, const vod_space *space, double *shares,
                          vod_error *error) {
    const double bytes = usable_bytes(space), largest = vod_space_largest(space) + space->slack;
    if (bytes <= 0)
        return true;
    /* With one link the bound is linear, and the most popular videos go everywhere. */
    if (vod_topology_max_links(space->view->topology) == 1)
        return vod_uniform_fractions(fixed, space, bytes, largest, shares, error);
    return solve(fixed, space, bytes, largest, shares, error);
}

static bool fill(void *self, vod_space *space, vod_error *error) {
    const vod_fixed *fixed = self;
    double *shares = vod_arena_alloc(space->scratch, fixed->catalog->count, sizeof *shares, error);
    return shares && choose_shares(fixed, space, shares, error) &&
           vod_scatter(space, shares, fixed->popularity, error) &&
           (!space->unequal || vod_space_top_up(space, fixed->popularity, 1, true, error)) &&
           vod_space_keep_leftovers(space, error);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    return vod_fixed_prepare(self, view, error) && vod_space_plan(view, target, fill, self, error);
}

const vod_policy_type vod_policy_fixed_whole = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "fixed-whole",
    .summary = "whole copies in random caches, more of them for popular videos",
    .params = vod_fixed_params,
    .create = vod_fixed_create,
    .destroy = vod_fixed_destroy,
    .planner = &(const vod_planner_calls){.observe = vod_fixed_observe, .plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
