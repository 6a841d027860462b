/* Carries out the steps of a plan. A raise is a transfer to a cache, from the server, a parent or
 * the other caches, and its end moves when a later plan or an outage breaks in. */
#ifndef VODEMU_EMULATOR_ENGINE_HOLDINGS_FILLING_H
#define VODEMU_EMULATOR_ENGINE_HOLDINGS_FILLING_H

#include "emulator/engine/routing.h"
#include "placement/hosts/planner_host.h"

/* Start with the first three, and free `raises`. */
typedef struct {
    vod_routing *routing;
    vod_pieces *pieces;
    vod_planner_host *planner;
    vod_fill plan;
    vod_time done;            /* when the last of its steps ends */
    struct vod_raise *raises; /* by step, if fill takes time */
    size_t raise_room;
} vod_filling;

/* Starts on a plan that stands until `next_replan` at the latest.
 * Steps that take time come back as alarms. */
bool vod_filling_begin(vod_filling *filling, vod_fill plan, vod_time next_replan, vod_error *error);
/* Stops the raises that are under way: all of them, or only those that have been called off. */
void vod_filling_stop(vod_filling *filling, bool all);
bool vod_filling_alarm(vod_filling *filling, uint32_t step, vod_error *error);

/* How a stretch of fill reaches a cache, whether a planner or a steward ordered it. */
typedef struct {
    vod_volume rate;
    vod_supply supply;
    vod_traffic traffic;
} vod_inflow;

/* Sends `amount` evenly from now to `until`, which is later. */
void vod_inflow_start(vod_inflow *inflow, vod_ledger *ledger, vod_cache cache, vod_volume amount,
                      vod_time until);
/* If that is before `until`, a parent that admitted the piece still takes in what was left. */
void vod_inflow_stop(const vod_inflow *inflow, vod_ledger *ledger, vod_cache cache, vod_time until);

#endif
