#include "emulator/engine/contents.h"

#include "model/support/arena.h"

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
static vod_video *order_videos(const uint64_t *requests, uint32_t videos, vod_arena *arena,
                               vod_error *error) {
    uint32_t next[FEW + 1] = {0};
    for (vod_video video = 0; video < videos; video++)
        next[VOD_MIN(requests[video], FEW)]++;
    const uint32_t head_count = next[FEW];
    for (uint32_t count = FEW + 1, position = 0; count-- > 0;) {
        const uint32_t size = next[count];
        next[count] = position;
        position += size;
    }
    vod_video *order = vod_arena_alloc(arena, videos, sizeof *order, error);
    popularity *head = vod_arena_alloc(arena, head_count, sizeof *head, error);
    if (!order || !head)
        return NULL;
    for (vod_video video = 0; video < videos; video++)
        order[next[VOD_MIN(requests[video], FEW)]++] = video;
    for (uint32_t i = 0; i < head_count; i++)
        head[i] = (popularity){requests[order[i]], order[i]};
    qsort(head, head_count, sizeof *head, compare_popularity);
    for (uint32_t i = 0; i < head_count; i++)
        order[i] = head[i].video;
    return order;
}

static bool export_videos(const vod_catalog *catalog, const uint64_t *requests,
                          const vod_video *order, const double *copies, vod_result *result,
                          vod_error *error) {
    size_t stored = 0;
    for (vod_video video = 0; video < catalog->count; video++)
        stored += copies[video] > 0;
    result->videos = vod_alloc(stored, sizeof *result->videos, error);
    bool ok = result->videos != NULL;
    for (uint32_t i = 0; ok && result->video_count < stored; i++) {
        const vod_video video = order[i];
        if (!(copies[video] > 0))
            continue;
        char *name = vod_strdup(vod_catalog_name(catalog, video), error);
        result->videos[result->video_count++] =
            (vod_video_result){name, i + 1, requests[video], copies[video]};
        ok = name != NULL;
    }
    return ok;
}

static bool export_stretches(const vod_inventory *inventory, const vod_video *order,
                             vod_result *result, vod_error *error) {
    vod_figures *figures = vod_figures_attach(result, error);
    if (figures)
        figures->stretches = vod_alloc((size_t)VOD_POPULAR_VIDEOS * VOD_MOST_STRETCHES,
                                       sizeof *figures->stretches, error);
    bool ok = figures && figures->stretches;
    for (uint32_t i = 0; ok && i < inventory->pieces->videos->count && inventory->rank[order[i]];
         i++)
        ok = vod_inventory_stretches(inventory, order[i], figures, error);
    return ok;
}

bool vod_contents_export(const vod_holdings *holdings, const uint64_t *requests, vod_result *result,
                         vod_error *error) {
    const vod_pieces *pieces = holdings->pieces;
    const uint32_t videos = pieces->videos->count;
    vod_arena arena = {0};
    vod_inventory inventory = {pieces};
    VOD_ARENA_NEW(&arena, inventory.bytes, result->cache_count, error);
    VOD_ARENA_NEW(&arena, inventory.copies, videos, error);
    VOD_ARENA_NEW(&arena, inventory.rank, videos, error);
    const vod_video *order = order_videos(requests, videos, &arena, error);
    bool ok = !arena.failed;
    for (uint8_t i = 0; ok && i < VOD_MIN(videos, VOD_POPULAR_VIDEOS) && requests[order[i]]; i++)
        inventory.rank[order[i]] = i + 1;
    if (ok && holdings->calls.contents)
        holdings->calls.contents(holdings, &inventory);
    const vod_routing *routing = holdings->routing;
    if (ok && routing->parents)
        vod_inventory_add(&inventory, vod_parents_host(routing->parents), routing->fleet->edges,
                          routing->delivery.ledger.now);
    for (vod_cache cache = 0; ok && cache < result->cache_count; cache++) {
        result->caches[cache].cache =
            vod_strdup(vod_fleet_name(routing->fleet, routing->topology, cache), error);
        result->caches[cache].stored_bytes = inventory.bytes[cache];
        ok = result->caches[cache].cache != NULL;
    }
    ok = ok && export_videos(pieces->videos, requests, order, inventory.copies, result, error) &&
         (pieces->kind != VOD_SEGMENTS || export_stretches(&inventory, order, result, error));
    vod_arena_free(&arena);
    return ok;
}
