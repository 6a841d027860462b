/* What the hosts of planners and of reactive policies share: one instance and its view. */
#ifndef VODEMU_PLACEMENT_HOSTS_INSTANCE_H
#define VODEMU_PLACEMENT_HOSTS_INSTANCE_H

#include "placement/policy.h"
#include "placement/services.h"

/* A policy as the user named it. */
typedef struct {
    char *text; /* as typed */
    const vod_policy_type *type;
    vod_params *params; /* the type's own, and those of its host that have other names */
    char *plugin_path;  /* NULL for a built-in policy */
    void *plugin;
    vod_policy_type plugin_type;
} vod_policy_spec;

/* Whether the user gave the host this parameter, and not the policy its own of the same name. */
bool vod_spec_gives_host(const vod_policy_spec *spec, const char *name);

/* Holds pointers into itself, so it stays where it was opened. */
typedef struct {
    const vod_policy_spec *spec;
    vod_view view;
    vod_services services;
    vod_needs needs;
    vod_notes notes;
    bool *cache_up;
    void *self;
    bool created;
} vod_instance;

/* `system` gives the view's fixed members; the host supplies `cache_up` and `notes`. Close the
 * host even when this fails. */
bool vod_instance_open(vod_instance *instance, const vod_policy_spec *spec, const vod_view *system,
                       vod_error *error);
void vod_instance_close(vod_instance *instance);

/* Names the policy in an error that came from it, and is false. */
bool vod_instance_blame(const vod_instance *instance, vod_error *error);

#endif
