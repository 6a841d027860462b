#include "placement/plugin.h"

#include <dlfcn.h>
#include <string.h>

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

bool vod_plugin_open(const char *path, void **handle, const vod_policy_type **type,
                     vod_error *error) {
    /* Without a slash the loader would search the system's library folders. */
    if (!strchr(path, '/'))
        return vod_misuse(error, "name a plug-in by its path, as in ./%s", path);
    *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!*handle)
        return vod_fail(error, "cannot load the plug-in: %s", dlerror());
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
    return !missing || vod_fail(error, "%s: vodemu_policy needs %s", path, missing);
}

void vod_plugin_close(void *handle) {
    if (handle)
        dlclose(handle);
}
