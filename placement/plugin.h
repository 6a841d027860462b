/* Loads a policy from a shared object. */
#ifndef VODEMU_PLACEMENT_PLUGIN_H
#define VODEMU_PLACEMENT_PLUGIN_H

#include "placement/policy.h"

/* Writes the plug-in's type as today's interface has it, valid until `handle` is closed. Close it
 * even when this fails. */
bool vod_plugin_open(const char *path, void **handle, vod_policy_type *type, vod_error *error);
void vod_plugin_close(void *handle);

#endif
