#include "workloads/readers/trace/log_replay.h"

#include "model/support/memory.h"
#include "model/system/catalog_build.h"
#include "workloads/readers/logs/extents.h"
#include "workloads/readers/logs/sessions.h"

enum { LOOK_AHEAD = 16 };

/* The first pass finds the sizes of the objects, which the second needs to cut them. */
typedef struct {
    vod_loader *loader;
    vod_log_row_visitor *visit;
    void *context;
    vod_extents extents;
    vod_spool measured;
    vod_sessions sessions;
    bool *counted; /* by object: in the size of its video */
    size_t count;
    vod_play plays[VOD_BLOCK_ROWS];
} passes;

static bool measure_block(void *context, vod_play *packed, size_t count, vod_error *error) {
    passes *work = context;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            VOD_PREFETCH(&work->extents.objects->items[packed[i + LOOK_AHEAD].piece]);
        vod_logged_fetch fetch = vod_fetch_unpack(&packed[i]);
        if (!vod_extents_find(&work->extents, &fetch, error))
            return false;
        packed[i] = vod_fetch_pack(&fetch);
    }
    return vod_spool_add(&work->measured, packed, count, error);
}

static bool keep_play(void *context, const vod_play *play, vod_error *error) {
    passes *work = context;
    vod_video_facts *facts = &work->loader->videos.seen[play->video];
    if (work->sessions.joins)
        facts->reach = VOD_MAX(facts->reach, play->watch);
    work->plays[work->count] = *play;
    work->count = (work->count + 1) % VOD_BLOCK_ROWS;
    return work->count > 0 ||
           vod_spool_add(&work->loader->requests, work->plays, VOD_BLOCK_ROWS, error);
}

static bool show_row(const passes *work, const vod_logged_fetch *fetch, vod_error *error) {
    const vod_row_parser *parser = &work->loader->parser;
    vod_word key = {""};
    const char *peer = fetch->peer == VOD_NEW_PEER
                           ? ""
                           : vod_peer_id(parser->peers.ids, parser->peers.keys, fetch->peer, &key);
    const vod_log_row row = {*fetch,
                             peer,
                             vod_names_text(work->loader->videos.names, fetch->video),
                             vod_object_name(&parser->objects, fetch->object),
                             fetch->cache ? vod_names_text(parser->peers.caches, fetch->cache - 1)
                                          : NULL,
                             parser->objects.items[fetch->object].size_bytes,
                             parser->known_outcomes > 0};
    return work->visit(work->context, &row, error);
}

static bool replay_block(void *context, vod_play *packed, size_t count, vod_error *error) {
    passes *work = context;
    vod_loader *loader = work->loader;
    for (size_t i = 0; i < count; i++) {
        if (i + LOOK_AHEAD < count)
            vod_log_pieces_expect(&work->sessions.pieces, packed[i + LOOK_AHEAD].piece,
                                  packed[i + LOOK_AHEAD / 2].piece);
        const vod_logged_fetch fetch = vod_fetch_unpack(&packed[i]);
        if (!work->sessions.joins && !work->counted[fetch.object])
            loader->videos.seen[fetch.video].size_bytes +=
                (double)loader->parser.objects.items[fetch.object].size_bytes;
        work->counted[fetch.object] = true;
        if ((work->visit && !show_row(work, &fetch, error)) ||
            !vod_sessions_add(&work->sessions, fetch, error))
            return false;
    }
    return true;
}

bool vod_log_replay(vod_loader *loader, vod_spool *fetches, vod_catalog **pieces,
                    vod_log_row_visitor *visit, void *context, vod_error *error) {
    vod_objects *objects = &loader->parser.objects;
    vod_notes *notes = &loader->inputs->notes;
    passes work = {loader,
                   visit,
                   context,
                   vod_extents_start(loader->options, &loader->videos, objects),
                   {.memory_limit = fetches->memory_limit},
                   {&loader->parser,
                    !pieces,
                    {objects, &loader->videos, keep_play, &work},
                    .next_new_peer = loader->any_peers ? VOD_FIRST_UNNAMED_PEER : 0},
                   vod_alloc(objects->count, sizeof(bool), error)};
    bool ok = work.counted && vod_sessions_open(&work.sessions, loader->options, error) &&
              vod_videos_cover(&loader->videos, error) &&
              vod_spool_visit(fetches, measure_block, &work, error);
    vod_spool_free(fetches);
    ok = ok && vod_spool_visit(&work.measured, replay_block, &work, error) &&
         vod_sessions_finish(&work.sessions, error) &&
         vod_spool_add(&loader->requests, work.plays, work.count, error) &&
         vod_extents_describe(&work.extents, notes, error) &&
         vod_sessions_describe(&work.sessions, notes, error);
    if (ok && pieces) {
        loader->videos.fetched = true;
        *pieces = work.sessions.pieces.catalog;
        work.sessions.pieces.catalog = NULL;
        vod_catalog_find_alike(*pieces);
    }
    vod_extents_free(&work.extents);
    vod_spool_free(&work.measured);
    vod_sessions_free(&work.sessions);
    free(work.counted);
    return ok;
}
