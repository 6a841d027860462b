/* A placement read from a file, and never changed. */
#include "placement/capacity.h"
#include "placement/services.h"

static const vod_param parameters[] = {
    {"file", VOD_PARAM_FILE, NULL, "the placement, as CSV: cache,video,fraction"},
    {"unknown", VOD_PARAM_CHOICE, "refuse", "what to do with videos outside the catalogue",
     .choices = "refuse|skip"},
    {0}};

static bool read_file(const vod_view *view, const vod_params *params, vod_placement *placement,
                      vod_error *error) {
    const char *path = vod_params_text(params, "file");
    size_t skipped = 0;
    if (!view->services->read_placement(view->services->context, view, path, placement,
                                        vod_params_is(params, "unknown", "skip") ? &skipped : NULL,
                                        error))
        return false;
    if (!vod_check_capacity(view, placement, error))
        return vod_fail_in(error, "%s: ", path);
    return skipped == 0 ||
           vod_notes_printf(
               view->notes, "unknown_videos_skipped", (double)skipped, error,
               "warning: %s: skipped %zu %s for videos outside the catalogue; their fill is "
               "not counted",
               path, skipped, skipped == 1 ? "row" : "rows");
}

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)needs;
    if (!vod_params_text(params, "file"))
        return vod_misuse(error, "name the placement, as in static:file=placement.csv");
    if (!view->services || !view->services->read_placement)
        return vod_misuse(error, "a placement file cannot be read in this kind of run");
    vod_placement *placement =
        vod_placement_create(vod_topology_caches(view->topology), view->catalog->count, error);
    if (placement && read_file(view, params, placement, error)) {
        *self = placement;
        return true;
    }
    vod_placement_free(placement);
    return false;
}

static void destroy(void *self) {
    vod_placement_free(self);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    (void)view;
    return vod_placement_assign(target, self, error);
}

const vod_policy_type vod_policy_static = {
    .interface = VOD_POLICY_INTERFACE,
    .name = "static",
    .summary = "holds the placement in a file",
    .params = parameters,
    .create = create,
    .destroy = destroy,
    .planner = &(const vod_planner_calls){.plan = plan},
    .handles = VOD_HANDLES_UNEQUAL_CACHES,
};
