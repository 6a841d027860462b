/* The built-in policies. */
#ifndef VODEMU_PLACEMENT_REGISTRY_H
#define VODEMU_PLACEMENT_REGISTRY_H

#include "placement/policy.h"

/* In order, then NULL. */
const vod_policy_type *vod_policy_at(size_t index);

#endif
