/* The caches behind the edges. Each runs a reactive policy, and passes its misses up. */
#ifndef VODEMU_EMULATOR_ENGINE_PARENTS_H
#define VODEMU_EMULATOR_ENGINE_PARENTS_H

#include "emulator/engine/ledger.h"
#include "placement/hosts/reactive_host.h"

typedef struct vod_parents vod_parents;

/* `system` is that of the edges, with its pieces. The parents are the ledger's fleet's. */
vod_parents *vod_parents_create(const vod_policy_spec *spec, const vod_view *system,
                                vod_ledger *ledger, vod_error *error);
void vod_parents_free(vod_parents *parents);

typedef struct {
    vod_cache source; /* the parent that has the piece; VOD_NONE for the server */
    vod_cache filled; /* a parent that keeps it as it passes, or VOD_NONE */
} vod_supply;

/* The next parent up from a cache, passing over those that are down; VOD_NONE for the server. */
vod_cache vod_parents_above(const vod_parents *parents, vod_cache cache, vod_video video);
/* Asks the parents of `edge` for `seconds` of a fetch's piece. A parent that admits it needs it
 * all, and the rest is charged as its fill. `edge` may be VOD_NONE if parents are chosen by
 * hashing. */
bool vod_parents_ask(vod_parents *parents, vod_cache edge, const vod_play *fetch, double seconds,
                     vod_supply *supply, vod_error *error);
/* The nearest parent of `edge` that has a piece, or VOD_NONE. This is no request. */
vod_cache vod_parents_holder(const vod_parents *parents, vod_cache edge, vod_video video,
                             uint32_t piece);

bool vod_parents_set_up(vod_parents *parents, vod_cache cache, bool up, vod_error *error);
const vod_reactive_host *vod_parents_host(const vod_parents *parents);

#endif
