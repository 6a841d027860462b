/* Turns an engine's state into a vod_result. */
#include "emulator/delivery.h"

#include "model/support/memory.h"

#include <math.h>
#include <string.h>

typedef struct {
    uint64_t requests;
    vod_video video;
} popularity;

static int compare_popularity(const void *left, const void *right) {
    const popularity *a = left, *b = right;
    if (a->requests != b->requests)
        return a->requests > b->requests ? -1 : 1;
    return (a->video > b->video) - (a->video < b->video);
}

enum { FEW = 1024 };

/* Videos from the most requested down, ties in catalogue order. A long tail is requested few
 * times, so it is ordered by counting and only the head needs a sort. */
static vod_video *order_videos(const vod_engine *engine, vod_error *error) {
    const uint32_t videos = engine->catalog->count;
    const uint64_t *requests = engine->video_requests;
    uint32_t next[FEW + 1] = {0};
    for (vod_video video = 0; video < videos; video++)
        next[VOD_MIN(requests[video], FEW)]++;
    const uint32_t head_count = next[FEW];
    for (uint32_t count = FEW + 1, position = 0; count-- > 0;) {
        const uint32_t size = next[count];
        next[count] = position;
        position += size;
    }
    vod_video *order = vod_alloc(videos, sizeof *order, error);
    popularity *head = vod_alloc(head_count, sizeof *head, error);
    if (order && head) {
        for (vod_video video = 0; video < videos; video++)
            order[next[VOD_MIN(requests[video], FEW)]++] = video;
        for (uint32_t i = 0; i < head_count; i++)
            head[i] = (popularity){requests[order[i]], order[i]};
        qsort(head, head_count, sizeof *head, compare_popularity);
        for (uint32_t i = 0; i < head_count; i++)
            order[i] = head[i].video;
    } else {
        free(order);
        order = NULL;
    }
    free(head);
    return order;
}

static bool export_videos(const vod_engine *engine, const double *copies, vod_result *result,
                          vod_error *error) {
    const vod_catalog *catalog = engine->catalog;
    size_t stored = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        stored += copies[video] > 0;
    result->videos = vod_alloc(stored, sizeof *result->videos, error);
    vod_video *order = result->videos ? order_videos(engine, error) : NULL;
    bool ok = order != NULL;
    for (uint32_t i = 0; ok && result->video_count < stored; i++) {
        const vod_video video = order[i];
        if (!(copies[video] > 0))
            continue;
        char *name = vod_strdup(vod_catalog_name(catalog, video), error);
        result->videos[result->video_count++] =
            (vod_video_result){name, i + 1, engine->video_requests[video], copies[video]};
        ok = name != NULL;
    }
    free(order);
    return ok;
}

static bool export_contents(const vod_engine *engine, const vod_bookings *bookings,
                            vod_result *result, vod_error *error) {
    const uint32_t caches = vod_topology_caches(engine->topology);
    double *copies = vod_alloc(engine->catalog->count, sizeof *copies, error);
    double *bytes = vod_alloc(caches, sizeof *bytes, error);
    result->caches = vod_alloc(caches, sizeof *result->caches, error);
    bool ok = copies && bytes && result->caches;
    if (ok)
        engine->delivery->contents(engine, copies, bytes);
    for (vod_cache cache = 0; ok && cache < caches; cache++) {
        char *name = vod_strdup(vod_topology_cache_name(engine->topology, cache), error);
        result->caches[result->cache_count++] =
            (vod_cache_result){name, fmax(0, bookings->served_seconds[cache]),
                               engine->cache_fill_seconds[cache], bytes[cache]};
        ok = name != NULL;
    }
    ok = ok && export_videos(engine, copies, result, error);
    free(copies);
    free(bytes);
    return ok;
}

static void export_bytes(const vod_engine *engine, const vod_bookings *bookings,
                         vod_summary *summary) {
    if (engine->catalog->alike) {
        const double rate = vod_catalog_bytes_per_second(engine->catalog, 0);
        summary->demand_bytes = summary->demand_seconds * rate;
        summary->server_bytes = summary->server_seconds * rate;
        summary->fill_bytes = summary->fill_seconds * rate;
    } else {
        summary->demand_bytes = fmax(0, bookings->demand_bytes);
        summary->server_bytes = fmax(0, bookings->server_bytes);
        summary->fill_bytes = engine->fill_bytes;
    }
}

bool vod_engine_result(const vod_engine *engine, bool contents, vod_result *result,
                       vod_error *error) {
    const vod_instance *instance = engine->instance;
    const uint32_t caches = vod_topology_caches(engine->topology);
    *result = (vod_result){.policy = vod_strdup(instance->spec->text, error),
                           .seed = instance->view.seed,
                           .sees_future = instance->needs.future,
                           .summary = {.requests = engine->requests, .hits = engine->hits}};
    vod_bookings bookings = engine->bookings;
    bookings.served_seconds = vod_alloc(caches, sizeof(double), error);
    bool ok = result->policy && bookings.served_seconds &&
              vod_ledger_export(&engine->ledger, result, error) &&
              vod_notes_merge(&result->notes, &instance->notes, error);
    if (ok) {
        memcpy(bookings.served_seconds, engine->bookings.served_seconds, caches * sizeof(double));
        engine->delivery->take_back(engine, &bookings);
        export_bytes(engine, &bookings, &result->summary);
        ok = !contents || export_contents(engine, &bookings, result, error);
    }
    free(bookings.served_seconds);
    return ok;
}
