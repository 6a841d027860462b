/* Policies as users name them: "hybrid,lru:admit=lazy:q=0.1,./mine.so:param=1". */
#ifndef VODEMU_PLACEMENT_POLICY_LIST_H
#define VODEMU_PLACEMENT_POLICY_LIST_H

#include "placement/hosts/instance.h"

#define VOD_PAPER_POLICIES "fixed-whole,fixed-fractional,adaptive-whole,adaptive-fractional,hybrid"

typedef struct {
    vod_policy_spec *items;
    size_t count;
} vod_policy_list;

/* Checks every name and parameter. Free the list even when this fails. */
bool vod_policy_list_parse(const char *text, vod_policy_list *list, vod_error *error);
/* Adds one more, once, under its type's name and without parameters. */
bool vod_policy_list_append(vod_policy_list *list, const vod_policy_type *type, vod_error *error);
void vod_policy_list_free(vod_policy_list *list);

#endif
