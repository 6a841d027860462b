#include "placement/hosts/usage.h"

/* Misses are remembered for as many pieces as are stored, and at least for this many: what a zone
 * of 256 MB holds in nginx. */
enum { FEWEST_WAITING = 1 << 21 };

typedef struct {
    vod_node node;
    vod_time last;
    uint32_t uses;
    bool stored;
} record;

bool vod_usage_open(vod_usage *usage, const vod_view *view, uint32_t least_uses, vod_time inactive,
                    vod_error *error) {
    *usage = (vod_usage){least_uses, inactive};
    vod_list_init(&usage->stored);
    vod_list_init(&usage->waiting);
    return vod_copies_open(&usage->records, vod_topology_caches(view->topology), view->catalog,
                           sizeof(record), error);
}

void vod_usage_close(vod_usage *usage) {
    vod_copies_close(&usage->records);
}

static record *find(const vod_usage *usage, const vod_copy *copy) {
    return (record *)vod_copies_find(&usage->records, copy->cache, copy->video);
}

static void take_out(vod_usage *usage, const record *at) {
    vod_list_unlink(&at->node);
    --*(at->stored ? &usage->stored_count : &usage->waiting_count);
}

static void put_last(vod_usage *usage, record *at, vod_time now) {
    at->last = now;
    vod_list_append(at->stored ? &usage->stored : &usage->waiting, &at->node);
    ++*(at->stored ? &usage->stored_count : &usage->waiting_count);
}

void vod_usage_forget(vod_usage *usage, const vod_copy *copy) {
    record *at = find(usage, copy);
    take_out(usage, at);
    vod_copies_remove(&usage->records, &at->node.copy);
}

bool vod_usage_miss(vod_usage *usage, const vod_access *access, bool *enough, vod_error *error) {
    record *at = (record *)vod_copies_find(&usage->records, access->cache, access->video);
    if (at)
        take_out(usage, at);
    else
        at = (record *)vod_copies_add(&usage->records, access->cache, access->video, 0, error);
    if (!at)
        return false;
    at->uses += at->uses < usage->least_uses;
    *enough = at->uses == usage->least_uses;
    put_last(usage, at, access->now);
    if (usage->waiting_count > VOD_MAX(FEWEST_WAITING, usage->stored_count))
        vod_usage_forget(usage, &vod_list_oldest(&usage->waiting)->copy);
    return true;
}

void vod_usage_touch(vod_usage *usage, const vod_copy *copy, vod_time now) {
    record *at = find(usage, copy);
    take_out(usage, at);
    at->stored = true;
    put_last(usage, at, now);
}

void vod_usage_forget_misses(vod_usage *usage, vod_cache cache) {
    for (vod_node *at = usage->waiting.newer, *next = NULL; at != &usage->waiting; at = next) {
        next = at->newer;
        if (at->copy.cache == cache)
            vod_usage_forget(usage, &at->copy);
    }
}

static bool is_idle(const vod_usage *usage, const record *at, vod_time now) {
    return at && now - at->last >= usage->inactive;
}

bool vod_usage_is_idle(const vod_usage *usage, const vod_copy *copy, vod_time now) {
    return is_idle(usage, find(usage, copy), now);
}

const vod_copy *vod_usage_idlest(vod_usage *usage, vod_time now) {
    const record *oldest = NULL;
    while (is_idle(usage, oldest = (record *)vod_list_oldest(&usage->waiting), now))
        vod_usage_forget(usage, &oldest->node.copy);
    oldest = (record *)vod_list_oldest(&usage->stored);
    return is_idle(usage, oldest, now) ? &oldest->node.copy : NULL;
}
