#include "placement/plugin.h"

#include <dlfcn.h>
#include <errno.h>
#include <fcntl.h>
#include <link.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* How much of vod_policy_type each version of the interface has, from version 1. */
static const size_t TYPE_BYTES[VOD_POLICY_INTERFACE] = {offsetof(vod_policy_type, handles),
                                                        offsetof(vod_policy_type, steward)};

/* The hosts' parameters of version 1. Later ones give way to a plug-in's own of the same name. */
static const vod_param PLANNERS_RESERVED[] = {{"replan"}, {"fill-budget"}, {"fill-window"}, {0}};
static const vod_param REACTIVE_RESERVED[] = {{"admit"}, {"q"}, {0}};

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

/* `known` has the reserved rows and then the plug-in's. */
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
    const vod_param *tables[] = {type->planner ? PLANNERS_RESERVED : REACTIVE_RESERVED,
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

/* The loader maps the parts that a file's header lists, and the process dies of SIGBUS on touching
 * one that the file is too short for. It refuses other damage itself. */
static bool check_file(const char *path, vod_error *error) {
    const int file = open(path, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (file < 0)
        return vod_fail(error, "cannot read the plug-in %s: %s", path, strerror(errno));
    struct stat status;
    ElfW(Ehdr) header;
    ElfW(Phdr) part;
    bool whole = fstat(file, &status) == 0 && S_ISREG(status.st_mode);
    if (pread(file, &header, sizeof header, 0) == sizeof header &&
        memcmp(header.e_ident, ELFMAG, SELFMAG) == 0 && header.e_phentsize == sizeof part)
        for (size_t i = 0; whole && i < header.e_phnum; i++)
            whole = pread(file, &part, sizeof part, (off_t)(header.e_phoff + i * sizeof part)) ==
                        sizeof part &&
                    part.p_offset + part.p_filesz <= (size_t)status.st_size;
    close(file);
    return whole ||
           vod_fail(error, "the plug-in %s is cut short or not a file; build or copy it again",
                    path);
}

bool vod_plugin_open(const char *path, void **handle, vod_policy_type *type, vod_error *error) {
    /* Without a slash the loader would search the system's library folders. */
    if (!strchr(path, '/'))
        return vod_misuse(error, "name a plug-in by its path, as in ./%s", path);
    if (!check_file(path, error))
        return false;
    *handle = dlopen(path, RTLD_NOW | RTLD_LOCAL);
    if (!*handle)
        return vod_fail(error,
                        "cannot load the plug-in: %s; build it with "
                        "cc -shared -fPIC mine.c -o mine.so $(pkg-config --cflags --libs vodemu)",
                        dlerror());
    const uint32_t *version = dlsym(*handle, "vodemu_policy");
    if (!version)
        return vod_fail(error,
                        "%s is not a plug-in: it must define "
                        "'const vod_policy_type vodemu_policy'",
                        path);
    if (*version < 1 || *version > VOD_POLICY_INTERFACE)
        return vod_fail(error,
                        "%s was built for policy interface version %u, but this vodemu has "
                        "versions 1 to %d; rebuild it against the installed header",
                        path, *version, VOD_POLICY_INTERFACE);
    *type = (vod_policy_type){0};
    memcpy(type, version, TYPE_BYTES[*version - 1]);
    const char *missing = defect(type);
    return missing ? vod_fail(error, "%s: vodemu_policy needs %s", path, missing)
                   : check_params(path, type, error);
}

void vod_plugin_close(void *handle) {
    if (handle)
        dlclose(handle);
}
