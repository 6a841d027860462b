/* Policies as users name them: "hybrid,lru:admit=lazy:q=0.1,./mine.so:param=1". */
#ifndef VODEMU_PLACEMENT_SPEC_H
#define VODEMU_PLACEMENT_SPEC_H

#include "placement/policy.h"

#define VOD_PAPER_POLICIES "fixed-whole,fixed-fractional,adaptive-whole,adaptive-fractional,hybrid"

typedef struct {
    char *text; /* as typed */
    const vod_policy_type *type;
    vod_params *params; /* the type's own, and those of its host that have other names */
    char *plugin_path;  /* NULL for a built-in policy */
    void *plugin;
    vod_policy_type plugin_type;
} vod_policy_spec;

typedef struct {
    vod_policy_spec *items;
    size_t count;
} vod_policy_list;

/* Checks every name and parameter. Free the list even when this fails. */
bool vod_policy_list_parse(const char *text, vod_policy_list *list, vod_error *error);
void vod_policy_list_free(vod_policy_list *list);

#endif
