/* A plug-in that makes the mistake named by its `fault` parameter. The mistakes that stop it from
 * loading are chosen by defining these macros. */
#include <vodemu/placement/policy.h>

#include <math.h>

#ifndef INTERFACE
#define INTERFACE VOD_POLICY_INTERFACE
#endif
#ifndef CALLS
#define CALLS .planner = &planner // NOLINT(bugprone-macro-parentheses): an initialiser
#endif
#ifndef PARAMETER
#define PARAMETER "size", VOD_PARAM_NUMBER, "1", "not used"
#endif

static bool create(const vod_view *view, const vod_params *params, vod_needs *needs, void **self,
                   vod_error *error) {
    (void)view;
    needs->live = !vod_params_is(params, "fault", "ignore-once");
    needs->future = vod_params_is(params, "fault", "none");
    *self = vod_params_copy(params, error);
    return *self != NULL;
}

static void destroy(void *self) {
    vod_params_free(self);
}

static bool plan(void *self, const vod_view *view, vod_placement *target, vod_error *error) {
    if (vod_params_is(self, "fault", "overfill"))
        return vod_placement_set(target, 1, 0, 1, error) &&
               vod_placement_set(target, 1, 1, 0.5, error);
    if (vod_params_is(self, "fault", "nan"))
        return vod_placement_set(target, 0, 0, NAN, error);
    if (vod_params_is(self, "fault", "cache"))
        return vod_placement_set(target, 99, 0, 1, error);
    if (vod_params_is(self, "fault", "ignore") || vod_params_is(self, "fault", "ignore-once")) {
        vod_error unread;
        vod_placement_set_everywhere(target, 0, 1.5, &unread);
        return vod_placement_set(target, 0, 1, 1, error);
    }
    if (vod_params_is(self, "fault", "mute"))
        return false;
    vod_future future;
    if (!vod_view_future(view, &future, error))
        return false;
    future.requests->close(future.requests);
    return true;
}

static bool insert(void *self, const vod_view *view, const vod_access *access, vod_copy *copy,
                   vod_error *error) {
    (void)view, (void)access, (void)copy, (void)error;
    return !vod_params_is(self, "fault", "mute");
}

static vod_copy *victim(void *self, const vod_view *view, const vod_access *access) {
    (void)view, (void)access;
    static vod_copy invented;
    return vod_params_is(self, "fault", "invent") ? &invented : NULL;
}

static void remove_copy(void *self, const vod_view *view, vod_copy *copy) {
    (void)self, (void)view, (void)copy;
}

const vod_planner_calls planner = {.plan = plan};
const vod_reactive_calls reactive = {
    .copy_bytes = sizeof(vod_copy), .insert = insert, .victim = victim, .remove = remove_copy};

const vod_policy_type vodemu_policy = {
    .interface = INTERFACE,
    .name = "faulty",
    .params = (const vod_param[]){{"fault", VOD_PARAM_TEXT, "none", "the mistake to make"},
                                  {PARAMETER},
                                  {0}},
    .create = create,
    .destroy = destroy,
    CALLS};
