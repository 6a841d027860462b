#include "placement/registry.h"

#include "model/support/memory.h"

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
    POLICY(arc)                                                                                    \
    POLICY(w_tinylfu)                                                                              \
    POLICY(belady)

#define DECLARE(name) extern const vod_policy_type vod_policy_##name;
#define ADDRESS(name) &vod_policy_##name,

POLICIES(DECLARE)

const vod_policy_type *vod_policy_at(size_t index) {
    static const vod_policy_type *const types[] = {POLICIES(ADDRESS)};
    return index < VOD_COUNT(types) ? types[index] : NULL;
}
