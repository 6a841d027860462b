/* What the caches hold at one moment, added up by cache, by video and by position. */
#ifndef VODEMU_EMULATOR_ENGINE_INVENTORY_H
#define VODEMU_EMULATOR_ENGINE_INVENTORY_H

#include "model/figures.h"
#include "placement/hosts/reactive_host.h"

/* The most requested videos are followed by position, each in at most so many equal stretches: a
 * page of charts, at about a pixel a stretch. */
enum { VOD_POPULAR_VIDEOS = 20, VOD_MOST_STRETCHES = 200 };

typedef struct {
    const vod_pieces *pieces;
    double *bytes;    /* by cache */
    double *copies;   /* by video */
    uint8_t *rank;    /* by video: from 1 for the popular ones, else 0 */
    bool by_position; /* segments were added; if not, each video is held evenly */
    double segments[VOD_POPULAR_VIDEOS][VOD_MOST_STRETCHES];
} vod_inventory;

/* Adds a fraction of a copy, whose host numbers its caches from `first`. Only the edges, from 0,
 * count towards a video's copies. */
void vod_inventory_count(vod_inventory *inventory, const vod_copy *copy, vod_cache first,
                         double fraction);
/* The same for all that a reactive host's caches hold. */
void vod_inventory_add(vod_inventory *inventory, const vod_reactive_host *host, vod_cache first,
                       vod_time now);

/* Appends the stretches of a popular video to figures that have room for them. */
bool vod_inventory_stretches(const vod_inventory *inventory, vod_video video, vod_figures *figures,
                             vod_error *error);

#endif
