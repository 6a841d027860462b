/* A planner plug-in: every cache holds the same coded fraction of the videos most watched lately.
 *
 *     cc -shared -fPIC popular.c -o popular.so $(pkg-config --cflags --libs vodemu)
 *     vodemu run --policy ./popular.so:memory=0.99 */
#include <vodemu/placement/policy.h>

#include <stdlib.h>

typedef struct {
    double plays;
    vod_video video;
} score;

typedef struct {
    double memory;
    double plays[]; /* by video: recent time watched, in lengths of that video */
} state;

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    state *planner = *self = calloc(1, sizeof *planner + view->catalog->count * sizeof(double));
    if (!planner)
        return vod_no_memory(error);
    planner->memory = vod_params_number(params, "memory");
    needs->watched = true;
    return true;
}

static bool observe(void *self, const vod_view *view, const vod_watched *watched, size_t count,
                    vod_error *error) {
    (void)error;
    for (const vod_watched *at = watched; at < watched + count; at++)
        ((state *)self)->plays[at->video] +=
            (double)(at->until - at->from) / (double)view->catalog->length[at->video];
    return true;
}

static int most_played_first(const void *left, const void *right) {
    const score *a = left, *b = right;
    if (a->plays != b->plays)
        return a->plays > b->plays ? -1 : 1;
    return (a->video > b->video) - (a->video < b->video);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    state *planner = self;
    const uint32_t videos = view->catalog->count;
    score *ranking = calloc(videos, sizeof *ranking);
    if (!ranking)
        return vod_no_memory(error);
    for (vod_video video = 0; video < videos; video++) {
        ranking[video] = (score){planner->plays[video], video};
        planner->plays[video] *= planner->memory;
    }
    qsort(ranking, videos, sizeof *ranking, most_played_first);

    /* With this much in each of its caches, a peer has the whole video. */
    const double fraction = 1.0 / vod_topology_min_links(view->topology);
    double room_bytes = view->capacity_bytes;
    bool ok = true;
    for (uint32_t i = 0; ok && i < videos && ranking[i].plays > 0; i++) {
        room_bytes -= fraction * view->catalog->size_bytes[ranking[i].video];
        if (room_bytes >= 0)
            ok = vod_placement_set_everywhere(target, ranking[i].video, fraction, error);
    }
    free(ranking);
    return ok;
}

const vod_policy_type vodemu_policy = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "popular",
    .summary = "spreads the videos most watched lately over all caches",
    .params = (const vod_param[]){{.name = "memory",
                                   .type = VOD_PARAM_NUMBER,
                                   .fallback = "0.9",
                                   .help = "weight that past demand keeps at each re-plan",
                                   .max = 1},
                                  {0}},
    .create = create,
    .destroy = free,
    .planner = &(const vod_planner_calls){.observe = observe, .plan = plan},
};
