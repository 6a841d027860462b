/* A user's planner, in C that is also C++. It holds the video "a", and adds up in its notes what it
 * finds in the arrays of requests, viewings and watched stretches. */
#include <vodemu/placement/policy.h>

#include <string.h>

static bool add(const vod_view *view, const char *name, double amount, vod_error *error) {
    const vod_note *before = vod_notes_find(view->notes, name);
    return vod_notes_put(view->notes, name, amount + (before ? before->value : 0), "", error);
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)view, (void)params, (void)self, (void)error;
    needs->live = needs->watched = needs->future = true;
    return true;
}

static bool observe(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error) {
    (void)self;
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = add(view, "watched", vod_seconds(watched[i].until - watched[i].from), error) &&
             add(view, "watched_peers", watched[i].first ? (double)watched[i].peer : 0, error);
    return ok;
}

static bool read_future(const vod_view *view, vod_error *error) {
    vod_future future;
    if (!vod_view_future(view, &future, error))
        return false;
    vod_request requests[3];
    bool ok = true;
    for (size_t count = 1; ok && count > 0;) {
        ok = future.requests->read(future.requests, requests, 3, &count, error);
        for (size_t i = 0; ok && i < count; i++)
            ok = add(view, "future_ends", vod_seconds(requests[i].start + requests[i].watch),
                     error) &&
                 add(view, "future_peers", (double)requests[i].peer, error);
    }
    future.requests->close(future.requests);
    return ok;
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    (void)self;
    bool ok = view->now > 0 || read_future(view, error);
    for (size_t i = 0; ok && i < view->live_count; i++)
        ok = add(view, "live_peers", (double)view->live[i].peer, error);
    for (vod_video video = 0; ok && video < view->catalog->count; video++)
        if (strcmp(vod_catalog_name(view->catalog, video), "a") == 0)
            ok = vod_placement_set(target, 0, video, 1, error);
    return ok;
}

static const vod_planner_calls calls = {observe, plan};
const vod_policy_type vodemu_policy = {
    VOD_POLICY_INTERFACE, "witness", "notes what it is shown", NULL, create, NULL, &calls, NULL};
