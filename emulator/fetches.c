#include "emulator/fetches.h"

#include <stdlib.h>

bool vod_fetches_open(vod_fetches *fetches, const vod_scenario *scenario, uint64_t seed,
                      vod_error *error) {
    const vod_workload *workload = scenario->workload;
    *fetches = (vod_fetches){.slicer = {&fetches->pieces, scenario->settings.end}};
    return vod_pieces_open(&fetches->pieces, workload->catalog, NULL, workload->pieces,
                           scenario->system.segment, error) &&
           workload->open(workload, seed, &fetches->source, error);
}

void vod_fetches_close(vod_fetches *fetches) {
    if (fetches->source)
        fetches->source->close(fetches->source);
    vod_pieces_close(&fetches->pieces);
    free(fetches->slicer.ring);
}

bool vod_fetches_read(vod_fetches *fetches, vod_error *error) {
    vod_play_source *source = fetches->source;
    vod_plays *uncut = &fetches->uncut;
    if (fetches->pieces.kind != VOD_SEGMENTS)
        return source->read(source, fetches->items, VOD_FETCHES_BATCH, &fetches->count, error);
    if (uncut->count == 0 && !fetches->ended) {
        uncut->items = fetches->viewings;
        if (!source->read(source, fetches->viewings, VOD_FETCHES_BATCH, &uncut->count, error))
            return false;
        fetches->ended = uncut->count == 0;
    }
    return vod_slicer_cut(&fetches->slicer, uncut, fetches->ended ? fetches->slicer.end : -1,
                          fetches->items, VOD_FETCHES_BATCH, &fetches->count, error);
}
