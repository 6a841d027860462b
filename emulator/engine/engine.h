/* Emulates one policy over one stream of requests.
 *
 * At one instant: transfers end and fill arrives, caches go down or come back, viewings and fetches
 * start, the policy re-plans.
 */
#ifndef VODEMU_EMULATOR_ENGINE_ENGINE_H
#define VODEMU_EMULATOR_ENGINE_ENGINE_H

#include "emulator/engine/outages.h"
#include "model/plays/play.h"
#include "model/results.h"
#include "model/system/fleet.h"
#include "placement/hosts/instance.h"

typedef struct vod_engine vod_engine;

/* What the pointers refer to must outlive the engine. */
typedef struct {
    vod_time warmup, interval;
    vod_time end; /* viewings are cut here; VOD_NEVER when it is not known yet */
    vod_outages outages;
    const vod_fleet *fleet;
    const vod_policy_spec *parent_policy; /* if the fleet has parents */
    const vod_catalog *logged_pieces;     /* of an access log; else NULL */
    const vod_params *options;            /* for vod_planner_create */
    const struct vod_real_fetch *real;    /* see vod_observed_holdings */
} vod_engine_settings;

/* Whether a policy is given each fetch of a segment. A planner can do with whole viewings. */
bool vod_engine_slices(const vod_policy_type *type, const vod_fleet *fleet);

vod_engine *vod_engine_create(const vod_policy_spec *spec, const vod_view *system,
                              const vod_engine_settings *settings, vod_error *error);
void vod_engine_free(vod_engine *engine);

/* The next plays, in time order. */
bool vod_engine_feed(vod_engine *engine, const vod_play *plays, size_t count, vod_error *error);
/* Moves the clock to `until`, where requests may still start. */
bool vod_engine_advance(vod_engine *engine, vod_time until, vod_error *error);
vod_time vod_engine_now(const vod_engine *engine);
const vod_instance *vod_engine_instance(const vod_engine *engine);

/* What has been measured up to now; with `contents`, also the videos and caches. Free the result
 * even when this fails. */
bool vod_engine_result(const vod_engine *engine, bool contents, vod_result *result,
                       vod_error *error);

#endif
