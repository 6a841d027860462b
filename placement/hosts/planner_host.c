#include "placement/hosts/planner_host.h"

#include "model/support/arena.h"
#include "model/support/units.h"
#include "placement/capacity.h"
#include "placement/limits/limits.h"
#include "placement/limits/rounding.h"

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
    bool fulfilled; /* the standing target is stored in full, or will be */
    bool from_caches;
    vod_stripes *stripes;
    double *cache_bytes;
    vod_step *steps;
    size_t step_count, step_room;
    uint32_t *first_step; /* by video, and one more */
    vod_step *under_way;  /* by cache, during a re-plan: the raise that it was taking in */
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
    {"fill-rate", VOD_PARAM_BITRATE, NULL,
     "at which each cache takes in a planner's fill (default: it takes no time)", .min = 1},
    {"fill-from", VOD_PARAM_CHOICE, NULL,
     "with caches, fill comes from the other caches when they hold a whole copy between them",
     .choices = "server|caches"},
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
    VOD_ARENA_NEW(&planner->arena, planner->under_way, caches, error);
    VOD_ARENA_NEW(&planner->arena, planner->first_step, (size_t)videos + 1, error);
    planner->from_caches = options && vod_params_is(options, "fill-from", "caches");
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
    if (ok && view.uncoded)
        ok = (planner->stripes = vod_stripes_create(&planner->instance.view, error)) != NULL;
    if (ok && view.cache_capacity_bytes && !view.pooled &&
        !(spec->type->handles & VOD_HANDLES_UNEQUAL_CACHES))
        ok = vod_notes_printf(
            &planner->instance.notes, "smallest_capacity_bytes",
            planner->instance.view.capacity_bytes, error,
            "warning: it knows one capacity for all caches, so it is told the smallest, %s",
            vod_format_bytes(planner->instance.view.capacity_bytes).text);
    planner->observes = planner->instance.needs.watched;
    if (ok && vod_limits_open(&planner->limits, &planner->instance, options, error))
        return planner;
    vod_planner_free(planner);
    return NULL;
}

void vod_planner_free(vod_planner_host *planner) {
    if (!planner)
        return;
    vod_stripes_free(planner->stripes);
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
static bool fit_outages(vod_planner_host *planner, vod_placement *placement, bool *shrunk,
                        vod_error *error) {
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
    *shrunk = scale < 1;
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
    return fit_outages(planner, planner->next, &(bool){false}, error) &&
           vod_check_capacity(view, planner->next, error) &&
           vod_round_to_stripes(view, planner->next, false, error);
}

static bool others_hold_a_copy(const vod_planner_host *planner, const vod_step *raise,
                               double copies) {
    return copies - raise->from >= VOD_WHOLE &&
           (!planner->stripes ||
            vod_stripes_complete(planner->stripes, raise->video, raise->cache));
}

static bool list_video(vod_planner_host *planner, const vod_placement *next, vod_video video,
                       vod_fill *fill, vod_error *error) {
    const vod_view *view = &planner->instance.view;
    if (vod_placement_same(planner->stored, next, video))
        return true;
    vod_change_cursor cursor = {vod_placement_holders(planner->stored, video),
                                vod_placement_holders(next, video)};
    const double copies = planner->from_caches ? vod_placement_copies(planner->stored, video) : 0;
    double raised = 0;
    for (vod_change change; vod_change_next(&cursor, &change);) {
        if (change.to == change.from)
            continue;
        if (!VOD_ARENA_RESERVE(&planner->arena, planner->steps, planner->step_room,
                               planner->step_count + 1, error))
            return false;
        vod_step *step = &planner->steps[planner->step_count++];
        *step = (vod_step){video, change.cache, change.from, change.to, 0, view->now, view->now};
        if (step->to < step->from)
            continue;
        const vod_step *before = &planner->under_way[step->cache];
        step->sent = before->video == video ? fmin(before->sent, step->to - step->from) : 0;
        step->internal = others_hold_a_copy(planner, step, copies);
        raised += step->to - step->from;
    }
    fill->bytes += raised * view->catalog->size_bytes[video];
    return true;
}

/* From what is stored to `next`. */
static bool list_steps(vod_planner_host *planner, const vod_placement *next, vod_fill *fill,
                       vod_error *error) {
    *fill = (vod_fill){0};
    planner->step_count = 0;
    vod_video held = 0, wanted = 0; /* the next videos that may be */
    for (vod_video video = 0; video < planner->instance.view.catalog->count; video++) {
        if (video == VOD_MIN(held, wanted)) {
            if (!list_video(planner, next, video, fill, error))
                return false;
            held = wanted = video + 1;
            vod_placement_seek(planner->stored, &held);
            vod_placement_seek(next, &wanted);
        }
        if (planner->step_count >= VOD_NONE)
            return vod_fail(error, "a re-plan may change at most 4.29 billion fractions");
        planner->first_step[video + 1] = (uint32_t)planner->step_count;
    }
    *fill = (vod_fill){fill->bytes, planner->steps, planner->step_count};
    return true;
}

/* A raise that the new plan wants too goes on from where it is. */
static void note_raises_under_way(vod_planner_host *planner) {
    const vod_view *view = &planner->instance.view;
    memset(planner->under_way, 0, vod_topology_caches(view->topology) * sizeof *planner->under_way);
    for (size_t i = 0; i < planner->step_count; i++) {
        vod_step step = planner->steps[i];
        if (step.start > view->now || step.end <= view->now)
            continue;
        step.sent += (step.to - step.from - step.sent) * (double)(view->now - step.start) /
                     (double)(step.end - step.start);
        planner->under_way[step.cache] = step;
    }
}

/* Drops go first, so that raises see which stripes are really held. */
static bool make_all(vod_planner_host *planner, vod_error *error) {
    vod_placement *previous = planner->stored;
    planner->instance.view.stored = planner->stored = planner->next;
    planner->next = previous;
    for (int raises = 0; planner->stripes && raises <= 1; raises++)
        for (size_t i = 0; i < planner->step_count; i++) {
            const vod_step *step = &planner->steps[i];
            if ((step->to > step->from) == raises &&
                !vod_stripes_update(planner->stripes, step->cache, step->video, error))
                return false;
        }
    return true;
}

bool vod_planner_make(vod_planner_host *planner, const vod_step *step, vod_error *error) {
    return vod_placement_set(planner->stored, step->cache, step->video, step->to, error) &&
           (!planner->stripes ||
            vod_stripes_update(planner->stripes, step->cache, step->video, error));
}

static bool change_storage(vod_planner_host *planner, vod_fill *fill, vod_error *error) {
    const vod_view *view = &planner->instance.view;
    vod_limits *limits = &planner->limits;
    bool cut = false;
    note_raises_under_way(planner);
    if (!choose_next(planner, error) || !list_steps(planner, planner->next, fill, error) ||
        !vod_limits_apply(limits, view, fill->bytes, planner->next, &cut, error) ||
        (cut && !(vod_round_to_stripes(view, planner->next, true, error) &&
                  list_steps(planner, planner->next, fill, error))) ||
        !vod_limits_report(limits, view, cut, fill->bytes, error) ||
        !(planner->instance.services.fill_rate
              ? vod_limits_schedule(limits, view, planner->next, planner->steps, &cut, error)
              : make_all(planner, error)))
        return false;
    planner->fulfilled = planner->standing && !cut && all_caches_up(view);
    return true;
}

bool vod_planner_replan(vod_planner_host *planner, vod_time now, const vod_viewing *live,
                        size_t live_count, vod_fill *fill, vod_error *error) {
    vod_view *view = &planner->instance.view;
    view->now = now;
    view->live = live;
    view->live_count = live_count;
    planner->overdue = vod_window_first_open(planner->limits.window, now) > now;
    const bool ok = planner->overdue
                        ? list_steps(planner, planner->stored, fill, error) &&
                              vod_limits_report(&planner->limits, view, false, 0, error)
                        : change_storage(planner, fill, error);
    view->live = NULL;
    view->live_count = 0;
    return ok || vod_instance_blame(&planner->instance, error);
}

vod_fill vod_planner_steps(const vod_planner_host *planner, vod_video video) {
    const uint32_t first = planner->first_step[video],
                   count = planner->first_step[video + 1] - first;
    return (vod_fill){.steps = count ? planner->steps + first : NULL, .count = count};
}

bool vod_planner_set_cache_up(vod_planner_host *planner, vod_cache cache, bool up, vod_time now,
                              bool *shrunk, vod_error *error) {
    const vod_view *view = &planner->instance.view;
    planner->instance.cache_up[cache] = up;
    planner->fulfilled = false;
    *shrunk = false;
    if (up)
        return true;
    for (size_t i = 0; i < planner->step_count; i++) {
        vod_step *step = &planner->steps[i];
        if (step->end > now && (view->pooled || step->cache == cache))
            step->start = step->end = VOD_NEVER;
    }
    if (!fit_outages(planner, planner->stored, shrunk, error) ||
        (*shrunk && !vod_round_to_stripes(view, planner->stored, true, error)))
        return false;
    const vod_cache end = *shrunk ? vod_topology_caches(view->topology) : cache + 1;
    for (vod_video video = 0; planner->stripes && video < view->catalog->count; video++)
        for (vod_cache at = *shrunk ? 0 : cache; at < end; at++)
            if (!vod_stripes_update(planner->stripes, at, video, error))
                return false;
    return true;
}

const vod_stripes *vod_planner_stripes(const vod_planner_host *planner) {
    return planner->stripes;
}
