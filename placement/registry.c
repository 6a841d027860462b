#include "placement/registry.h"

#include "model/memory.h"

/* One line a policy; its file defines `const vod_policy_type vod_policy_NAME`. */
#define POLICIES(POLICY)                                                                           \
    POLICY(none)                                                                                   \
    POLICY(static)                                                                                 \
    POLICY(fixed_whole)                                                                            \
    POLICY(fixed_fractional)                                                                       \
    POLICY(adaptive_whole)                                                                         \
    POLICY(adaptive_fractional)                                                                    \
    POLICY(hybrid)                                                                                 \
    POLICY(fill_aware)                                                                             \
    POLICY(hindsight)                                                                              \
    POLICY(lru)                                                                                    \
    POLICY(fifo)                                                                                   \
    POLICY(lfu)                                                                                    \
    POLICY(sieve)                                                                                  \
    POLICY(s3fifo)                                                                                 \
    POLICY(belady)

#define DECLARE(name) extern const vod_policy_type vod_policy_##name __attribute__((weak));
#define ADDRESS(name) &vod_policy_##name,

POLICIES(DECLARE)

const vod_policy_type *vod_policy_at(size_t index) {
    static const vod_policy_type *const types[] = {POLICIES(ADDRESS)};
    for (size_t i = 0; i < VOD_COUNT(types); i++)
        if (types[i] && index-- == 0)
            return types[i];
    return NULL;
}
