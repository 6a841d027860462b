#include "workloads/readers/trace/rendition_split.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"

typedef struct {
    vod_renditions *renditions;
    const vod_catalog *videos;
    vod_catalog *catalog;
    bool *requested; /* by video */
    vod_spool requests;
} splitting;

static bool split_block(void *context, vod_play *requests, size_t count, vod_error *error) {
    splitting *work = context;
    for (size_t i = 0; i < count; i++) {
        work->requested[requests[i].video] = true;
        if (!vod_renditions_place(work->renditions, work->videos, work->catalog, &requests[i],
                                  error))
            return false;
    }
    return vod_spool_add(&work->requests, requests, count, error);
}

bool vod_split_into_renditions(vod_renditions *renditions, vod_catalog **catalog,
                               vod_spool *requests, vod_error *error) {
    vod_catalog *videos = *catalog;
    vod_names *names = vod_names_create(error);
    const uint32_t most = videos->count + vod_names_count(renditions->names);
    splitting work = {renditions,
                      videos,
                      names ? vod_catalog_create(most, names, 1, 1, error) : NULL,
                      vod_alloc(videos->count, sizeof(bool), error),
                      {.memory_limit = requests->memory_limit}};
    bool ok =
        work.catalog && work.requested && vod_spool_visit(requests, split_block, &work, error);
    for (vod_video video = 0; ok && video < videos->count; video++)
        ok = work.requested[video] || vod_renditions_place(renditions, videos, work.catalog,
                                                           &(vod_play){.video = video}, error);
    if (ok) {
        work.catalog->count = vod_names_count(names);
        vod_catalog_find_alike(work.catalog);
    }
    vod_catalog_free(videos);
    vod_spool_free(requests);
    free(work.requested);
    *catalog = work.catalog;
    *requests = work.requests;
    return ok;
}
