#include "emulator/experiment_build.h"

#include "emulator/record.h"
#include "model/support/memory.h"
#include "model/support/wall_clock.h"

vod_experiment *vod_experiment_create(const vod_params *options, vod_reading *shared,
                                      vod_error *error) {
    vod_experiment *experiment = vod_alloc(1, sizeof *experiment, error);
    if (!experiment)
        return NULL;
    experiment->opened_at = vod_wall_seconds();
    if (vod_scenario_open(&experiment->scenario, options, shared, error) &&
        vod_record_prepare(&experiment->scenario, error) &&
        vod_record_describe(&experiment->scenario, &experiment->description, error))
        return experiment;
    vod_experiment_destroy(experiment);
    return NULL;
}

void vod_experiment_destroy(vod_experiment *experiment) {
    if (!experiment)
        return;
    vod_workers_free(experiment->workers);
    vod_scenario_close(&experiment->scenario);
    vod_run_free(&experiment->description);
    free(experiment);
}
