/* The libevent loop of a run: it hands out virtual time, freely, at a pace or as a log arrives, and
 * meanwhile answers signals, shows progress and serves whatever the hooks attach. */
#ifndef VODEMU_EMULATOR_SCHEDULING_LOOP_H
#define VODEMU_EMULATOR_SCHEDULING_LOOP_H

#include "emulator/hooks.h"
#include "emulator/scheduling/workers.h"

/* `measured` says that the workers have results: always on success, and also when a paced or
 * followed run was stopped in good order. */
bool vod_loop_run(vod_scenario *scenario, vod_workers *workers, const vod_hooks *hooks,
                  bool *measured, vod_error *error);

#endif
