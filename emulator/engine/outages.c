#include "emulator/engine/outages.h"

#include "model/support/memory.h"
#include "model/support/units.h"

#include <string.h>

/* Takes `text` apart. */
static bool parse_outage(char *text, const vod_fleet *fleet, const vod_topology *topology,
                         vod_time end, vod_outages *outages, vod_error *error) {
    char *start_text = strrchr(text, '@');
    if (start_text)
        *start_text++ = '\0';
    char *length_text = start_text ? strchr(start_text, '+') : NULL;
    if (length_text)
        *length_text++ = '\0';
    vod_time start = 0, length = 0;
    if (!start_text || !vod_parse_duration(start_text, &start) ||
        (length_text && (!vod_parse_duration(length_text, &length) || length == 0)))
        return vod_misuse(error, "write it as CACHE@START+LENGTH, such as 0@6h+30m");
    const vod_cache cache = vod_fleet_find(fleet, topology, text);
    if (cache == VOD_NONE)
        return vod_misuse(error, "there is no cache '%s'; the first is '%s' and the last is '%s'",
                          text, vod_fleet_name(fleet, topology, 0),
                          vod_fleet_name(fleet, topology, fleet->count - 1));
    if (start >= end)
        return vod_misuse(error, "it starts when the run, of %s, is over; raise --duration",
                          vod_format_span(end).text);
    outages->events[outages->count++] = (vod_cache_event){start, cache, false};
    if (length_text && start + length < end)
        outages->events[outages->count++] = (vod_cache_event){start + length, cache, true};
    return true;
}

static int compare_events(const void *left, const void *right) {
    const vod_cache_event *a = left, *b = right;
    if (a->time != b->time)
        return a->time < b->time ? -1 : 1;
    return a->cache != b->cache ? (a->cache < b->cache ? -1 : 1) : a->up - b->up;
}

static bool merge_overlaps(vod_outages *outages, uint32_t caches, vod_error *error) {
    size_t *depth = vod_alloc(caches, sizeof *depth, error);
    if (!depth)
        return false;
    qsort(outages->events, outages->count, sizeof *outages->events, compare_events);
    size_t kept = 0;
    for (size_t i = 0; i < outages->count; i++) {
        const vod_cache_event event = outages->events[i];
        if (event.up ? --depth[event.cache] == 0 : depth[event.cache]++ == 0)
            outages->events[kept++] = event;
    }
    outages->count = kept;
    free(depth);
    return true;
}

bool vod_outages_parse(const vod_params *options, const vod_fleet *fleet,
                       const vod_topology *topology, vod_time end, vod_outages *outages,
                       vod_error *error) {
    const size_t count = vod_params_given(options, "outage");
    outages->events = vod_alloc(2 * count, sizeof *outages->events, error);
    bool ok = outages->events != NULL;
    for (size_t i = 0; ok && i < count; i++) {
        const char *text = vod_params_item(options, "outage", i);
        char *copy = vod_strdup(text, error);
        ok = copy && (parse_outage(copy, fleet, topology, end, outages, error) ||
                      vod_fail_in(error, "--outage %s: ", text));
        free(copy);
    }
    return ok && merge_overlaps(outages, fleet->count, error);
}
