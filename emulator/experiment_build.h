/* Inside an experiment, and making ones that share a reading. */
#ifndef VODEMU_EMULATOR_EXPERIMENT_BUILD_H
#define VODEMU_EMULATOR_EXPERIMENT_BUILD_H

#include "emulator/scheduling/workers.h"

typedef struct vod_experiment vod_experiment;
struct vod_experiment {
    vod_scenario scenario;
    vod_run description;
    vod_workers *workers; /* while it runs */
    double opened_at;
    bool ran;
};

/* `shared` is as for vod_scenario_open. */
vod_experiment *vod_experiment_create(const vod_params *options, vod_reading *shared,
                                      vod_error *error);
/* NULL is allowed. */
void vod_experiment_destroy(vod_experiment *experiment);

#endif
