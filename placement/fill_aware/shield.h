/* What the parents can do for the edges. */
#ifndef VODEMU_PLACEMENT_FILL_AWARE_SHIELD_H
#define VODEMU_PLACEMENT_FILL_AWARE_SHIELD_H

#include "placement/hosts/steward_host.h"

typedef struct {
    /* They hold enough to serve what comes back soon, so the edges help most by holding what lasts.
     */
    bool present;
    double capacity_bytes;
    /* The recent past: the pieces that were asked of them, those of these that found no bandwidth,
     * and its length. */
    double asked_bytes, refused_bytes, seconds;
    vod_time updated;
    double busy;           /* the share that found no bandwidth */
    double memory_seconds; /* about how long they hold a piece that is not asked for again */
} vod_shield;

vod_shield vod_shield_of(const vod_view *view);
void vod_shield_note(vod_shield *shield, const vod_fetch *fetch);
/* The past keeps a `weight` of what it had. */
void vod_shield_update(vod_shield *shield, vod_time now, double weight);

/* The share of its price that a piece keeps at an edge that is `hindered` in this share of its
 * traffic, if the piece is fetched at `rate` a second in all. */
double vod_shield_discount(const vod_shield *shield, double hindered, double rate);

#endif
