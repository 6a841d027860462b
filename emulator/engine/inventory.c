#include "emulator/engine/inventory.h"

#include "model/support/memory.h"

static uint64_t segments_a_stretch(const vod_pieces *pieces, vod_video video) {
    return (vod_segments_in(pieces->videos->length[video], pieces->segment) - 1) /
               VOD_MOST_STRETCHES +
           1;
}

void vod_inventory_count(vod_inventory *inventory, const vod_copy *copy, vod_cache first,
                         double fraction) {
    const vod_pieces *pieces = inventory->pieces;
    const vod_video video = vod_copy_owner(copy);
    const double bytes = fraction * vod_copy_bytes(copy);
    inventory->bytes[first + copy->cache] += bytes;
    if (first > 0)
        return;
    inventory->copies[video] += bytes / pieces->videos->size_bytes[video];
    if (pieces->kind == VOD_SEGMENTS && inventory->rank[video])
        inventory
            ->segments[inventory->rank[video] - 1][vod_segment_index(pieces, video, copy->video) /
                                                   segments_a_stretch(pieces, video)] += fraction;
}

void vod_inventory_add(vod_inventory *inventory, const vod_reactive_host *host, vod_cache first,
                       vod_time now) {
    const vod_copies *copies = vod_reactive_copies(host);
    for (size_t i = 0; i < copies->slot_count; i++) {
        vod_copy *copy = vod_copies_at(copies, i);
        if (copy && vod_reactive_keeps(host, copy, now))
            vod_inventory_count(inventory, copy, first, 1);
    }
}

bool vod_inventory_stretches(const vod_inventory *inventory, vod_video video, vod_figures *figures,
                             vod_error *error) {
    const vod_pieces *pieces = inventory->pieces;
    const vod_time length = pieces->videos->length[video];
    const vod_time step = (vod_time)segments_a_stretch(pieces, video) * pieces->segment;
    vod_held_stretch *last = NULL;
    for (vod_time from = 0; from < length; from += step) {
        const vod_time to = VOD_MIN(length, from + step);
        const double held = inventory->segments[inventory->rank[video] - 1][from / step];
        const double copies = inventory->by_position
                                  ? held / (double)vod_segments_in(to - from, pieces->segment)
                                  : inventory->copies[video];
        if (!last || last->copies != copies) {
            last = &figures->stretches[figures->stretch_count++];
            *last = (vod_held_stretch){vod_strdup(vod_catalog_name(pieces->videos, video), error),
                                       inventory->rank[video], vod_seconds(from), .copies = copies};
        }
        last->to_seconds = vod_seconds(to);
        if (!last->video)
            return false;
    }
    return true;
}
