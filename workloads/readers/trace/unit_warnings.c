#include "workloads/readers/trace/unit_warnings.h"

#include "model/support/memory.h"
#include "model/support/random.h"
#include "model/support/units.h"

#include <math.h>

enum { SAMPLE_ROWS = 1 << 16, RECENT_PEERS = 1 << 12 };

typedef struct {
    uint64_t rows, long_videos, short_videos;
    uint64_t watches, far_too_long;
    uint64_t returns, early_returns; /* viewings whose peer starts another; in their first tenth */
    vod_play recent[RECENT_PEERS];
    vod_spool_cursor cursor;
} evidence;

static void weigh(evidence *found, const vod_play *request, vod_time length) {
    found->rows++;
    found->long_videos += length > VOD_DOUBTFUL_LENGTH;
    found->short_videos += length < VOD_SECOND / 10;
    if (request->watch == 0 || request->watch == VOD_NEVER)
        return;
    found->watches++;
    found->far_too_long += request->watch / 20 > length;
    vod_play *last = &found->recent[vod_mix(request->peer) % RECENT_PEERS];
    if (last->watch > 0 && last->peer == request->peer && request->peer != VOD_NEW_PEER &&
        last->start < request->start) {
        found->returns++;
        found->early_returns += request->start - last->start < last->watch / 10;
    }
    *last = *request;
}

static const char *symptom(const vod_loader *loader, const evidence *found) {
    const uint64_t *sources = loader->videos.sources;
    const bool from_rows =
        sources[VOD_LENGTH_ON_ROWS] + sources[VOD_LENGTH_FROM_WATCH] >
        sources[VOD_LENGTH_LISTED] + sources[VOD_LENGTH_FROM_SIZE] + sources[VOD_LENGTH_ASSUMED];
    if (from_rows && 2 * found->long_videos > found->rows)
        return "most videos last over 6 hours";
    if (2 * found->far_too_long > found->watches && !loader->videos.ignores_size)
        return "most watches are over 20 times their video's length";
    if (loader->watch_unit_assumed && found->returns >= 4 &&
        2 * found->early_returns > found->returns)
        return "peers mostly start their next video before a tenth of the last watch has passed";
    return NULL;
}

bool vod_warn_of_units(const vod_loader *loader, const vod_spool *requests,
                       const vod_catalog *catalog, vod_error *error) {
    evidence *found = vod_alloc(1, sizeof *found, error);
    if (!found)
        return false;
    vod_spool_from(&found->cursor, requests, 0);
    bool ok = true;
    while (ok && found->rows < VOD_MIN(requests->count, SAMPLE_ROWS)) {
        vod_play request = {0};
        size_t count = 0;
        ok = vod_spool_read(&found->cursor, &request, 1, &count, error);
        weigh(found, &request, catalog->length[request.video]);
    }
    vod_notes *notes = &loader->inputs->notes;
    const char *sign = symptom(loader, found);
    ok = ok &&
         (!sign ||
          vod_notes_printf(notes, "unit_doubt", NAN, error, "warning: %s, so a unit looks wrong%s",
                           sign, loader->unit_advice.text)) &&
         (2 * found->short_videos <= found->rows || loader->videos.ignores_size ||
          vod_notes_put(notes, "videos_tiny", NAN,
                        "warning: most videos last under 0.1 s; check the units and --bitrate, or "
                        "pass --ignore-size to give each --video-length",
                        error));
    free(found);
    return ok;
}
