#include "placement/hosts/planner_host.h"

#include "model/support/arena.h"
#include "placement/capacity.h"
#include "placement/limits/changes.h"
#include "placement/limits/limits.h"

#include <math.h>
#include <string.h>

struct vod_planner_host {
    vod_instance instance;
    vod_arena arena;
    vod_placement *stored;
    vod_placement *next;
    vod_placement *standing; /* the one target of a planner that watches no demand */
    vod_limits limits;
    bool observes; /* the policy itself asked for watched demand */
    bool planned;
    bool overdue;   /* a re-plan waits for the fill window */
    bool fulfilled; /* the standing target is stored in full */
    double *cache_seconds, *cache_bytes;
    bool *changed; /* by video */
};

const vod_param vod_planner_params[] = {
    {"replan", VOD_PARAM_DURATION, NULL, "time between re-plans, in place of --replan",
     .min = 1e-9},
    {"fill-budget", VOD_PARAM_AMOUNT, NULL, "most fill in one re-plan, in place of --fill-budget"},
    {"fill-window", VOD_PARAM_TEXT, NULL, "daily hours for fill, in place of --fill-window",
     .choices = "HH:MM-HH:MM"},
    {0}};

const vod_param vod_planner_options[] = {
    {"fill-budget", VOD_PARAM_AMOUNT, NULL,
     "most that a planner fills in one re-plan, over all caches: videos of mean size (100), a "
     "share of the catalogue (2%) or bytes (2TB)"},
    {"fill-window", VOD_PARAM_TEXT, NULL,
     "daily hours outside which planners fill nothing, such as 02:00-06:00",
     .choices = "HH:MM-HH:MM"},
    {0}};

bool vod_planner_starts_early(const vod_planner_host *planner) {
    return planner->standing != NULL;
}

vod_planner_host *vod_planner_create(const vod_policy_spec *spec, const vod_view *system,
                                     const vod_params *options, vod_error *error) {
    vod_planner_host *planner = vod_alloc(1, sizeof *planner, error);
    if (!planner)
        return NULL;
    const uint32_t caches = vod_topology_caches(system->topology);
    const uint32_t videos = system->catalog->count;
    planner->stored = vod_placement_create(caches, videos, error);
    planner->next = vod_placement_create(caches, videos, error);
    VOD_ARENA_NEW(&planner->arena, planner->cache_bytes, caches, error);
    VOD_ARENA_NEW(&planner->arena, planner->cache_seconds, caches, error);
    VOD_ARENA_NEW(&planner->arena, planner->changed, videos, error);
    vod_view view = *system;
    view.stored = planner->stored;
    if (view.replan > 0 && vod_params_given(spec->params, "replan"))
        view.replan = vod_params_time(spec->params, "replan");
    bool ok = planner->stored && planner->next && !planner->arena.failed &&
              vod_instance_open(&planner->instance, spec, &view, error);
    if (ok && !planner->instance.needs.live && !planner->instance.needs.watched) {
        planner->standing = vod_placement_create(caches, videos, error);
        ok = planner->standing != NULL;
    }
    planner->observes = planner->instance.needs.watched;
    if (ok && vod_limits_open(&planner->limits, &planner->instance, options, error))
        return planner;
    vod_planner_free(planner);
    return NULL;
}

void vod_planner_free(vod_planner_host *planner) {
    if (!planner)
        return;
    vod_limits_close(&planner->limits);
    vod_instance_close(&planner->instance);
    vod_placement_free(planner->stored);
    vod_placement_free(planner->next);
    vod_placement_free(planner->standing);
    vod_arena_free(&planner->arena);
    free(planner);
}

const vod_instance *vod_planner_instance(const vod_planner_host *planner) {
    return &planner->instance;
}

vod_time vod_planner_next(const vod_planner_host *planner, vod_time now) {
    const vod_time period = planner->instance.view.replan;
    if (planner->fulfilled || period == 0)
        return VOD_NEVER;
    const vod_time due = planner->overdue ? now + 1 : (now / period + 1) * period;
    return vod_window_first_open(planner->limits.window, due);
}

bool vod_planner_observe(vod_planner_host *planner, const vod_watched *watched, size_t count,
                         vod_error *error) {
    vod_instance *instance = &planner->instance;
    const vod_planner_calls *calls = instance->spec->type->planner;
    vod_demand_tracker *tracker = planner->limits.tracker;
    if (tracker && !vod_demand_tracker_observe(tracker, &instance->view, watched, count, error))
        return false;
    return !planner->observes || !calls->observe ||
           calls->observe(instance->self, &instance->view, watched, count, error) ||
           vod_instance_blame(instance, error);
}

static bool all_caches_up(const vod_view *view) {
    return !memchr(view->cache_up, false, vod_topology_caches(view->topology));
}

/* Empties the caches that are down, and scales what is left to fit a pool that has shrunk. */
static bool fit_outages(vod_planner_host *planner, vod_placement *placement, vod_error *error) {
    const vod_view *view = &planner->instance.view;
    if (all_caches_up(view))
        return true;
    const uint32_t caches = vod_topology_caches(view->topology);
    double bytes = 0;
    vod_stored_bytes(view, placement, planner->cache_bytes);
    for (vod_cache cache = 0; cache < caches; cache++)
        bytes += view->cache_up[cache] ? planner->cache_bytes[cache] : 0;
    const double limit = view->pooled ? vod_view_pool_bytes(view, 0) : INFINITY;
    const double scale = bytes > limit * (1 + 1e-9) ? limit / bytes : 1;
    for (vod_video video = 0; video < view->catalog->count; video++)
        for (uint32_t i = vod_placement_holders(placement, video).count; i-- > 0;) {
            const vod_share share = vod_holders_at(vod_placement_holders(placement, video), i);
            const double fraction = view->cache_up[share.cache] ? share.fraction * scale : 0;
            if (fraction != share.fraction &&
                !vod_placement_set(placement, share.cache, video, fraction, error))
                return false;
        }
    return true;
}

static bool ask(vod_planner_host *planner, vod_placement *target, vod_error *error) {
    vod_instance *instance = &planner->instance;
    vod_placement_clear(target);
    planner->planned = true;
    return instance->spec->type->planner->plan(instance->self, &instance->view, target, error);
}

/* A standing target outlasts any outage, so it is made as if all caches were up. */
static bool ask_once(vod_planner_host *planner, vod_error *error) {
    vod_view *view = &planner->instance.view;
    const uint32_t caches = vod_topology_caches(view->topology);
    bool *all_up = vod_alloc(caches, sizeof *all_up, error);
    if (!all_up)
        return false;
    memset(all_up, true, caches * sizeof *all_up);
    view->cache_up = all_up;
    const bool ok = ask(planner, planner->standing, error);
    view->cache_up = planner->instance.cache_up;
    free(all_up);
    return ok;
}

/* Leaves in `next` what the caches would hold if fill were unlimited. */
static bool choose_next(vod_planner_host *planner, vod_error *error) {
    const vod_view *view = &planner->instance.view;
    if (!planner->standing) {
        if (!ask(planner, planner->next, error))
            return false;
    } else if ((!planner->planned && !ask_once(planner, error)) ||
               !vod_placement_assign(planner->next, planner->standing, error))
        return false;
    return fit_outages(planner, planner->next, error) &&
           vod_check_capacity(view, planner->next, error);
}

/* Of a move from what is stored to `next`. Also works out `changed`. */
static vod_fill count_fill(vod_planner_host *planner, const vod_placement *next) {
    const vod_catalog *catalog = planner->instance.view.catalog;
    const uint32_t caches = vod_topology_caches(planner->instance.view.topology);
    double bytes = 0;
    memset(planner->cache_seconds, 0, caches * sizeof(double));
    memset(planner->cache_bytes, 0, caches * sizeof(double));
    for (vod_video video = 0; video < catalog->count; video++) {
        vod_change_cursor cursor = {vod_placement_holders(planner->stored, video),
                                    vod_placement_holders(next, video)};
        planner->changed[video] = false;
        if (cursor.after.everywhere > 0 && cursor.after.everywhere == cursor.before.everywhere)
            continue;
        double copies = 0;
        for (vod_change change; vod_change_next(&cursor, &change);) {
            const double raise = VOD_MAX(0, change.to - change.from);
            planner->cache_seconds[change.cache] += raise * vod_seconds(catalog->length[video]);
            planner->cache_bytes[change.cache] += raise * catalog->size_bytes[video];
            planner->changed[video] |= change.to != change.from;
            copies += raise;
        }
        bytes += copies * catalog->size_bytes[video];
    }
    return (vod_fill){bytes, planner->cache_seconds, planner->cache_bytes};
}

static bool change_storage(vod_planner_host *planner, vod_fill *fill, vod_error *error) {
    vod_view *view = &planner->instance.view;
    if (!choose_next(planner, error))
        return false;
    *fill = count_fill(planner, planner->next);
    bool cut = false;
    if (!vod_limits_apply(&planner->limits, view, fill->bytes, planner->next, &cut, error))
        return false;
    if (cut)
        *fill = count_fill(planner, planner->next);
    planner->fulfilled = planner->standing && !cut && all_caches_up(view);
    vod_placement *previous = planner->stored;
    view->stored = planner->stored = planner->next;
    planner->next = previous;
    return vod_limits_report(&planner->limits, view, cut, fill->bytes, error);
}

bool vod_planner_replan(vod_planner_host *planner, vod_time now, const vod_viewing *live,
                        size_t live_count, vod_fill *fill, vod_error *error) {
    vod_view *view = &planner->instance.view;
    view->now = now;
    view->live = live;
    view->live_count = live_count;
    planner->overdue = vod_window_first_open(planner->limits.window, now) > now;
    if (planner->overdue)
        *fill = count_fill(planner, planner->stored);
    const bool ok = planner->overdue ? vod_limits_report(&planner->limits, view, false, 0, error)
                                     : change_storage(planner, fill, error);
    view->live = NULL;
    view->live_count = 0;
    return ok || vod_instance_blame(&planner->instance, error);
}

bool vod_planner_set_cache_up(vod_planner_host *planner, vod_cache cache, bool up,
                              vod_error *error) {
    planner->instance.cache_up[cache] = up;
    planner->fulfilled = false;
    memset(planner->changed, !up, planner->instance.view.catalog->count * sizeof(bool));
    return fit_outages(planner, planner->stored, error);
}

bool vod_planner_changed(const vod_planner_host *planner, vod_video video) {
    return planner->changed[video];
}
