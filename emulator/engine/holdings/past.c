#include "emulator/engine/holdings/past.h"

static bool flush(vod_past *past, vod_error *error) {
    const size_t count = past->watched_count;
    past->watched_count = 0;
    return count == 0 || vod_planner_observe(past->planner, past->watched, count, error);
}

bool vod_past_report(vod_past *past, const vod_transfer *viewing, vod_time until,
                     vod_error *error) {
    if (!vod_planner_instance(past->planner)->needs.watched)
        return true;
    past->watched[past->watched_count++] =
        (vod_watched){VOD_MAX(viewing->start, past->shown), until, viewing->sink, viewing->video,
                      viewing->start > past->shown && !viewing->continues};
    return past->watched_count < VOD_WATCHED_BATCH || flush(past, error);
}

/* Viewings are listed by slot, not from the queue, whose order would give their ends away. */
bool vod_past_show(vod_past *past, const vod_delivery *viewings, vod_time time, vod_error *error) {
    const vod_needs needs = vod_planner_instance(past->planner)->needs;
    if (needs.live && !VOD_RESERVE(past->live, past->live_room, viewings->slot_count, error))
        return false;
    past->live_count = 0;
    for (size_t slot = 1; slot < viewings->slot_count; slot++) {
        const vod_transfer *at = vod_transfer_at(viewings, slot);
        if (at->video == VOD_NONE)
            continue;
        if (needs.live)
            past->live[past->live_count++] = (vod_viewing){at->sink, at->video};
        if (!vod_past_report(past, at, time, error))
            return false;
    }
    past->shown = time;
    return flush(past, error);
}
