#include "placement/plugin.h"

#include "placement/hosts/planner_host.h"
#include "placement/hosts/reactive_host.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

/* What is missing from the type, or NULL. */
static const char *defect(const vod_policy_type *type) {
    const vod_reactive_calls *calls = type->reactive;
    if (!type->name)
        return "a name";
    if (!type->planner == !calls)
        return "exactly one of planner and reactive";
    if (!calls)
        return type->planner->plan ? NULL : "a plan function";
    if (!calls->insert || !calls->victim || !calls->remove)
        return "insert, victim and remove functions";
    return calls->copy_bytes >= sizeof(vod_copy) ? NULL : "copy_bytes of at least sizeof(vod_copy)";
}

/* `known` has the host's rows and then the plug-in's. */
static bool check_row(vod_params *known, const vod_param *row, vod_error *error) {
    if (!*row->name || strpbrk(row->name, ":=, "))
        return vod_fail(error, "'%s' cannot be typed; use letters, digits and hyphens", row->name);
    if (vod_params_find(known, row->name) != row)
        return vod_fail(error, "%s: that name is taken, by vodemu or an earlier row; rename it",
                        row->name);
    if (!row->help)
        return vod_fail(error, "%s needs a help text", row->name);
    if (row->type == VOD_PARAM_CHOICE && !row->choices)
        return vod_fail(error, "%s needs its choices", row->name);
    return !row->fallback || vod_params_set(known, row->name, row->fallback, error);
}

/* A shadowed name or a bad default would silently give the plug-in a wrong value. */
static bool check_params(const char *path, const vod_policy_type *type, vod_error *error) {
    const vod_param *tables[] = {type->planner ? vod_planner_params : vod_reactive_params,
                                 type->params, NULL};
    vod_params *known = vod_params_create(tables, error);
    if (!known)
        return false;
    bool ok = true;
    for (const vod_param *row = type->params; ok && row && row->name; row++)
        ok = check_row(known, row, error);
    vod_params_free(known);
    if (!ok)
        error->status = VOD_FAILED;
    return ok || vod_fail_in(error, "%s declares a bad parameter: ", path);
}

bool vod_plugin_open(const char *path, void **handle, const vod_policy_type **type,
                     vod_error *error) {
    /* Without a slash the loader would search the system's library folders. */
    if (!strchr(path, '/'))
        return vod_misuse(error, "name a plug-in by its path, as in ./%s", path);
    if (access(path, R_OK) != 0)
        return vod_fail(error, "cannot read the plug-in %s: %s", path, strerror(errno));
    *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!*handle)
        return vod_fail(error,
                        "cannot load the plug-in: %s; build it with "
                        "cc -shared -fPIC mine.c -o mine.so $(pkg-config --cflags --libs vodemu)",
                        dlerror());
    *type = dlsym(*handle, "vodemu_policy");
    if (!*type)
        return vod_fail(error,
                        "%s is not a plug-in: it must define "
                        "'const vod_policy_type vodemu_policy'",
                        path);
    if ((*type)->interface != VOD_POLICY_INTERFACE)
        return vod_fail(error,
                        "%s was built for policy interface version %u, but this vodemu has "
                        "version %d; rebuild it against the installed header",
                        path, (*type)->interface, VOD_POLICY_INTERFACE);
    const char *missing = defect(*type);
    return missing ? vod_fail(error, "%s: vodemu_policy needs %s", path, missing)
                   : check_params(path, *type, error);
}

void vod_plugin_close(void *handle) {
    if (handle)
        dlclose(handle);
}
