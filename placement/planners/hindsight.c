/* A yardstick: the unchanging placement with the least total load, given the whole run's requests.
 */
#include "model/support/memory.h"
#include "placement/solvers/lp.h"

enum { FEWEST_ENTRIES = 1 << 18 };

typedef struct {
    const vod_view *view;
    vod_future future;
    vod_demand demand, spare;
    vod_demand_entry *entries; /* not in `demand` yet */
    size_t count, room;
} gathering;

static bool merge(gathering *all, vod_error *error) {
    vod_demand merged = all->spare;
    all->spare = all->demand;
    const bool ok = vod_demand_merge(&merged, &all->spare, all->entries, all->count,
                                     all->view->catalog->count, all->view->topology, NULL, error);
    all->demand = merged;
    all->count = 0;
    return ok;
}

/* The mean demand between the warm-up and the end. */
static bool gather(void *context, const vod_request *request, vod_time measured, vod_error *error) {
    gathering *all = context;
    if (!VOD_RESERVE(all->entries, all->room, all->count + 1, error))
        return false;
    const double span = (double)(all->future.end - all->future.warmup);
    if (measured > 0)
        all->entries[all->count++] =
            (vod_demand_entry){request->peer, request->video, (double)measured / span};
    /* A merge reads every row, so as many entries gather first. */
    return all->count < FEWEST_ENTRIES + all->demand.rows || merge(all, error);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    vod_lp_options options = *(const vod_lp_options *)self;
    gathering all = {view};
    bool ok = vod_future_visit(view, &all.future, gather, &all, error) && merge(&all, error);
    vod_demand_free(&all.spare);
    free(all.entries);
    /* The fill comes at time zero, so a warm-up leaves it out of the total. */
    if (ok && all.future.warmup == 0)
        options.cost = 1 / (vod_mean_bytes_per_second(view->catalog) * vod_seconds(all.future.end));
    /* The plan stands for the whole run, whichever caches are down as it is made. */
    vod_view system = *view;
    system.stored = NULL;
    system.cache_up = NULL;
    vod_lp_result result;
    ok = ok && vod_lp_solve(&system, &all.demand, &options, target, &result, error) &&
         vod_lp_note(&(vod_lp_record){0}, &options, result, view->notes, error);
    vod_demand_free(&all.demand);
    return ok;
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    if (view->replan == 0)
        return vod_misuse(error, "it looks over a whole run; the best placement for one instant "
                                 "is adaptive-fractional");
    needs->future = true;
    *self = vod_alloc(1, sizeof(vod_lp_options), error);
    if (*self && vod_lp_read_params(params, *self, error))
        return true;
    free(*self);
    return false;
}

const vod_policy_type vod_policy_hindsight = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "hindsight",
    .summary = "the best unchanging placement for the whole run; sees the future",
    .params = (const vod_param[]){VOD_LP_PARAMS, {0}},
    .create = create,
    .destroy = free,
    .planner = &(const vod_planner_calls){.plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
