/* A yardstick: the unchanging placement with the least total load, given the whole run's requests.
 */
#include "model/support/memory.h"
#include "placement/solvers/lp.h"

enum { BATCH = 512, FEWEST_ENTRIES = 1 << 18 };

typedef struct {
    vod_demand demand, spare;
    vod_demand_entry *entries; /* not in `demand` yet */
    size_t count, room;
} gathering;

static bool merge(gathering *all, const vod_view *view, vod_error *error) {
    vod_demand merged = all->spare;
    all->spare = all->demand;
    const bool ok = vod_demand_merge(&merged, &all->spare, all->entries, all->count,
                                     view->catalog->count, view->topology, NULL, error);
    all->demand = merged;
    all->count = 0;
    return ok;
}

/* The mean demand between the warm-up and the end. */
static bool gather(gathering *all, const vod_view *view, const vod_future *future,
                   vod_error *error) {
    const double span = (double)(future->end - future->warmup);
    vod_request requests[BATCH];
    for (size_t count = 1; count > 0;) {
        if (vod_view_cancelled(view))
            return vod_interrupted(error);
        if (!future->requests->read(future->requests, requests, BATCH, &count, error) ||
            !VOD_RESERVE(all->entries, all->room, all->count + BATCH, error))
            return false;
        for (const vod_request *at = requests; at < requests + count; at++) {
            const vod_time watch =
                VOD_MIN(at->start + at->watch, future->end) - VOD_MAX(at->start, future->warmup);
            if (watch > 0)
                all->entries[all->count++] =
                    (vod_demand_entry){at->peer, at->video, (double)watch / span};
        }
        /* A merge reads every row, so as many entries gather first. */
        if (all->count >= FEWEST_ENTRIES + all->demand.rows && !merge(all, view, error))
            return false;
    }
    return merge(all, view, error);
}

static bool leave_notes(const vod_view *view, vod_lp_result result, vod_error *error) {
    return vod_notes_put(view->notes, "gap", vod_lp_gap(result), "", error) &&
           (result.proven ||
            vod_notes_printf(view->notes, "iteration_limit", 1, error,
                             "warning: the solver reached its limit of %u iterations and proved a "
                             "gap of only %.3g%%; raise iterations= or gap=",
                             result.iterations, 100 * vod_lp_gap(result)));
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    vod_lp_options options = *(const vod_lp_options *)self;
    vod_future future = {0};
    if (!vod_view_future(view, &future, error))
        return false;
    gathering all = {0};
    bool ok = gather(&all, view, &future, error);
    future.requests->close(future.requests);
    vod_demand_free(&all.spare);
    free(all.entries);
    /* The fill comes at time zero, so a warm-up leaves it out of the total. */
    if (future.warmup == 0)
        options.cost = 1 / (vod_mean_bytes_per_second(view->catalog) * vod_seconds(future.end));
    /* The plan stands for the whole run, whichever caches are down as it is made. */
    vod_view system = *view;
    system.stored = NULL;
    system.cache_up = NULL;
    vod_lp_result result;
    ok = ok && vod_lp_solve(&system, &all.demand, &options, target, &result, error) &&
         leave_notes(view, result, error);
    vod_demand_free(&all.demand);
    return ok;
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    if (view->replan == 0)
        return vod_misuse(error, "it looks over a whole run; the best placement for one instant "
                                 "is adaptive-fractional");
    vod_lp_options options = {.iterations = (uint32_t)vod_params_integer(params, "iterations")};
    if (!vod_lp_parse_gap(vod_params_text(params, "gap"), &options.gap, error) ||
        !(*self = vod_alloc(1, sizeof options, error)))
        return false;
    *(vod_lp_options *)*self = options;
    needs->future = true;
    return true;
}

const vod_policy_type vod_policy_hindsight = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "hindsight",
    .summary = "the best unchanging placement for the whole run; sees the future",
    .params =
        (const vod_param[]){
            {"gap", VOD_PARAM_TEXT, "0.1%", "stop once proven this close to the greatest saving",
             .choices = "SHARE"},
            {"iterations", VOD_PARAM_INTEGER, "20000", "most iterations", .min = 1, .max = 1e9},
            {0}},
    .create = create,
    .destroy = free,
    .planner = &(const vod_planner_calls){.plan = plan},
};
